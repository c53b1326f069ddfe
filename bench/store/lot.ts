/** How a lot is doing: yield, causes of failure, and the spread of each measurement. */

import type { Range } from "../config/limits.ts";
import { type Tags, tagValue } from "../config/tags.ts";
import { groupBy, unique } from "../core/collections.ts";
import { InputError, unknownName } from "../core/errors.ts";
import { type Filter, type Found, found, matching } from "./find.ts";
import { type Outlier, outliersAmong } from "./outliers.ts";
import { READING_COLUMNS, type Sheets, seriesOf, sheetsFor } from "./readings.ts";
import type { Cause, Database, Exclusion, Line, Tables } from "./schema.ts";
import { type Spread, spreadOf } from "./spread.ts";

export interface Yield {
  pass: number;
  fail: number;
  inconclusive: number;
  /** Passes over all three, in percent. Null when no board counts. */
  percent: number | null;
}

export interface LotMeasurement extends Spread, Omit<Line, "min" | "max"> {
  limit: Range;
  /** Boards that gave no value. */
  missing: number;
}

/** One lot under one suite. `history lot --json` prints these. */
export interface LotSummary {
  lot: string;
  suite: string;
  virtual: boolean;
  /** When the lot is split by a tag: the value that these boards have. Null for those without the tag. */
  group?: { tag: string; value: string | null } | undefined;
  /** The names of the tags that these boards have. */
  tags: string[];
  /** Boards that count towards yield, each once. */
  boards: number;
  retested: number;
  /** Results with no serial number. Each counts as a board, since a retest cannot be recognised. */
  unnamed: number;
  first_pass: Yield;
  final: Yield;
  /** The serial numbers of the boards that have not passed: by their last attempt, or `untested` if no result counts. */
  not_passed: Record<"fail" | "inconclusive" | "untested", string[]>;
  /** Board results that stay out of yield. */
  excluded: Record<Exclusion, number>;
  /** From first attempts, the commonest first. A board counts under each cause that it has. */
  causes: (Cause & { boards: number })[];
  /** The measurements with a limit, from first attempts. */
  measurements: LotMeasurement[];
  /** Among the boards whose last attempt passed. */
  outliers: Outlier[];
}

const COLUMNS = [...READING_COLUMNS, "suite", "verdict", "excluded", "causes", "tags"] as const;
type Row = Pick<Tables["boards"], (typeof COLUMNS)[number]>;

/** One board's results, in order of time. It has the tags of them all, so a retest need not repeat them. */
interface Board {
  readonly rows: readonly Row[];
  readonly tags: Tags;
}

function yieldOf(rows: readonly Row[]): Yield {
  const count = (wanted: string): number => rows.filter(({ verdict }) => verdict === wanted).length;
  const [pass, fail] = [count("pass"), count("fail")];
  const percent = rows.length > 0 ? (100 * pass) / rows.length : null;
  return { pass, fail, inconclusive: rows.length - pass - fail, percent };
}

/** Of two causes that are as common, the earlier in the suite leads: it is the likelier root of the other. */
function rankCauses(rows: readonly Row[], order: readonly Cause[]): LotSummary["causes"] {
  const causes = rows.filter(({ verdict }) => verdict === "fail").flatMap((row): Cause[] => JSON.parse(row.causes));
  const place = ({ test, name }: Cause): number => order.findIndex((one) => one.test === test && one.name === name);
  return [...groupBy(causes, (cause) => JSON.stringify(cause))]
    .map(([cause, { length }]) => ({ ...(JSON.parse(cause) as Cause), boards: length }))
    .sort((a, b) => b.boards - a.boards || place(a) - place(b));
}

function spreads(rows: readonly Row[], sheets: Sheets): LotMeasurement[] {
  return seriesOf(rows, sheets).map(({ line: { min, max, ...names }, readings, missing }) => {
    const values = readings.map(({ value }) => value);
    return { ...names, limit: { min, max }, missing, ...spreadOf(values, { min, max }) };
  });
}

function boardsIn(rows: readonly Row[]): Board[] {
  return [...groupBy(rows, (row) => row.serial ?? row).values()].map((own) => ({
    rows: own,
    tags: Object.fromEntries(own.flatMap((row) => Object.entries<string>(JSON.parse(row.tags)))),
  }));
}

function notPassed(boards: readonly Board[]): LotSummary["not_passed"] {
  const serials: LotSummary["not_passed"] = { fail: [], inconclusive: [], untested: [] };
  for (const { rows } of boards) {
    const serial = rows[0]?.serial;
    const last = rows.findLast(({ excluded }) => !excluded);
    if (!serial || last?.verdict === "pass") continue;
    if (last) serials[last.verdict === "fail" ? "fail" : "inconclusive"].push(serial);
    else if (rows.every(({ excluded }) => excluded !== "reference")) serials.untested.push(serial);
  }
  return serials;
}

async function summarise(
  db: Database,
  boards: readonly Board[],
  sheets: Sheets,
): Promise<Omit<LotSummary, "lot" | "suite" | "virtual">> {
  const excluded = { aborted: 0, error: 0, partial: 0, reference: 0 };
  for (const row of boards.flatMap(({ rows }) => rows)) if (row.excluded) excluded[row.excluded]++;
  const attempts = boards.map(({ rows }) => rows.filter((row) => !row.excluded)).filter(({ length }) => length > 0);
  const [firsts, lasts] = [attempts.map((own) => own[0] as Row), attempts.map((own) => own.at(-1) as Row)];
  const measurements = spreads(firsts, sheets);
  const passes = lasts.filter(({ verdict }) => verdict === "pass");
  return {
    tags: unique(boards.flatMap(({ tags }) => Object.keys(tags))),
    boards: attempts.length,
    retested: attempts.filter(({ length }) => length > 1).length,
    unnamed: firsts.filter(({ serial }) => serial === null).length,
    first_pass: yieldOf(firsts),
    final: yieldOf(lasts),
    not_passed: notPassed(boards),
    excluded,
    causes: rankCauses(firsts, measurements),
    measurements,
    outliers: await outliersAmong(db, passes, sheets),
  };
}

export interface LotFilter extends Pick<Filter, "virtual" | "suite" | "tags"> {
  /** The name of a tag to split the lot by. */
  readonly by?: string | undefined;
}

/** One summary for each suite: passing another suite is no retest, and must not hide a failure. */
export async function summariseLot(
  db: Database,
  name: string,
  { virtual = false, suite: only, tags: wanted = {}, by }: LotFilter,
): Promise<Found<LotSummary>> {
  const lot = name.trim();
  const filter = { lot, virtual, suite: only };
  const rows = await matching(db, filter).select(COLUMNS).orderBy("started_at").execute();
  const sheets = await sheetsFor(db, rows);
  const isWanted = ({ tags }: Board): boolean =>
    Object.entries(wanted).every(([tag, value]) => tagValue(tags, tag) === value);
  const summaries: LotSummary[] = [];
  for (const [suite, own] of groupBy(rows, (row) => row.suite)) {
    const groups = groupBy(boardsIn(own).filter(isWanted), ({ tags }) => (by && tagValue(tags, by)) ?? null);
    for (const [value, boards] of groups) {
      const group = by ? { tag: by, value } : undefined;
      summaries.push({ lot, suite, virtual, group, ...(await summarise(db, boards, sheets)) });
    }
  }
  const known = unique(summaries.flatMap(({ tags }) => tags));
  if (by && summaries.length > 0 && !known.includes(by)) throw new InputError(unknownName("tag", by, known));
  return found(db, { ...filter, tags: wanted }, summaries);
}
