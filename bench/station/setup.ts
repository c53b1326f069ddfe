/** What a station may run. It is all settled on the command line, so nothing typed at the station is ever a path. */

import { basename } from "node:path";
import { type JobOptions, type JobOutcome, prepareJob, type Request, runJob } from "../app/job.ts";
import { loadRig } from "../app/load.ts";
import { withSerials } from "../app/sockets.ts";
import type { Measurements } from "../config/catalog.ts";
import { forOption } from "../config/options.ts";
import type { Rig } from "../config/rig.ts";
import { parseTags } from "../config/tags.ts";
import { unique } from "../core/collections.ts";
import { YamlFile } from "../core/document.ts";
import { InputError, unknownName } from "../core/errors.ts";
import { locate, shippedNames } from "../core/shipped.ts";
import { readSource } from "../core/text.ts";
import type { Operator } from "../instruments/driver.ts";
import { barsEveryPass, requirementsOf } from "../run/coverage.ts";
import type { RequirementResult } from "../run/result.ts";
import { driftWarnings } from "../store/record.ts";
import { targetOf } from "../store/target.ts";
import { paced } from "./pace.ts";
import { Prompts } from "./prompts.ts";
import type { SerialPattern } from "./scanner.ts";
import { Tray } from "./tray.ts";

export interface StationOptions extends Pick<Request, "rig" | "set" | "seed" | "faults" | "operator" | "lot"> {
  /** With none, the shipped suites that the rig can run. */
  readonly suites: readonly string[];
  /** As `--tag` takes them. */
  readonly tag?: readonly string[] | undefined;
  readonly pattern?: SerialPattern | undefined;
  readonly runsFolder?: string | undefined;
  readonly db?: string | undefined;
  /** How many times faster than real time a virtual rig runs. By default, as fast as it can. */
  readonly speed?: number | undefined;
}

export interface Choice extends Pick<Request, "suite" | "set"> {
  readonly title: string;
  readonly warnings: readonly string[];
  /** The requirements that a run of this suite leaves out on this rig. */
  readonly gaps: readonly RequirementResult[];
  /** The suite is `complete`, and the rig does not waive all of `gaps`. */
  readonly cannotPass: boolean;
  /** The skipped tests that belong to no requirement, in words. */
  readonly untested: readonly string[];
  readonly specs: Measurements;
  /** How the bench had drifted when the station started. */
  readonly drifts: readonly string[];
}

export interface Setup {
  readonly options: StationOptions;
  readonly rig: Rig;
  readonly choices: readonly [Choice, ...Choice[]];
  /** On a virtual rig, that of the first run. Each later run takes the next, so that the boards of a lot differ. */
  readonly seed: number | undefined;
}

export interface Order extends Pick<Request, "operator" | "lot">, Pick<StationOptions, "tag"> {
  readonly tray: Tray;
  readonly choice: Choice;
  /** How many runs the station has made before this one. */
  readonly count: number;
}

function parametersOf(suite: string): string[] {
  return Object.keys(new YamlFile(readSource(locate("suite", suite))).get(["parameters"]) ?? {});
}

/** The shipped suites of the rig's own network if its name or a profile tells which that is, with inspection first. */
function shippedFor(rig: Rig): string[] {
  const hints = [rig.name, ...rig.receivers.map(({ profile }) => basename(profile.source.path))];
  const words = hints.flatMap((hint) => hint.split(/\W/));
  const all = shippedNames("suite").sort((a, b) => Number(b.endsWith("inspection")) - Number(a.endsWith("inspection")));
  const own = all.filter((name) => words.includes(name.split("/")[0] ?? ""));
  return own.length > 0 ? own : all;
}

/** Checks the rig and every suite now, so that a mistake shows before the first board does. */
export async function setUp(options: StationOptions): Promise<Setup> {
  targetOf(options.db);
  const { rig } = await loadRig(options.rig);
  forOption("--tag", () => withSerials(rig, parseTags(options.tag)));
  // A suite may use {serial}, which every board of a tray will have once it is scanned.
  const serials = Object.fromEntries(new Tray(rig).slots.map((name) => [name, name]));
  const isNamed = options.suites.length > 0;
  const suites = isNamed ? options.suites : shippedFor(rig);
  const settings = Object.entries(options.set ?? {});
  const known = unique(suites.flatMap(parametersOf));
  const stranger = settings.find(([name]) => !known.includes(name));
  if (stranger) throw new InputError(`--set: ${unknownName("parameter", stranger[0], known)}`);

  const choices: Choice[] = [];
  let seed: number | undefined;
  let refusal: unknown;
  for (const suite of suites) {
    const set = Object.fromEntries(settings.filter(([name]) => parametersOf(suite).includes(name)));
    try {
      const { plan, labels } = await prepareJob({ ...options, suite, set, serials }, new Prompts());
      const { gaps, warnings, skipped } = plan;
      const { name: title, measurements: specs, tests } = plan.suite;
      const cannotPass = barsEveryPass(plan.suite, gaps);
      const untested = skipped
        .filter(({ name }) => tests.some((test) => test.name === name && requirementsOf(test).length === 0))
        .map(({ name, reason }) => `${name}: ${reason}`);
      const drifts = await driftWarnings(rig, plan.suite, options.db);
      choices.push({ suite, set, title, specs, gaps, cannotPass, untested, drifts, warnings });
      seed = labels.seed;
    } catch (error) {
      if (isNamed || !(error instanceof InputError)) throw error;
      refusal ??= error;
    }
  }
  const [first, ...others] = choices;
  if (!first) throw refusal;
  return { options, rig, choices: [first, ...others], seed };
}

export async function carryOut(
  { options, seed }: Setup,
  { choice: { suite, set }, tray, count, tag, operator, lot }: Order,
  person: Operator,
  watching: Pick<JobOptions, "signal" | "observer">,
): Promise<JobOutcome> {
  const { rig, faults, speed, runsFolder, db } = options;
  const { tags, boardTags: typed = {} } = parseTags(tag);
  const boardTags = { ...typed };
  for (const [name, scanned] of Object.entries(tray.boardTags)) boardTags[name] = { ...typed[name], ...scanned };
  const labels = { operator, lot, tags, boardTags, serials: tray.serials, empty: tray.empty };
  const request = { ...labels, suite, set, rig, faults, seed: seed === undefined ? undefined : seed + count };
  const { environment, ...job } = await prepareJob(request, person);
  const clock = job.plan.rig.isSimulated && speed ? paced(environment.clock, speed) : environment.clock;
  return runJob({ ...job, environment: { ...environment, clock } }, { ...watching, runsFolder, db });
}
