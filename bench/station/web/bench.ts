/** The pages on the bench itself: the control charts of its known-good boards, and its gauge studies. */
import { groupBy, unique } from "../../core/collections.ts";
import type { Series } from "../../core/plot.ts";
import type { Drawing } from "../../reports/html/drawing.ts";
import { drawSome } from "../../reports/html/figures.ts";
import { type Content, type Html, html, table } from "../../reports/html/markup.ts";
import { type ControlChart, FEWEST_FOR_DRIFT } from "../../store/control.ts";
import type { Study } from "../../store/study.ts";
import { bandText, benchText, driftText, gradeText, percentText, sizeText } from "../../store/words.ts";

const MAX_POINTS = 200;

async function plotsHtml(drawings: readonly Drawing[], command: string): Promise<Html> {
  const plots = await drawSome(drawings);
  return html`<div class="plots">${[...plots.values()]}</div>${plots.size < drawings.length && html`<p class="faint">"bsnbench ${command}" gives all ${drawings.length}.</p>`}`;
}

function controlPlot(chart: ControlChart): Drawing {
  const { test, label, name, unit, centre, low, high, baseline, drifted } = chart;
  const points = chart.points
    .map((point, index) => ({ ...point, at: [index + 1, point.value] as const }))
    .slice(-MAX_POINTS);
  const series: Series[] = [
    { name: "each run", style: "line", points: points.map(({ at }) => at) },
    { name: "outside the limits", style: "dots", points: points.filter(({ outside }) => outside).map(({ at }) => at) },
  ];
  const levels = Object.entries({ upper: high, mean: centre, lower: low }).flatMap(([name, y]) =>
    y === null ? [] : [{ name, y }],
  );
  const state = drifted ? "DRIFTED from" : baseline < FEWEST_FOR_DRIFT ? "too few runs to trust" : "control limits";
  const plot = { type: "xy", title: label, x: { name: "run" }, y: { name, unit }, series, levels } as const;
  return { test, remark: `${test}, ${state} ${bandText(chart)}`, plot };
}

export async function chartsHtml(charts: readonly ControlChart[]): Promise<Content> {
  if (charts.length === 0)
    return html`<p>A control chart needs two runs or more of a known-good board: one with <code>reference: true</code> in the rig.</p>`;
  const parts: Content[] = [];
  for (const [bench, own] of groupBy(charts, benchText)) {
    const varies = ({ points }: ControlChart): boolean => points.some(({ value }) => value !== points[0]?.value);
    const constant = unique(own.filter((chart) => !varies(chart)).map(({ label }) => label));
    parts.push(
      html`<h2>${bench}</h2>`,
      own.map((chart) => chart.drifted && html`<p class="warning danger">${driftText(chart)}</p>`),
      await plotsHtml(own.filter(varies).map(controlPlot), "history chart"),
      constant.length > 0 && html`<p class="faint">The same in every run: ${constant.join(", ")}.</p>`,
    );
  }
  return parts;
}

function studyPlot({ test, label, name, unit, values, grr_percent }: Study): Drawing {
  const parts = unique(values.map(({ part }) => part));
  const series = [...groupBy(values, ({ appraiser }) => appraiser)].map(
    ([appraiser, own]): Series => ({
      name: appraiser,
      style: "dots",
      points: own.map(({ part, value }) => [parts.indexOf(part) + 1, value]),
    }),
  );
  const plot = {
    type: "xy",
    title: label,
    x: { name: "board, in order of testing" },
    y: { name, unit },
    series,
  } as const;
  return { test, remark: `${test}, GRR ${percentText(grr_percent)}`, plot };
}

export async function studiesHtml(studies: readonly Study[]): Promise<Html> {
  const rows = studies.map((study) => [
    html`${study.label}<small>${study.suite}: ${study.test}</small>`,
    html`<b>${percentText(study.grr_percent)}</b> ${gradeText(study)}`,
    ...[study.repeatability_percent, study.reproducibility_percent, study.tolerance_percent].map(percentText),
    study.ndc ?? "-",
    html`${sizeText(study, "board", study.over)}${study.left_out > 0 && html`<small>${study.left_out} values left out</small>`}`,
  ]);
  const headings = [
    "Measurement",
    "GRR",
    "Repeatability",
    "Reproducibility",
    "GRR, of the limit",
    "Categories",
    "Study",
  ];
  const varying = studies.filter(({ grr_percent }) => grr_percent !== null);
  return html`${table(headings, rows)}${await plotsHtml(varying.map(studyPlot), "gauge")}`;
}
