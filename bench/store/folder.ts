/** Reads a run back from its folder. */
import { existsSync, readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import * as z from "zod";
import type { Catalog } from "../config/catalog.ts";
import { InputError, messageOf } from "../core/errors.ts";
import { unreadable } from "../core/text.ts";
import { fileName } from "../run/journal/line.ts";
import { RESULT_FORMAT, type Result } from "../run/result.ts";
import { isUnfinished } from "./add.ts";
import type { StoredRun } from "./find.ts";

/** Only a replay needs the catalog, which is slow to load. */
type LoadCatalog = () => Promise<Catalog>;

const RESULT_FILE = "result.json";

const verdict = z.enum(["pass", "fail", "inconclusive", "error", "aborted", "info"]);
const label = z.string().optional();
const tags = z.record(z.string(), z.string()).optional();

/** The parts that the history reads. */
const shape = z.object({
  format: z.int(),
  verdict,
  virtual: z.boolean(),
  boards: z.array(z.object({ name: z.string(), verdict, serial: label, firmware: label, tags })),
  measurements: z.array(
    z.object({
      test: z.string(),
      board: z.string(),
      name: z.string(),
      value: z.number().nullable(),
      unit: z.string(),
      verdict,
    }),
  ),
  run: z
    .object({
      id: z.string().min(1),
      started_at: z.iso.datetime({ offset: true }),
      lot: label,
      operator: label,
      host: label,
      tags,
      suite: z.object({ name: z.string() }),
      rig: z.object({ name: z.string() }),
    })
    .optional(),
});

function readResult(path: string): Result {
  let result: Result;
  try {
    result = JSON.parse(readFileSync(path, "utf8"));
  } catch (error) {
    throw error instanceof SyntaxError
      ? new InputError(`${path} is damaged: ${messageOf(error)}`)
      : unreadable(path, error);
  }
  if (result?.format > RESULT_FORMAT) {
    throw new InputError(
      `${path} has result format ${result.format}, and this bsnbench reads up to ${RESULT_FORMAT}. Upgrade bsnbench.`,
    );
  }
  const [issue] = shape.safeParse(result).error?.issues ?? [];
  if (issue)
    throw new InputError(
      `${path} is not a result of bsnbench: ${issue.path.join(".") || "the file"}: ${issue.message}`,
    );
  return result;
}

async function replayed(folder: string, loadCatalog: LoadCatalog): Promise<Result> {
  const [{ openJournal }, { replay }, catalog] = await Promise.all([
    import("../run/journal/reader.ts"),
    import("../run/replay.ts"),
    loadCatalog(),
  ]);
  return replay(openJournal(folder), catalog).result;
}

const folderOf = (path: string): string => (basename(path) === RESULT_FILE ? dirname(path) : path);

export function holdsRun(path: string): boolean {
  return [RESULT_FILE, fileName(1)].some((name) => existsSync(join(folderOf(path), name)));
}

/** `path` is a run's folder, or its `result.json`. A run that was killed before it wrote one is replayed. */
export async function readRun(path: string, loadCatalog: LoadCatalog): Promise<StoredRun> {
  const folder = folderOf(path);
  if (!holdsRun(folder)) throw new InputError(`${folder} holds no run: it has no ${RESULT_FILE} and no journal`);
  if (!existsSync(join(folder, RESULT_FILE))) return { result: await replayed(folder, loadCatalog), folder };
  const result = readResult(join(folder, RESULT_FILE));
  // If it was resumed and then killed at the very end, the file is still that of the first try.
  const resumed =
    isUnfinished(result.verdict) && existsSync(join(folder, fileName(2))) && (await replayed(folder, loadCatalog));
  return { result: resumed && !isUnfinished(resumed.verdict) ? resumed : result, folder };
}
