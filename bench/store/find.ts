/** Looks boards and lots up. Every query sees real runs or virtual ones, never both. */
import { type SelectQueryBuilder, type SqlBool, sql } from "kysely";
import type { Tags } from "../config/tags.ts";
import type { Result, Verdict } from "../run/result.ts";
import { storable } from "./add.ts";
import type { Cause, Database, Exclusion, Tables } from "./schema.ts";

/** The verdicts that a search may ask for. */
export const VERDICTS = {
  pass: "pass",
  fail: "fail",
  inconclusive: "inconclusive",
  error: "error",
  aborted: "aborted",
} as const;

export interface Filter {
  /** Virtual runs in place of real ones. */
  readonly virtual?: boolean | undefined;
  readonly serial?: string | undefined;
  readonly lot?: string | undefined;
  readonly suite?: string | undefined;
  /** A board must have all of these, as its own or its run's. */
  readonly tags?: Tags | undefined;
  /** The board's, not the run's. */
  readonly verdict?: Verdict | undefined;
  /** Runs that started at or after this. */
  readonly since?: Date | undefined;
  readonly before?: Date | undefined;
}

export interface Found<Row> {
  rows: Row[];
  /** When there are no rows: how many board results of the other sort, real or virtual, would have matched. */
  otherSort: number;
}

/** One board in one run. `history --json` prints these. */
export interface Attempt {
  run: string;
  started_at: string;
  virtual: boolean;
  lot: string | null;
  suite: string;
  rig: string;
  operator: string | null;
  board: string;
  serial: string | null;
  firmware: string | null;
  image_sha256: string | null;
  verdict: Verdict;
  /** Why it stays out of yield. */
  excluded: Exclusion | null;
  causes: Cause[];
  folder: string;
  tags: Tags;
}

export interface LotEntry {
  lot: string;
  virtual: boolean;
  runs: number;
  first_at: string;
  last_at: string;
}

export function matching(db: Database, filter: Filter): SelectQueryBuilder<Tables, "boards", object> {
  let query = db.selectFrom("boards").where("is_virtual", "=", filter.virtual ? 1 : 0);
  for (const column of ["serial", "lot", "suite", "verdict"] as const) {
    const wanted = filter[column];
    if (wanted !== undefined)
      query = query.where(`boards.${column}`, "=", storable(column === "suite" ? wanted : wanted.trim()));
  }
  for (const [name, value] of Object.entries(filter.tags ?? {})) {
    // The two databases read JSON differently, and both can look for a pair as it is written. A quote in a value is
    // escaped there, so no value can pass for a pair.
    const pair = `${JSON.stringify(name)}:${JSON.stringify(value)}`;
    query = query.where(sql<SqlBool>`replace(tags, ${pair}, '') <> tags`);
  }
  if (filter.since) query = query.where("started_at", ">=", filter.since.toISOString());
  if (filter.before) query = query.where("started_at", "<", filter.before.toISOString());
  return query;
}

export async function found<Row>(db: Database, filter: Filter, rows: Row[]): Promise<Found<Row>> {
  if (rows.length > 0) return { rows, otherSort: 0 };
  const { count } = await matching(db, { ...filter, virtual: !filter.virtual })
    .select(({ fn }) => fn.countAll().as("count"))
    .executeTakeFirstOrThrow();
  return { rows, otherSort: Number(count) };
}

/** Says what `Found.otherSort` means, to someone who asked for real runs or for virtual ones. */
export function otherSortText(count: number, askedVirtual: boolean | undefined): string {
  const results = `${count} ${askedVirtual ? "real" : "virtual"} board result${count === 1 ? " matches" : "s match"}`;
  return `Only ${results}: ${askedVirtual ? "leave out" : "add"} --virtual.`;
}

/** The newest first. */
export async function findAttempts(db: Database, filter: Filter, limit?: number): Promise<Found<Attempt>> {
  const query = matching(db, filter)
    .innerJoin("runs", "runs.id", "run_id")
    .select(["run_id as run", "started_at", "lot", "suite", "rig", "operator", "name as board", "serial", "firmware"])
    .select(["image_sha256", "boards.verdict", "excluded", "causes", "folder", "tags"])
    .orderBy("started_at", "desc")
    .orderBy("run_id")
    .orderBy("name");
  const rows = await (limit === undefined ? query : query.limit(limit)).execute();
  const virtual = filter.virtual === true;
  return found(
    db,
    filter,
    rows.map((row) => ({ ...row, virtual, causes: JSON.parse(row.causes), tags: JSON.parse(row.tags) })),
  );
}

/** The lot that was tested last comes first. */
export async function findLots(db: Database, filter: Filter): Promise<Found<LotEntry>> {
  const rows = await matching(db, filter)
    .where("lot", "is not", null)
    .groupBy("lot")
    .select(({ fn }) => [
      "lot",
      fn.count("run_id").distinct().as("runs"),
      fn.min("started_at").as("first_at"),
      fn.max("started_at").as("last_at"),
    ])
    .$narrowType<{ lot: string }>()
    .orderBy("last_at", "desc")
    .execute();
  return found(
    db,
    filter,
    rows.map((row) => ({ ...row, virtual: filter.virtual === true, runs: Number(row.runs) })),
  );
}

export interface StoredRun {
  result: Result;
  /** Where the run's reports were written, on the station that ran it. */
  folder: string;
}

export async function findRun(db: Database, id: string): Promise<StoredRun | undefined> {
  const row = await db
    .selectFrom("runs")
    .select(["result", "folder"])
    .where("id", "=", storable(id))
    .executeTakeFirst();
  return row && { result: JSON.parse(row.result), folder: row.folder };
}
