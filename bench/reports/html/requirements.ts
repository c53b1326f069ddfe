/** The answer of a report: each requirement's verdict for each board, and the measurements behind it. */
import { byName, groupBy, unique } from "../../core/collections.ts";
import type { BoardResult, Measurement, Result, TestResult } from "../../run/result.ts";
import { gapsAmong, plainName, valueText } from "../words.ts";
import { type Html, html, type Judged, toneOf, verdictWord } from "./markup.ts";
import { type Anchors, isJudged, worstFirst } from "./measurements.ts";

/** More boards than this get a sign in each cell, and no word. */
const MAX_WORDY_BOARDS = 8;
const SIGNS: Readonly<Record<string, string>> = {
  pass: "✓",
  marginal: "≈",
  fail: "✗",
  inconclusive: "?",
  error: "!",
  waived: "w",
};
const UNFINISHED = ["error", "aborted", "not run"];

export interface Cell extends Judged {
  /** The worst first. */
  readonly evidence: readonly Measurement[];
}

export interface Row {
  /** Undefined for the limits of a test that belong to no requirement. */
  readonly id: string | undefined;
  readonly tests: readonly TestResult[];
  /** Why it was not tested, or is waived. */
  readonly reason: string | undefined;
  /** By board name. A board that the row does not concern has none. */
  readonly cells: ReadonlyMap<string, Cell>;
}

/** The share of its limit's size by which a value stays inside. */
function marginOf({ value, limit: { min, max } = {} }: Measurement): number {
  const gaps = [(value ?? 0) - (min ?? Number.NEGATIVE_INFINITY), (max ?? Number.POSITIVE_INFINITY) - (value ?? 0)];
  // A value that must be exact, such as a count of 0, says least about how near a board came.
  return Math.min(...gaps) / Math.max(Math.abs(min ?? 0), Math.abs(max ?? 0)) || Number.MAX_VALUE;
}

/** A requirement passes only if all of its tests were finished, so what is missing ranks with what was measured. */
function cellOf(own: readonly Measurement[], gaps: readonly Judged[]): Cell | undefined {
  const passes = own.filter(({ verdict }) => verdict === "pass").sort((a, b) => marginOf(a) - marginOf(b));
  const evidence = worstFirst([...own.filter(({ verdict }) => verdict !== "pass"), ...passes]);
  const [worst] = worstFirst<Judged>([...evidence.slice(0, 1), ...gaps]);
  return worst && { verdict: worst.verdict, marginal: worst.marginal, evidence };
}

function rowOf(id: string | undefined, tests: TestResult[], own: readonly Measurement[], result: Result): Row {
  const skipped = tests.find(({ verdict }) => verdict === "skipped");
  // The limits of a test outside any requirement have no entry in `requirements`, and nor has a result of release 0.1.0.
  const [left = skipped && { verdict: "not tested", reason: skipped.reason }] = gapsAmong(
    result.requirements?.filter((one) => one.id === id),
  );
  const gaps = [...tests.filter(({ verdict }) => UNFINISHED.includes(verdict)), ...(left ? [left] : [])];
  const byBoard = groupBy(own, ({ board }) => board);
  const cells = result.boards.flatMap(({ name }) => {
    const isLeftOut = tests.some((test) => test.verdict !== "skipped" && test.not_run?.includes(name));
    const cell = cellOf(byBoard.get(name) ?? [], isLeftOut ? [...gaps, { verdict: "not run" }] : gaps);
    return cell ? [[name, cell] as const] : [];
  });
  return { id, tests, reason: left?.reason, cells: new Map(cells) };
}

/** A row for each requirement, and for each test that has limits or a gap outside any. The worst come first. */
export function requirementRows(result: Result): Row[] {
  const judged = result.measurements.filter(isJudged);
  const byId = groupBy(judged, ({ requirement }) => requirement);
  const loose = groupBy(byId.get(undefined) ?? [], ({ test }) => test);
  const ids = unique([...[...(result.requirements ?? []), ...result.tests].map(({ id }) => id), ...byId.keys()])
    .filter((id) => id !== undefined)
    .sort(byName);
  const named = ids.map((id) => {
    const own = byId.get(id) ?? [];
    const skipped = result.requirements?.find((one) => one.id === id)?.skipped ?? [];
    const names = new Set([...own.map(({ test }) => test), ...skipped]);
    return rowOf(
      id,
      result.tests.filter((test) => test.id === id || names.has(test.name)),
      own,
      result,
    );
  });
  const others = result.tests
    .filter((test) => loose.has(test.name) || !named.some(({ tests }) => tests.includes(test)))
    .map((test) => rowOf(undefined, [test], loose.get(test.name) ?? [], result));
  const ranked = [...named, ...others].flatMap((row) => {
    const [worst] = worstFirst([...row.cells.values()]);
    return worst ? [{ ...worst, row }] : [];
  });
  return worstFirst(ranked).map(({ row }) => row);
}

export function testsText({ tests }: Row): string {
  return tests.map(({ name }) => name).join(", ");
}

/** One test may serve several requirements, so what was measured tells them apart better than its name does. */
function headingOf(row: Row): Html {
  const titles = unique(
    [...row.cells.values()].flatMap(({ evidence }) => evidence.flatMap(({ title }) => title ?? [])),
  );
  const text = titles.sort().join(", ") || (row.id === undefined ? "" : testsText(row) || row.reason);
  return html`<th scope="row" title="${testsText(row)}"><b>${row.id ?? testsText(row)}</b> ${text}</th>`;
}

function cellHtml(cell: Cell | undefined, anchors: Anchors, fallback: string, isWordy: boolean, reason?: string): Html {
  if (!cell) return html`<td>–</td>`;
  const [first] = cell.evidence;
  const [tone, word] = [toneOf(cell), cell.marginal ? "MARGINAL" : verdictWord(cell)];
  const hint =
    first && toneOf(first) === tone
      ? `${word}: ${plainName(first)}, ${valueText(first)}`
      : [word, reason].filter(Boolean).join(": ");
  const target = (first && toneOf(first) === tone && anchors.get(first)) || fallback;
  return html`<td><a class="${tone}" href="#${target}" title="${hint}">${isWordy ? word : (SIGNS[tone] ?? "○")}</a></td>`;
}

/** `placeOf` gives the `id` of the part of the page that tells of a row whose cell has no measurement to lead to. */
export function requirementTable(
  rows: readonly Row[],
  boards: readonly BoardResult[],
  anchors: Anchors,
  placeOf: (row: Row) => string,
): Html | false {
  const isWordy = boards.length <= MAX_WORDY_BOARDS;
  const head = boards.map(
    ({ name, serial, reference }) =>
      html`<th scope="col"><span>${name}${reference ? html`<small>known-good</small>` : serial !== undefined && html`<small>${serial}</small>`}</span></th>`,
  );
  const body = rows.map((row) => {
    const cells = boards.map(({ name }) => cellHtml(row.cells.get(name), anchors, placeOf(row), isWordy, row.reason));
    return html`<tr>${headingOf(row)}${cells}</tr>\n`;
  });
  const key = "✓ pass, ≈ marginal pass, ✗ fail, ? inconclusive, ! rig error, ○ not tested or not run, w waived";
  return (
    rows.length > 0 &&
    html`<table class="requirements ${!isWordy && "narrow"}"><thead><tr><th>Requirement</th>${head}</tr></thead><tbody>${body}</tbody></table>${!isWordy && html`<small>${key}</small>`}`
  );
}
