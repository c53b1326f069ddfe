/** One run, from the names that a person gives to the reports on disk. The command line and the station both use it. */

import { resolve } from "node:path";
import type { Catalog } from "../config/catalog.ts";
import { realClock } from "../core/clock.ts";
import { InputError, located } from "../core/errors.ts";
import type { Operator } from "../instruments/driver.ts";
import { openPort } from "../ports/open.ts";
import { CaptureFile } from "../reports/capture.ts";
import { writeReports } from "../reports/files.ts";
import { checkUnused, claimFolder, newFolder, reserveSpace } from "../reports/folder.ts";
import type { Labels } from "../run/header.ts";
import type { Shard } from "../run/journal/entries.ts";
import type { StoredJournal } from "../run/journal/reader.ts";
import { makePlan, type Plan } from "../run/plan.ts";
import type { Findings } from "../run/result.ts";
import type { Environment } from "../run/rig/instruments.ts";
import { lockRig } from "../run/rig/lock.ts";
import { type Observer, runPlan } from "../run/run.ts";
import { driftWarnings, recordRun } from "../store/record.ts";
import { targetOf } from "../store/target.ts";
import type { Variation } from "../virtual/build.ts";
import { afterVerdicts } from "./after-verdict.ts";
import type { FullCatalog } from "./catalog.ts";
import { type LoadedRig, loadRig, loadSuite } from "./load.ts";
import { type Loading, withoutEmpty, withSerials } from "./sockets.ts";

const RUNS_FOLDER = "bsnbench-runs";

export interface Request extends Variation, Loading {
  readonly suite: string;
  readonly rig: string;
  readonly set?: Readonly<Record<string, string>> | undefined;
  readonly operator?: string | undefined;
  readonly lot?: string | undefined;
  readonly only?: readonly string[] | undefined;
  readonly shard?: Shard | undefined;
  /** What the rig's own plugins add to. By default, what is built in. */
  readonly catalog?: FullCatalog | undefined;
}

/** A run that has been checked, and has touched nothing yet. It can be carried out once. */
export interface Job {
  readonly plan: Plan;
  readonly catalog: Catalog;
  readonly environment: Environment;
  readonly labels: Labels;
}

/** The real ports and clock or, for a rig with a `virtual` section, a new simulation. */
export async function environmentFor(
  { rig, catalog }: LoadedRig,
  variation: Variation = {},
): Promise<Environment & { seed?: number }> {
  if (rig.isSimulated) {
    const [{ simulate }, { inMemory }] = await Promise.all([import("./simulate.ts"), import("../virtual/memory.ts")]);
    const simulation = await simulate(rig, variation, catalog);
    return { ...inMemory(simulation), seed: simulation.seed };
  }
  if (variation.seed !== undefined || variation.faults?.length) {
    throw new InputError(`--seed and --fault are for a virtual rig that runs in memory, and ${rig.name} has ports`);
  }
  return { clock: realClock(), open: openPort };
}

export async function prepareJob(request: Request, person?: Operator): Promise<Job> {
  const { only, shard, tags, boardTags, faults } = request;
  const empty = request.empty?.length ? request.empty : undefined;
  const { rig: written, catalog } = await loadRig(request.rig, undefined, request.catalog);
  const rig = withSerials(written, request);
  const suite = loadSuite(request.suite, catalog, request.set);
  const planned = (): Plan =>
    makePlan(suite, withoutEmpty(rig, empty), { only, shard, attended: person !== undefined });
  const plan = empty ? located(`with ${empty.join(", ")} left empty`, planned) : planned();
  const [operator, lot] = [request.operator?.trim() || undefined, request.lot?.trim() || undefined];
  const { seed, ...environment } = await environmentFor({ rig, catalog }, request);
  return {
    plan,
    catalog,
    environment: { ...environment, operator: person },
    labels: { operator, lot, tags, boardTags, empty, seed, faults },
  };
}

export interface JobOptions {
  /** By default, a new folder under `runsFolder`. */
  readonly out?: string | undefined;
  readonly runsFolder?: string | undefined;
  /** The journal in `out`, to go on with. */
  readonly resume?: StoredJournal | undefined;
  /** The history database. By default, BSNBENCH_DB or else an SQLite file beside the runs. */
  readonly db?: string | undefined;
  readonly waitS?: number | undefined;
  readonly signal?: AbortSignal | undefined;
  readonly observer?: Observer | undefined;
  waiting?(message: string): void;
}

export interface JobOutcome extends Findings {
  readonly folder: string;
  /** Reports that could not be written. */
  readonly problems: readonly string[];
  /** Why the run is not in the history, if it is not. That changes no verdict. */
  readonly unrecorded: string | undefined;
  /** Where the known-good board shows that the bench has drifted, in words. That changes no verdict either. */
  readonly drifts: readonly string[];
  /** A warning for each board whose `after_verdict` command failed. */
  readonly warnings: readonly string[];
}

async function runInFolder(
  { plan, catalog, environment, labels }: Job,
  options: JobOptions,
): Promise<Omit<JobOutcome, "unrecorded" | "drifts" | "warnings">> {
  const { out, resume, signal, runsFolder = RUNS_FOLDER } = options;
  const folder = out === undefined ? newFolder(runsFolder, plan.suite.name) : resume ? out : claimFolder(out);
  const release = reserveSpace(folder);
  const capture = new CaptureFile(folder);
  const observer = { ...options.observer, air: capture.add.bind(capture) };
  const findings = await runPlan(plan, { catalog, environment, folder, resume, labels, signal, observer }).finally(
    release,
  );
  return { ...findings, folder, problems: [...(await writeReports(folder, findings)), ...capture.flush()] };
}

/**
 * Locks the rig, runs the plan, writes the reports and adds the run to the history. Throws, having touched nothing, if
 * the rig or the folder is taken.
 */
export async function runJob(job: Job, options: JobOptions = {}): Promise<JobOutcome> {
  const { out, resume, db, waitS, signal, waiting } = options;
  const { rig, suite } = job.plan;
  if (out !== undefined && !resume) checkUnused(out);
  targetOf(db);
  const holder = `the run of "${suite.name}" started ${new Date().toISOString().slice(0, 19)}Z in ${resolve(".")}`;
  const unlock = rig.isSimulated ? undefined : await lockRig(rig, { holder, waitS, signal, waiting });
  const outcome = await runInFolder(job, options).finally(unlock);
  const { result, folder } = outcome;
  const unrecorded = await recordRun(result, folder, db);
  const drifts = unrecorded ? [] : await driftWarnings(rig, suite, db);
  return { ...outcome, unrecorded, drifts, warnings: await afterVerdicts(rig, result, folder, signal) };
}
