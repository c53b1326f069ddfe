import { basename } from "node:path";
import { groupBy, unique } from "../../core/collections.ts";
import type { Findings, Measurement, TestResult } from "../../run/result.ts";
import { durationText, numberText } from "../words.ts";
import { byInterest, drawingsOf, drawSome } from "./figures.ts";
import { badge, countText, type Html, html, page, table, verdictWord } from "./markup.ts";
import { isJudged, measurementTable } from "./measurements.ts";
import { STYLE } from "./style.ts";
import { boardTable, provenance, verdictBanner, virtualMark, warnings } from "./summary.ts";

/** The rows of all tests together, and of any one table. */
const MAX_ROWS = 1500;
const MAX_TABLE_ROWS = 150;
/** Plots stand before a table that is longer than this, where they would be missed after it. */
const LONG_TABLE_ROWS = 15;
const MAX_NOTES = 20;
/** The file needs nothing from outside itself, and runs no script. */
const POLICY = html`<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">`;

interface Section {
  readonly test: TestResult;
  readonly measurements: readonly Measurement[];
  readonly superseded: readonly Measurement[];
  /** Undefined stands for one that there was no room for. */
  readonly plots: readonly (Html | undefined)[];
}

function requirementsOf(test: TestResult, measurements: readonly Measurement[] = []): string {
  return unique([test.id, ...measurements.map(({ requirement }) => requirement)].filter(Boolean)).join(", ");
}

function sectionHtml({ test, measurements, superseded, plots }: Section, rows: number): Html {
  const { name, reason, retested, duration_s: durationS } = test;
  const [judged, other] = [measurements.filter(isJudged), measurements.filter((one) => !isJudged(one))];
  const notes = unique(test.notes);
  const undrawn = plots.filter((plot) => !plot).length;
  const gallery = html`<div class="plots">${plots}</div>${undrawn > 0 && html`<p class="faint">Left out for size: ${countText(undrawn, "plot")}. Boards that fell short are drawn first.</p>`}`;
  const isLong = (judged.length || other.length) > LONG_TABLE_ROWS;
  const folded = (title: string, own: readonly Measurement[], isOpen = false): Html | false =>
    own.length > 0 &&
    html`<details ${isOpen && "open"}><summary>${title} (${numberText(own.length)})</summary>${measurementTable(own, rows)}</details>`;
  const remarks = [
    [requirementsOf(test, measurements), durationS > 0 && durationText(durationS)].filter(Boolean).join(" · "),
    reason,
    retested && `Tested again with ${retested.without.join(", ")} switched off: ${retested.boards.join(", ")}.`,
    ...notes.slice(0, MAX_NOTES),
    notes.length > MAX_NOTES && `${notes.length - MAX_NOTES} more notes are in result.json.`,
  ];
  return html`<section><h2>${name} ${badge(test)}</h2>
${remarks.map((remark) => remark && html`<p class="faint">${remark}</p>`)}
${isLong && gallery}
${measurementTable(judged, rows, measurements)}
${folded("Values with no limit", other, judged.length === 0)}
${folded("First attempts, which the retest replaced", superseded)}
${!isLong && gallery}
</section>`;
}

/** The whole report as one page that needs no network. It serves a run, a replay and an analysed log alike. */
export async function reportHtml(findings: Findings): Promise<string> {
  const { result } = findings;
  const drawings = drawingsOf(findings);
  const drawn = await drawSome(byInterest(drawings, result.measurements), result.tests.length);
  const byTest = groupBy(result.measurements, ({ test }) => test);
  const isLeft = ({ verdict }: TestResult): boolean => verdict === "skipped" || verdict === "not run";
  const left = result.tests.filter(isLeft).map((test) => [badge(test), test.name, test.id, test.reason]);
  const sections = result.tests
    .filter((test) => !isLeft(test))
    .map((test) => ({
      test,
      measurements: byTest.get(test.name) ?? [],
      superseded: result.superseded?.filter((one) => one.test === test.name && one.limit) ?? [],
      plots: drawings.filter((one) => one.test === test.name).map((one) => drawn.get(one)),
    }));
  const rows = Math.min(MAX_TABLE_ROWS, Math.ceil(MAX_ROWS / (sections.length || 1)));
  const subject = result.run?.suite.name ?? basename(result.log?.path ?? "Report");
  const body = html`${result.virtual && virtualMark}<main>
<h1>${subject}</h1>
${verdictBanner(result)}${warnings(result)}${boardTable(result)}${provenance(result)}
${left.length > 0 && html`<h2>Not tested</h2>${table(["", "Test", "Requirement", "Reason"], left)}`}
${sections.map((section) => sectionHtml(section, rows))}
</main>`;
  return page(`${result.virtual ? "VIRTUAL " : ""}${verdictWord(result)}: ${subject}`, STYLE, body, POLICY);
}
