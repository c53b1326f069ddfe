import type { Measurements } from "../../config/catalog.ts";
import type { Drawing } from "../../reports/html/drawing.ts";
import { drawSome } from "../../reports/html/figures.ts";
import { type Content, countText, facts, type Html, html, table } from "../../reports/html/markup.ts";
import { limitText, numberText, quantityText } from "../../reports/words.ts";
import type { LotMeasurement, LotSummary, Yield } from "../../store/lot.ts";
import { FEWEST_FOR_OUTLIERS } from "../../store/outliers.ts";
import { bandText, groupText, notPassedLines, titled } from "../../store/words.ts";
import { reportLink } from "./layout.ts";

const MAX_ROWS = 200;
const EXCLUSIONS: Readonly<Record<keyof LotSummary["excluded"], string>> = {
  aborted: "aborted",
  error: "with a rig error",
  partial: "from part of the suite",
  reference: "of known-good boards",
};

function yieldHtml({ percent, pass, fail, inconclusive }: Yield): Html {
  // Rounding down keeps a lot with one failure from reading 100 %.
  const shown = percent === null ? "–" : `${Math.floor(10 * percent + 1e-9) / 10} %`;
  return html`${shown}<small>${pass} pass, ${fail} fail, ${inconclusive} inconclusive</small>`;
}

function spreadRow({ test, label, unit, limit, n, missing, mean, sd, cpk }: LotMeasurement): Content[] {
  const quantity = (value: number | null): string => (value === null ? "–" : quantityText(value, unit));
  const count = html`${n}${missing > 0 && html`<small>${missing} with no value</small>`}`;
  return [test, label, limitText(limit, unit), count, quantity(mean), quantity(sd), cpk?.toFixed(2) ?? "–"];
}

function histogramOf({ test, label, name, unit, limit, histogram: bins, cpk }: LotMeasurement): Drawing {
  const remark = `${test}, limit ${limitText(limit, unit)}${cpk === null ? "" : `, Cpk ${cpk.toFixed(2)}`}`;
  return { test, remark, plot: { type: "histogram", title: label, x: { name, unit }, limit, bins } };
}

function outliersHtml({ outliers, final }: LotSummary, specs: Measurements): Html {
  if (final.pass < FEWEST_FOR_OUTLIERS)
    return html`<p class="faint">Outliers are looked for once ${FEWEST_FOR_OUTLIERS} boards have passed.</p>`;
  if (outliers.length === 0) return html`<p class="faint">No passing board is an outlier.</p>`;
  const rows = outliers.flatMap(({ serial, board, run, measurements }) =>
    measurements.map((one) => [
      reportLink(run, serial ?? board),
      one.test,
      titled(one, specs).label,
      quantityText(one.value, one.unit),
      bandText(one),
    ]),
  );
  return html`<p class="warning">${countText(outliers.length, "board")} passed, far from the rest of the lot.</p>${table(["Outlier", "Test", "Measurement", "Value", "The lot's band"], rows.slice(0, MAX_ROWS), "outliers")}`;
}

/** One lot under one suite: yield, the causes of failure, and each measurement's spread, the least capable first. */
export async function lotHtml(summary: LotSummary, specs: Measurements): Promise<Html> {
  const { boards, retested, unnamed, causes } = summary;
  const sorted = summary.measurements.toSorted((a, b) => (a.cpk ?? Number.MAX_VALUE) - (b.cpk ?? Number.MAX_VALUE));
  const far = summary.outliers.flatMap(({ measurements }) => measurements);
  const hasOutlier = (one: LotMeasurement): number =>
    Number(far.some(({ test, label }) => test === one.test && label === one.label));
  const varying = sorted.filter(({ histogram }) => histogram.length > 1).sort((a, b) => hasOutlier(b) - hasOutlier(a));
  const plots = await drawSome(varying.map((one) => histogramOf(titled(one, specs))));
  const excluded = Object.entries(EXCLUSIONS).flatMap(([key, words]) => {
    const count = summary.excluded[key as keyof typeof EXCLUSIONS];
    return count > 0 ? [`${count} ${words}`] : [];
  });
  const causeRows = causes.map(({ test, name, boards: count }) => [
    test,
    html`${specs[name]?.title} <code class="faint">${name}</code>`,
    count,
    html`<div class="share" style="width: ${Math.ceil((200 * count) / summary.first_pass.fail)}px"></div>`,
  ]);
  const headings = ["Test", "Measurement", "Limit", "Boards", "Mean", "Standard deviation", "Cpk"];
  return html`<h2>${groupText(summary)}</h2>
<div class="yields">${facts({
    "First-pass yield": yieldHtml(summary.first_pass),
    "Final yield": yieldHtml(summary.final),
    Boards: html`${numberText(boards)}<small>${retested} tested again</small>`,
  })}</div>
${excluded.length > 0 && html`<p class="faint">Results left out of yield: ${excluded.join(", ")}.</p>`}
${unnamed > 0 && html`<p class="faint">${countText(unnamed, "result")} had no serial number, and each counts as a board.</p>`}
${causes.length > 0 && table(["First-pass failures, by cause", "Measurement", "Boards", ""], causeRows, "causes")}
${notPassedLines(summary).map((line) => html`<p>${line}</p>`)}
${outliersHtml(summary, specs)}
${
  sorted.length > 0 &&
  table(
    headings,
    sorted.slice(0, MAX_ROWS).map((one) => spreadRow(titled(one, specs))),
  )
}
${(varying.length > plots.size || sorted.length > MAX_ROWS) && html`<p class="faint">The least capable measurements are shown. "bsnbench history lot" gives all ${sorted.length}.</p>`}
<div class="plots">${[...plots.values()]}</div>`;
}
