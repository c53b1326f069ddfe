/** Control charts, as `history chart` shows them to people. */
import { groupBy } from "../../../core/collections.ts";
import { quantityText } from "../../../reports/words.ts";
import { reach } from "../../../store/band.ts";
import { type ControlChart, FEWEST_FOR_DRIFT } from "../../../store/control.ts";
import { bandText, benchText, driftText } from "../../../store/words.ts";
import { BARS, table, VIRTUAL } from "./text.ts";

const SHOWN_POINTS = 30;

/** A bar for each of the latest runs, from the lower control limit to the upper, and an arrow for one outside them. */
function traceText(chart: ControlChart): string {
  const marks = chart.points.slice(-SHOWN_POINTS).map(({ value, outside }) => {
    if (outside) return value > chart.centre ? "↑" : "↓";
    return BARS[Math.round(((BARS.length - 1) * (reach(value, chart) + 1)) / 2)];
  });
  return marks.join("");
}

function chartRow(chart: ControlChart): string[] {
  const { drifted, baseline, test, label, unit, points, centre } = chart;
  return [
    drifted ? "DRIFTED" : baseline < FEWEST_FOR_DRIFT ? "too few runs" : "",
    test,
    label,
    String(points.length),
    quantityText(centre, unit),
    bandText(chart),
    quantityText(points.at(-1)?.value ?? Number.NaN, unit),
    traceText(chart),
  ];
}

export function chartLines(charts: readonly ControlChart[]): string[] {
  const lines = [...groupBy(charts, benchText)].flatMap(([bench, own]) => [
    bench,
    ...table(["", "Test", "Measurement", "Runs", "Mean", "Control limits", "Latest", "Chart"], own.map(chartRow)),
    ...own.filter(({ drifted }) => drifted).map(driftText),
    "",
  ]);
  return charts[0]?.virtual ? [...lines, VIRTUAL] : lines.slice(0, -1);
}
