/** Puts a run into the tables. */
import { createHash } from "node:crypto";
import { resolve } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { groupBy } from "../core/collections.ts";
import { InputError } from "../core/errors.ts";
import { nameText } from "../reports/words.ts";
import type { BoardResult, Measurement, Result, RunInfo, Verdict } from "../run/result.ts";
import type { Cause, Database, Exclusion, Line, Tables } from "./schema.ts";

/** `replaced`: it took the place of its own unfinished result. `known`: it was there, and nothing changed. */
export type Added = "added" | "replaced" | "known";

export interface Rows {
  run: Tables["runs"];
  boards: Tables["boards"][];
  sheets: Tables["sheets"][];
}

/** PostgreSQL refuses a NUL, and SQLite ends the text there. The stored result keeps it, escaped. */
export function storable(text: string): string {
  return text.replaceAll("\0", "\ufffd");
}

const optional = (text: string | undefined): string | null => (text ? storable(text) : null);

export function isUnfinished(verdict: Verdict): verdict is "aborted" | "error" {
  return verdict === "aborted" || verdict === "error";
}

function exclusionOf(board: BoardResult, { verdict, run }: Result): Exclusion | null {
  if (board.reference) return "reference";
  if (isUnfinished(verdict)) return verdict;
  if (isUnfinished(board.verdict)) return board.verdict;
  return run?.partial ? "partial" : null;
}

function causesOf(measurements: readonly Measurement[]): Cause[] {
  const failed = measurements.filter(({ verdict }) => verdict === "fail").map(({ test, name }) => ({ test, name }));
  return [...new Map(failed.map((cause) => [JSON.stringify(cause), cause])).values()];
}

function sheetOf(judged: readonly Measurement[]): Tables["sheets"] {
  const lines = JSON.stringify(
    judged.map((measurement): Line => {
      const { test, name, unit, limit } = measurement;
      return { test, name, label: nameText(measurement), unit, min: limit?.min, max: limit?.max };
    }),
  );
  return { id: createHash("sha256").update(lines).digest("base64url").slice(0, 16), lines };
}

export function rowsOf(result: Result, folder: string): Rows {
  const { run } = result;
  if (!run) throw new InputError(`${folder} holds the analysis of a log, and the history takes only runs`);
  const judgedOf = groupBy(
    result.measurements.filter(({ limit }) => limit),
    ({ board }) => board,
  );
  const sheets = new Map<string, Tables["sheets"]>();
  const boards = result.boards.map((board): Tables["boards"] => {
    const judged = judgedOf.get(board.name) ?? [];
    const sheet = sheetOf(judged);
    sheets.set(sheet.id, sheet);
    return {
      run_id: run.id,
      name: storable(board.name),
      started_at: new Date(run.started_at).toISOString(),
      is_virtual: result.virtual ? 1 : 0,
      lot: optional(run.lot?.trim()),
      suite: storable(run.suite.name),
      serial: optional(board.serial?.trim()),
      firmware: optional(board.firmware),
      image_sha256: optional(board.image?.sha256),
      verdict: board.verdict,
      excluded: exclusionOf(board, result),
      causes: JSON.stringify(causesOf(judged)),
      sheet_id: sheet.id,
      readings: JSON.stringify(judged.map(({ value }) => value)),
      tags: JSON.stringify({ ...run.tags, ...board.tags }),
    };
  });
  return {
    run: {
      id: run.id,
      verdict: result.verdict,
      operator: optional(run.operator),
      rig: storable(run.rig.name),
      host: storable(run.host ?? ""),
      folder: resolve(folder),
      result: JSON.stringify(result),
    },
    boards,
    sheets: [...sheets.values()],
  };
}

/** A replay under other limits has the run's id too, but it is not that run going on. */
function continues(fresh: Result, stored: Result): boolean {
  const limitsOf = ({ suite }: RunInfo): unknown => [suite.hash, { ...suite.parameters }];
  const isSameSuite = !!fresh.run && !!stored.run && isDeepStrictEqual(limitsOf(fresh.run), limitsOf(stored.run));
  return isSameSuite && isUnfinished(stored.verdict) && !isUnfinished(fresh.verdict);
}

/** To be called inside `Connection.write`. */
export async function addRun(db: Database, result: Result, folder: string): Promise<Added> {
  const { run, boards, sheets } = rowsOf(result, folder);
  const stored = await db.selectFrom("runs").select("result").where("id", "=", run.id).executeTakeFirst();
  if (stored) {
    if (!continues(result, JSON.parse(stored.result))) return "known";
    await db.deleteFrom("boards").where("run_id", "=", run.id).execute();
    await db.deleteFrom("runs").where("id", "=", run.id).execute();
  }
  await db.insertInto("runs").values(run).execute();
  if (boards.length > 0) {
    await db
      .insertInto("sheets")
      .values(sheets)
      .onConflict((conflict) => conflict.doNothing())
      .execute();
    await db.insertInto("boards").values(boards).execute();
  }
  return stored ? "replaced" : "added";
}
