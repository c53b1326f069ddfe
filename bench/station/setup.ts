/** What a station may run. It is all settled on the command line, so nothing typed at the station is ever a path. */
import { basename } from "node:path";
import { type JobOptions, type JobOutcome, prepareJob, type Request, runJob } from "../app/job.ts";
import { loadRig } from "../app/load.ts";
import type { Rig } from "../config/rig.ts";
import { unique } from "../core/collections.ts";
import { YamlFile } from "../core/document.ts";
import { InputError, unknownName } from "../core/errors.ts";
import { locate, shippedNames } from "../core/shipped.ts";
import { readSource } from "../core/text.ts";
import type { Operator } from "../instruments/driver.ts";
import { targetOf } from "../store/target.ts";
import { paced } from "./pace.ts";
import { Prompts } from "./prompts.ts";
import type { SerialPattern } from "./tray.ts";

export interface StationOptions extends Pick<Request, "rig" | "set" | "seed" | "faults" | "operator" | "lot"> {
  /** With none, the shipped suites that the rig can run. */
  readonly suites: readonly string[];
  readonly pattern?: SerialPattern | undefined;
  readonly runsFolder?: string | undefined;
  readonly db?: string | undefined;
  /** How many times faster than real time a virtual rig runs. By default, as fast as it can. */
  readonly speed?: number | undefined;
}

export interface Choice extends Pick<Request, "suite" | "set"> {
  readonly title: string;
  readonly warnings: readonly string[];
}

export interface Setup {
  readonly options: StationOptions;
  readonly rig: Rig;
  readonly choices: readonly [Choice, ...Choice[]];
  /** On a virtual rig, that of the first run. Each later run takes the next, so that the boards of a lot differ. */
  readonly seed: number | undefined;
}

export interface Order extends Pick<Request, "serials" | "operator" | "lot"> {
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
      const { plan, labels } = await prepareJob({ ...options, suite, set }, new Prompts());
      choices.push({ suite, set, title: plan.suite.name, warnings: plan.warnings });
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
  { choice, count, ...labels }: Order,
  person: Operator,
  watching: Pick<JobOptions, "signal" | "observer">,
): Promise<JobOutcome> {
  const { rig, faults, speed, runsFolder, db } = options;
  const request = { ...choice, ...labels, rig, faults, seed: seed === undefined ? undefined : seed + count };
  const { environment, ...job } = await prepareJob(request, person);
  const clock = job.plan.rig.isSimulated && speed ? paced(environment.clock, speed) : environment.clock;
  return runJob({ ...job, environment: { ...environment, clock } }, { ...watching, runsFolder, db });
}
