/** Finds the run or the firmware build that a person names. */
import { type Expression, expressionBuilder, type SqlBool, sql } from "kysely";
import { groupBy } from "../core/collections.ts";
import { InputError } from "../core/errors.ts";
import type { Result } from "../run/result.ts";
import { storable } from "./add.ts";
import { type Filter, findRun, matching, otherSortText } from "./find.ts";
import type { Database, Tables } from "./schema.ts";

export interface Subject {
  readonly kind: "run" | "build";
  readonly name: string;
  /** The newest first. Those of a build list only the boards that ran it. */
  readonly results: readonly Result[];
}

/** Shorter starts of an id or a hash would be mistaken for version numbers. */
const SHORTEST_START = 6;
/** A build is judged by this many of its newest board results. */
const MOST_RESULTS = 1000;

/** Not `like`, to which % and _ in the text would be wild cards. */
function startsWith(column: string, start: string): Expression<SqlBool> {
  if (start.length < SHORTEST_START) return sql`1 = 0`;
  return sql`substr(${sql.ref(column)}, 1, ${sql.lit(start.length)}) = ${start.toLowerCase()}`;
}

async function buildResults(db: Database, name: string, filter: Filter): Promise<Result[]> {
  const where = expressionBuilder<Tables, "boards">();
  const rows = await matching(db, filter)
    .where(where.or([where("firmware", "=", name), startsWith("image_sha256", name)]))
    .where("verdict", "not in", ["aborted", "error"])
    .select(["run_id", "name"])
    .orderBy("started_at", "desc")
    .limit(MOST_RESULTS)
    .execute();
  const results: Result[] = [];
  for (const [id, own] of groupBy(rows, (row) => row.run_id)) {
    const { result } = (await findRun(db, id)) ?? {};
    const boards = result?.boards.filter((board) => own.some((row) => row.name === storable(board.name))) ?? [];
    if (result) results.push({ ...result, boards });
  }
  return results;
}

export async function lookUp(db: Database, written: string, filter: Filter): Promise<Subject> {
  const name = storable(written);
  const ids = await db.selectFrom("runs").select("id").where(startsWith("id", name)).limit(2).execute();
  const results = await buildResults(db, name, filter);
  if (ids.length + Math.min(results.length, 1) > 1) {
    throw new InputError(`"${name}" fits more than one run or build: give more of the id`);
  }
  if (results.length > 0) return { kind: "build", name, results };
  const run = await findRun(db, ids[0]?.id ?? name);
  if (run) return { kind: "run", name: run.result.run?.id ?? name, results: [run.result] };
  const others = (await buildResults(db, name, { ...filter, virtual: !filter.virtual })).flatMap((one) => one.boards);
  const advice =
    others.length > 0
      ? otherSortText(others.length, filter.virtual)
      : `Give ${SHORTEST_START} or more characters of a run's id or an image's hash, or a firmware version.`;
  throw new InputError(`the history has no run or firmware build "${name}". ${advice}`);
}
