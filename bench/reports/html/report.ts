import { basename } from "node:path";
import { groupBy } from "../../core/collections.ts";
import type { Findings, TestResult } from "../../run/result.ts";
import { gapsAmong, leftOutText } from "../words.ts";
import { byInterest, drawingsOf, drawSome } from "./figures.ts";
import { badge, type Html, html, page, table, timeText, verdictWord } from "./markup.ts";
import { worstFirst } from "./measurements.ts";
import { recordHtml } from "./record.ts";
import { type Row, requirementRows, requirementTable } from "./requirements.ts";
import { sectionHtml } from "./section.ts";
import { REPORT_STYLE, STYLE } from "./style.ts";
import { boardTable, provenance, verdictBanner, virtualMark, warnings } from "./summary.ts";

/** The rows of all tests together, and of any one table. */
const MAX_ROWS = 1500;
const MAX_TABLE_ROWS = 150;
/** The boards that get a column in the table of requirements, and those that get a printed record. */
const MAX_COLUMNS = 40;
const MAX_RECORDS = 100;
const NOT_TESTED = "not-tested";
/** The file needs nothing from outside itself, and runs no script. */
const POLICY = html`<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">`;

/** The whole report as one page that needs no network. It serves a run, a replay and an analysed log alike. */
export async function reportHtml(findings: Findings): Promise<string> {
  const { result } = findings;
  const drawings = drawingsOf(findings);
  const drawn = await drawSome(byInterest(drawings, result.measurements), result.tests.length);
  const byTest = groupBy(result.measurements, ({ test }) => test);
  const isLeft = ({ verdict }: TestResult): boolean => verdict === "skipped" || verdict === "not run";
  const left = [
    ...gapsAmong(result.requirements).map((gap) => [badge(gap), gap.ids.join(", "), gap.reason]),
    ...result.tests
      .filter(isLeft)
      .map((test) => [badge(test), [test.id, test.name].filter(Boolean).join(" "), test.reason ?? leftOutText(test)]),
  ];
  const sections = worstFirst(result.tests.filter((test) => !isLeft(test))).map((test) => ({
    id: `test-${result.tests.indexOf(test) + 1}`,
    test,
    measurements: byTest.get(test.name) ?? [],
    superseded: result.superseded?.filter((one) => one.test === test.name && one.limit) ?? [],
    plots: drawings
      .filter((one) => one.test === test.name)
      .map((one) => ({ board: one.board, figure: drawn.get(one) })),
  }));
  const rows = Math.min(MAX_TABLE_ROWS, Math.ceil(MAX_ROWS / (sections.length || 1)));

  const requirements = requirementRows(result);
  const worst = worstFirst(result.boards);
  const columns = result.boards.filter((board) => worst.slice(0, MAX_COLUMNS).includes(board));
  const linked = requirements.flatMap(({ cells }) => columns.flatMap(({ name }) => cells.get(name)?.evidence[0] ?? []));
  const anchors = new Map(linked.map((one, index) => [one, `value-${index + 1}`]));
  const placeOf = ({ tests, reason }: Row): string =>
    reason !== undefined || tests.some(isLeft)
      ? NOT_TESTED
      : (sections.find(({ test }) => tests.includes(test))?.id ?? NOT_TESTED);
  const byBoard = groupBy(result.measurements, ({ board }) => board);
  const records = worst
    .slice(0, MAX_RECORDS)
    .map((board) => recordHtml(board, byBoard.get(board.name) ?? [], requirements, result));
  const only = (most: number, what: string): Html | false =>
    worst.length > most &&
    html`<p class="warning">Only the worst ${most} of the ${worst.length} boards have ${what}.</p>`;

  const subject = result.run?.suite.name ?? basename(result.log?.path ?? "Report");
  const { run } = result;
  const about =
    run && [run.lot && `lot ${run.lot}`, run.rig.name, timeText(run.started_at)].filter(Boolean).join(" · ");
  const body = html`${result.virtual && virtualMark}<main class="report">
<h1>${subject} <span class="faint">${about}</span></h1>
${verdictBanner(result)}${warnings(result)}
${requirementTable(requirements, columns, anchors, placeOf)}${requirements.length > 0 && only(MAX_COLUMNS, "a column")}
<h2>Boards</h2>${boardTable(result)}
${left.length > 0 && html`<h2 id="${NOT_TESTED}">Not tested</h2>${table(["", "Requirement or test", "Reason"], left)}`}
${sections.length > 0 && html`<h2>Evidence</h2>`}
${sections.map((section) => sectionHtml(section, rows, anchors, sections.length === 1))}
<h2>Provenance</h2>${provenance(result)}
<p class="printing">Printing gives a one-page record for each board. <label><input type="checkbox" id="print-all"> Print this page instead, with the parts that are unfolded.</label></p>
</main><div class="records">${records}${only(MAX_RECORDS, "a record")}</div>`;
  return page(
    `${result.virtual ? "VIRTUAL " : ""}${verdictWord(result)}: ${subject}`,
    STYLE + REPORT_STYLE,
    body,
    POLICY,
  );
}
