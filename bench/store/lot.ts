/** How a lot is doing: yield, causes of failure, and the spread of each measurement. */
import type { Range } from "../config/limits.ts";
import { entry, groupBy } from "../core/collections.ts";
import { type Filter, type Found, found, matching } from "./find.ts";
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
  /** Boards that count towards yield, each once. */
  boards: number;
  retested: number;
  /** Results with no serial number. Each counts as a board, since a retest cannot be recognised. */
  unnamed: number;
  first_pass: Yield;
  final: Yield;
  /** Board results that stay out of yield. */
  excluded: Record<Exclusion, number>;
  /** From first attempts, the commonest first. A board counts under each cause that it has. */
  causes: (Cause & { boards: number })[];
  /** Those with a limit, from first attempts. */
  measurements: LotMeasurement[];
}

const COLUMNS = ["suite", "serial", "verdict", "excluded", "causes", "sheet_id", "readings"] as const;
type Row = Pick<Tables["boards"], (typeof COLUMNS)[number]>;
type Sheets = ReadonlyMap<string, Line[]>;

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

/** A measurement whose limit changed during the lot appears once for each limit. */
function spreads(rows: readonly Row[], sheets: Sheets): LotMeasurement[] {
  const series = new Map<string, { line: Line; values: number[]; missing: number }>();
  for (const [id, alike] of groupBy(rows, (row) => row.sheet_id)) {
    const columns = (sheets.get(id) ?? []).map((line) =>
      entry(series, JSON.stringify(line), () => ({ line, values: [], missing: 0 })),
    );
    for (const row of alike) {
      const readings: (number | null)[] = JSON.parse(row.readings);
      columns.forEach((column, index) => {
        const value = readings[index];
        if (typeof value === "number") column.values.push(value);
        else column.missing++;
      });
    }
  }
  return [...series.values()].map(({ line: { min, max, ...names }, values, missing }) => ({
    ...names,
    limit: { min, max },
    missing,
    ...spreadOf(values, { min, max }),
  }));
}

/** `rows` are in order of time. */
function summarise(rows: readonly Row[], sheets: Sheets): Omit<LotSummary, "lot" | "suite" | "virtual"> {
  const excluded = { aborted: 0, error: 0, partial: 0, reference: 0 };
  const boards = new Map<string | Row, { first: Row; last: Row }>();
  for (const row of rows) {
    if (row.excluded) excluded[row.excluded]++;
    else entry(boards, row.serial ?? row, () => ({ first: row, last: row })).last = row;
  }
  const attempts = [...boards.values()];
  const firsts = attempts.map(({ first }) => first);
  const measurements = spreads(firsts, sheets);
  return {
    boards: boards.size,
    retested: attempts.filter(({ first, last }) => first !== last).length,
    unnamed: firsts.filter(({ serial }) => serial === null).length,
    first_pass: yieldOf(firsts),
    final: yieldOf(attempts.map(({ last }) => last)),
    excluded,
    causes: rankCauses(firsts, measurements),
    measurements,
  };
}

export type LotFilter = Pick<Filter, "virtual" | "suite">;

/** One summary for each suite: passing another suite is no retest, and must not hide a failure. */
export async function summariseLot(
  db: Database,
  lot: string,
  { virtual, suite }: LotFilter,
): Promise<Found<LotSummary>> {
  const filter = { lot, virtual, suite };
  const rows = await matching(db, filter).select(COLUMNS).orderBy("started_at").execute();
  const sheets = new Map<string, Line[]>();
  for (const id of new Set(rows.map((row) => row.sheet_id))) {
    const { lines } = await db.selectFrom("sheets").select("lines").where("id", "=", id).executeTakeFirstOrThrow();
    sheets.set(id, JSON.parse(lines));
  }
  const summaries = [...groupBy(rows, (row) => row.suite)].map(([name, own]) => ({
    lot,
    suite: name,
    virtual: virtual === true,
    ...summarise(own, sheets),
  }));
  return found(db, filter, summaries);
}
