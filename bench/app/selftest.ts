/** The bench's own qualification: does each requirement catch its faults, and do good boards pass? */
import { dirname } from "node:path";
import * as z from "zod";
import { YamlFile } from "../core/document.ts";
import { InputError, pick } from "../core/errors.ts";
import { mapping, text } from "../core/schema.ts";
import { locate } from "../core/shipped.ts";
import { readSource } from "../core/text.ts";
import type { Result } from "../run/result.ts";
import { runPlan } from "../run/run.ts";
import { builtIn } from "./built-in.ts";
import type { FullCatalog } from "./catalog.ts";
import { prepareJob, type Request } from "./job.ts";

const settings = z.record(z.string(), text).default({});

const tableSchema = mapping({
  suite: text,
  rig: text,
  /** The suite for the rows that have no `id`. */
  inspection: text.optional(),
  quick: settings,
  faults: z
    .array(mapping({ id: text.optional(), fault: text, board: text, rig: text.optional(), set: settings }))
    .min(1, "list at least one fault"),
});

export interface FaultScore {
  /** A requirement's ID, or "inspection". */
  id: string;
  fault: string;
  runs: number;
  /** Runs in which the requirement's own test failed the faulty board. In an inspection: in which it did not pass. */
  caught: number;
  /** Runs in which a good neighbour was failed too. */
  neighbours_failed: number;
  /** Why a run with a board's fault ended in a rig error, if one did. Such a run has caught nothing. */
  problem?: string | undefined;
}

export interface GoodScore {
  runs: number;
  passed: number;
  failed: number;
  /** Why a run ended in a rig error, if one did: a plugin's mistake, for one. */
  problem?: string | undefined;
}

export interface SelftestOptions {
  /** Seeds for each fault, and for the good boards. */
  readonly runs: number;
  /** Recordings keep their full length. */
  readonly full?: boolean | undefined;
  /** By default, what is built in. */
  readonly catalog?: FullCatalog | undefined;
  readonly signal?: AbortSignal | undefined;
  scored?(score: FaultScore): void;
}

export function selftestNetworks(catalog: FullCatalog = builtIn): string[] {
  return Object.keys(catalog.selftests);
}

async function overSeeds(request: Request, { runs, signal, catalog }: SelftestOptions): Promise<Result[]> {
  const results: Result[] = [];
  for (let seed = 1; seed <= runs; seed++) {
    const job = await prepareJob({ ...request, seed, catalog });
    const { result } = await runPlan(job.plan, { ...job, signal });
    signal?.throwIfAborted();
    results.push({ ...result, measurements: result.measurements.filter(({ verdict }) => verdict === "fail") });
  }
  return results;
}

/** A table's suite and rigs are shipped names, or paths from the table's own folder. */
function readTable(
  network: string,
  { full, catalog = builtIn }: SelftestOptions,
): z.infer<typeof tableSchema> & { file: YamlFile } {
  const path = pick("network", network, catalog.selftests);
  const file = new YamlFile(readSource(path));
  const table = file.read(tableSchema);
  const find = (kind: "suite" | "rig", name: string, ...row: (string | number)[]): string =>
    file.at([...row, kind], () => locate(kind, name, dirname(path)));
  return {
    ...table,
    file,
    suite: find("suite", table.suite),
    inspection: find("suite", table.inspection ?? table.suite),
    rig: find("rig", table.rig),
    quick: full ? {} : table.quick,
    faults: table.faults.map((row, index) => ({ ...row, rig: row.rig && find("rig", row.rig, "faults", index) })),
  };
}

/** A fault with no requirement of its own need only keep its board from passing, or every board if it is the rig's. */
function isCaught({ boards, measurements: failures }: Result, board: string, id: string | undefined): boolean {
  if (id !== undefined) return failures.some((one) => one.board === board && one.requirement === id);
  return boards.every(({ name, verdict }) => verdict !== "pass" || (board !== "rig" && name !== board));
}

export async function scoreFaults(network: string, options: SelftestOptions): Promise<FaultScore[]> {
  const table = readTable(network, options);
  const { suite, inspection = suite, quick } = table;
  const faults: FaultScore[] = [];
  for (const [index, { id, fault, board, rig = table.rig, set }] of table.faults.entries()) {
    const chosen = id === undefined ? { suite: inspection, set } : { suite, only: [id], set: { ...quick, ...set } };
    const results = await overSeeds({ ...chosen, rig, faults: [`${board}=${fault}`] }, options).catch((error) => {
      throw error instanceof InputError
        ? table.file.error(["faults", index], error.message.replace(/^--only: /, ""))
        : error;
    });
    const spoilt = results.filter(({ verdict }) => verdict === "error" && board !== "rig");
    const score = {
      id: id ?? "inspection",
      fault: fault.replace(/:.*/, ""),
      runs: results.length,
      caught: results.filter((result) => !spoilt.includes(result) && isCaught(result, board, id)).length,
      neighbours_failed: results.filter(({ measurements }) => measurements.some((one) => one.board !== board)).length,
      problem: spoilt[0]?.reason,
    };
    faults.push(score);
    options.scored?.(score);
  }
  return faults;
}

export async function scoreGood(network: string, options: SelftestOptions): Promise<GoodScore> {
  const { suite, rig, quick } = readTable(network, options);
  const results = await overSeeds({ suite, rig, set: quick }, options);
  const count = (wanted: string): number => results.filter(({ verdict }) => verdict === wanted).length;
  const problem = results.find(({ verdict }) => verdict === "error")?.reason;
  return { runs: results.length, passed: count("pass"), failed: count("fail"), problem };
}

export async function selftest(
  network: string,
  options: SelftestOptions,
): Promise<{ faults: FaultScore[]; good: GoodScore }> {
  return { faults: await scoreFaults(network, options), good: await scoreGood(network, options) };
}

export function isClean({ runs, caught, neighbours_failed }: FaultScore): boolean {
  return caught === runs && neighbours_failed === 0;
}

/** Good boards pass at least 99 % of whole runs. */
export function isSound({ runs, passed }: GoodScore): boolean {
  return passed >= 0.99 * runs;
}
