/** The tables, and the migrations that make them. A migration that has been released never changes: add another. */
import type { Kysely } from "kysely";
import { groupBy } from "../core/collections.ts";
import type { Result, Verdict } from "../run/result.ts";

/** SQLite has no booleans. */
export type Flag = 0 | 1;

export interface Tables {
  /** One row: how many migrations have been applied. */
  bsnbench_format: { version: number };
  runs: {
    id: string;
    verdict: Verdict;
    operator: string | null;
    rig: string;
    /** The name of the computer that ran it. */
    host: string;
    folder: string;
    /** All of `result.json`. Every other column but `folder` is drawn from it. */
    result: string;
  };
  /** A row for each board of each run. It repeats what is asked of the run, so that a lot is read with no join. */
  boards: {
    run_id: string;
    name: string;
    started_at: string;
    is_virtual: Flag;
    lot: string | null;
    suite: string;
    serial: string | null;
    firmware: string | null;
    image_sha256: string | null;
    verdict: Verdict;
    /** Why it stays out of yield. */
    excluded: Exclusion | null;
    /** JSON: a `Cause` for each measurement that failed. */
    causes: string;
    sheet_id: string;
    /** JSON: a value or null for each line of the sheet. One row a board keeps a large lot quick to read. */
    readings: string;
    /** JSON: the run's tags and the board's own, as one object. */
    tags: string;
  };
  /** The judged measurements of a board, as JSON `Line`s. Boards that were judged alike share a sheet. */
  sheets: { id: string; lines: string };
}

export type Database = Kysely<Tables>;

export type Exclusion = "aborted" | "error" | "partial" | "reference";

export interface Cause {
  test: string;
  name: string;
}

export interface Line extends Cause {
  /** The name, with its part, receiver and sweep point. */
  label: string;
  unit: string;
  min?: number | undefined;
  max?: number | undefined;
}

async function createTables({ schema }: Database): Promise<void> {
  await schema
    .createTable("runs")
    .addColumn("id", "text", (column) => column.primaryKey())
    .addColumn("verdict", "text", (column) => column.notNull())
    .addColumn("operator", "text")
    .addColumn("rig", "text", (column) => column.notNull())
    .addColumn("folder", "text", (column) => column.notNull())
    .addColumn("result", "text", (column) => column.notNull())
    .execute();
  await schema
    .createTable("sheets")
    .addColumn("id", "text", (column) => column.primaryKey())
    .addColumn("lines", "text", (column) => column.notNull())
    .execute();
  await schema
    .createTable("boards")
    .addColumn("run_id", "text", (column) => column.notNull().references("runs.id"))
    .addColumn("name", "text", (column) => column.notNull())
    .addColumn("started_at", "text", (column) => column.notNull())
    .addColumn("is_virtual", "integer", (column) => column.notNull())
    .addColumn("lot", "text")
    .addColumn("suite", "text", (column) => column.notNull())
    .addColumn("serial", "text")
    .addColumn("firmware", "text")
    .addColumn("image_sha256", "text")
    .addColumn("verdict", "text", (column) => column.notNull())
    .addColumn("excluded", "text")
    .addColumn("causes", "text", (column) => column.notNull())
    .addColumn("sheet_id", "text", (column) => column.notNull().references("sheets.id"))
    .addColumn("readings", "text", (column) => column.notNull())
    .addPrimaryKeyConstraint("boards_key", ["run_id", "name"])
    .execute();
  await schema.createIndex("boards_by_lot").on("boards").columns(["lot", "is_virtual", "started_at"]).execute();
  await schema.createIndex("boards_by_serial").on("boards").column("serial").execute();
  await schema.createIndex("boards_by_time").on("boards").column("started_at").execute();
}

/** How many stored results a migration holds in memory at once. */
const PAGE_RUNS = 100;

/** Adds hosts and tags, and trims the lots and serial numbers that are searched by. No stored result changes. */
async function addHostsAndTags(db: Database): Promise<void> {
  for (const [table, name, blank] of [
    ["runs", "host", ""],
    ["boards", "tags", "{}"],
  ] as const) {
    await db.schema
      .alterTable(table)
      .addColumn(name, "text", (column) => column.notNull().defaultTo(blank))
      .execute();
  }
  await db.schema.createIndex("boards_by_exclusion").on("boards").column("excluded").execute();
  for (let after: string | undefined = ""; after !== undefined; ) {
    const page: Pick<Tables["runs"], "id" | "result">[] = await db
      .selectFrom("runs")
      .select(["id", "result"])
      .where("id", ">", after)
      .orderBy("id")
      .limit(PAGE_RUNS)
      .execute();
    for (const [host, runs] of groupBy(page, ({ result }) => (JSON.parse(result) as Result).run?.host ?? "")) {
      const ids = runs.map(({ id }) => id);
      await db.updateTable("runs").set({ host }).where("id", "in", ids).execute();
    }
    after = page.at(-1)?.id;
  }
  for (const column of ["lot", "serial"] as const) {
    for (const { text } of await db.selectFrom("boards").select(`${column} as text`).distinct().execute()) {
      if (text === null || text === text.trim()) continue;
      await db
        .updateTable("boards")
        .set(column, text.trim() || null)
        .where(column, "=", text)
        .execute();
    }
  }
}

export const MIGRATIONS: readonly ((db: Database) => Promise<void>)[] = [createTables, addHostsAndTags];

export const HISTORY_FORMAT: number = MIGRATIONS.length;
