/** How the findings of the history are put into words, the same way in the terminal and on the station's pages. */
import type { Measurements } from "../config/catalog.ts";
import { boardText, quantityText, valueText } from "../reports/words.ts";
import type { Gauge } from "../stats/gauge.ts";
import type { Band } from "./band.ts";
import type { ControlChart } from "./control.ts";
import type { LotSummary } from "./lot.ts";

/** AIAG's grades, by the gauge's share of the study's variation. */
const GOOD_BELOW_PERCENT = 10;
const UNFIT_ABOVE_PERCENT = 30;
const MAX_SERIALS = 30;
const NOT_PASSED: Readonly<Record<keyof LotSummary["not_passed"], string>> = {
  fail: "Failed",
  inconclusive: "Still inconclusive",
  untested: "Never tested to the end",
};

/** The history keeps the names that limits are written with. This gives a line its plain name, if that is known. */
export function titled<Named extends { name: string; label: string }>(line: Named, specs: Measurements): Named {
  const title = specs[line.name]?.title;
  return title === undefined ? line : { ...line, label: title + line.label.slice(line.name.length) };
}

export function bandText({ low, high, unit }: Band & { unit: string }): string {
  const [from, to] = [low, high].map((edge) => (edge === null ? undefined : quantityText(edge, unit)));
  return from && to ? `${from} to ${to}` : from ? `from ${from}` : `up to ${to}`;
}

export function groupText({ suite, group }: LotSummary): string {
  if (!group) return suite;
  return `${suite}, ${group.value === null ? `no ${group.tag}` : `${group.tag}=${group.value}`}`;
}

/** A line for each reason why boards of a lot cannot ship, with their serial numbers. */
export function notPassedLines({ not_passed: boards }: LotSummary): string[] {
  return Object.entries(NOT_PASSED).flatMap(([key, words]) => {
    const serials = boards[key as keyof typeof boards];
    const more = serials.length > MAX_SERIALS ? ` and ${serials.length - MAX_SERIALS} more` : "";
    return serials.length > 0 ? `${words}: SN ${serials.slice(0, MAX_SERIALS).join(", ")}${more}` : [];
  });
}

export function benchText({ rig, host, suite, board, serial }: ControlChart): string {
  return `${rig} on ${host}, ${suite}: known-good board ${boardText({ name: board, serial: serial ?? undefined })}`;
}

export function driftText(chart: ControlChart): string {
  const { board, label, test, unit, points } = chart;
  const latest = valueText({ value: points.at(-1)?.value ?? null, unit });
  return `The bench has drifted: the known-good board ${board} gave ${latest} for ${label} in "${test}", and usually gives ${bandText(chart)}.`;
}

export function percentText(percent: number | null): string {
  return percent === null ? "-" : `${percent.toFixed(2)} %`;
}

export function gradeText({ grr_percent: percent }: Gauge): string {
  if (percent === null) return "no variation";
  return percent < GOOD_BELOW_PERCENT ? "good" : percent > UNFIT_ABOVE_PERCENT ? "unfit" : "marginal";
}

export function sizeText({ parts, appraisers, trials }: Gauge, part = "part", appraiser = "appraiser"): string {
  return `${parts} ${part}s, ${appraisers} ${appraiser}${appraisers === 1 ? "" : "s"}, ${trials} trials each`;
}
