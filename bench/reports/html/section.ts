/** The evidence of one test: its measurements, notes and plots. */
import { unique } from "../../core/collections.ts";
import type { Measurement, TestResult } from "../../run/result.ts";
import { durationText, leftOutText, numberText } from "../words.ts";
import { badge, countText, type Html, html } from "./markup.ts";
import { type Anchors, isJudged, isShortfall, measurementTable } from "./measurements.ts";

/** Plots stand before a table that is longer than this, where they would be missed after it. */
const LONG_TABLE_ROWS = 15;
const MAX_NOTES = 20;

interface Section {
  readonly id: string;
  readonly test: TestResult;
  readonly measurements: readonly Measurement[];
  readonly superseded: readonly Measurement[];
  /** One that there was no room for has no `figure`. */
  readonly plots: readonly { board: string | undefined; figure: Html | undefined }[];
}

function requirementsOf(test: TestResult, measurements: readonly Measurement[] = []): string {
  return unique([test.id, ...measurements.map(({ requirement }) => requirement)].filter(Boolean)).join(", ");
}

/** Where some boards fell short, the plots of the others are folded away. */
function galleryHtml(plots: Section["plots"], measurements: readonly Measurement[]): Html {
  const short = new Set(measurements.filter(isShortfall).map(({ board }) => board));
  const drawn = plots.filter(({ figure }) => figure);
  const others = drawn.filter(({ board }) => short.size > 0 && board !== undefined && !short.has(board));
  const grid = (some: Section["plots"]): Html => html`<div class="plots">${some.map(({ figure }) => figure)}</div>`;
  const undrawn = plots.length - drawn.length;
  return html`${grid(drawn.filter((plot) => !others.includes(plot)))}${
    others.length > 0 &&
    html`<details><summary>Plots of the other boards (${others.length})</summary>${grid(others)}</details>`
  }${undrawn > 0 && html`<p class="faint">Left out for size: ${countText(undrawn, "plot")}. Boards that fell short are drawn first.</p>`}`;
}

/** A test that passed cleanly is folded away, unless it is the only one. A link into it opens it. */
export function sectionHtml(
  { id, test, measurements, superseded, plots }: Section,
  rows: number,
  anchors: Anchors,
  isAlone: boolean,
): Html {
  const { name, reason, retested, duration_s: durationS } = test;
  const [judged, other] = [measurements.filter(isJudged), measurements.filter((one) => !isJudged(one))];
  const notes = unique(test.notes);
  const gallery = galleryHtml(plots, measurements);
  const isLong = (judged.length || other.length) > LONG_TABLE_ROWS;
  const folded = (title: string, own: readonly Measurement[], isOpen = false): Html | false =>
    own.length > 0 &&
    html`<details ${isOpen && "open"}><summary>${title} (${numberText(own.length)})</summary>${measurementTable(own, rows)}</details>`;
  const remarks = [
    reason,
    leftOutText(test),
    retested && `Tested again with ${retested.without.join(", ")} switched off: ${retested.boards.join(", ")}.`,
    ...notes.slice(0, MAX_NOTES),
    notes.length > MAX_NOTES && `${notes.length - MAX_NOTES} more notes are in result.json.`,
  ];
  const isOpen = isAlone || !["pass", "info"].includes(test.verdict) || judged.some(({ marginal }) => marginal);
  const about = [requirementsOf(test, measurements), durationS > 0 && durationText(durationS)]
    .filter(Boolean)
    .join(" · ");
  return html`<section id="${id}"><details class="test" ${isOpen && "open"}><summary><h3>${name}</h3> ${badge(test)} ${about}</summary>
${remarks.map((remark) => remark && html`<p class="faint">${remark}</p>`)}
${isLong && gallery}
${measurementTable(judged, rows, measurements, anchors)}
${folded("Values with no limit", other, judged.length === 0)}
${folded("Earlier attempts, which a retry or a retest replaced", superseded)}
${!isLong && gallery}
</details></section>`;
}
