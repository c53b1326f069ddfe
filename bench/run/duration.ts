/** How long a test takes: at most, for good boards, and whether that is long enough ever to pass. */
import type { MeasurementSpec } from "../checks/check.ts";
import type { Limit } from "../config/limits.ts";
import { type Measuring, specOf } from "../config/measuring.ts";
import type { Rig } from "../config/rig.ts";
import type { Test } from "../config/suite.ts";
import { countPoints } from "../config/sweep.ts";
import { sum } from "../core/collections.ts";
import { compare } from "./judge/range.ts";
import { ruleFor } from "./judge/rule.ts";
import { recordingsOf } from "./needs.ts";
import type { Scene } from "./rig/scene.ts";
import { definitionOf, stepForAxis } from "./steps/index.ts";
import type { RecordArgs } from "./steps/record.ts";

/** A limit that takes longer than this to prove is taken never to be proven. */
const NEVER_S = 1e6;
/** Time stamps are taken to come this often, where no profile gives their rate. */
const USUAL_STAMPS_HZ = 1;

interface Limited {
  readonly name: string;
  readonly limit: Limit;
  readonly spec: MeasurementSpec;
  /** The rate of the records that it needs, if a profile gives it. */
  readonly rateHz: number | undefined;
}

function limitsOf(test: Test, rig: Rig): Limited[] {
  const layouts = rig.receivers.flatMap(({ profile }) => profile.layouts);
  return Object.entries({ ...test.limits, ...test.search?.limits }).map(([name, limit]) => {
    const spec = specOf(name, test.measuring.find(({ family }) => name in family.measurements) as Measuring, layouts);
    return { name, limit, spec, rateHz: layouts.find(({ kind }) => kind === spec.needs?.[0])?.rateHz };
  });
}

/** About the shortest recording, from `fromS` up, in which a board that shows these intervals passes. */
function secondsToPass(
  shows: NonNullable<MeasurementSpec["usual"]>,
  limit: Limit,
  { rateHz, sequential, fromS }: { rateHz: number; sequential: boolean; fromS: number },
): number {
  const rule = ruleFor(limit, { sequential, rateHz });
  let seconds = fromS;
  while (seconds < NEVER_S && compare(shows(Math.floor(seconds * rateHz), rateHz, rule), limit) !== "pass")
    seconds = Math.ceil(seconds * 1.05);
  return seconds;
}

/** Warns of each limit that even a perfect board could not pass in the time given. */
export function tooShort(test: Test, rig: Rig): string[] {
  const recordings = recordingsOf(test);
  const fromS = sum(recordings.map((args) => args.for));
  const sequential = recordings.some((args) => args.until);
  return limitsOf(test, rig).flatMap(({ name, limit, spec: { best }, rateHz }) => {
    if (!best || !rateHz || limit.confidence === null || fromS === 0) return [];
    const neededS = secondsToPass(best, limit, { rateHz, sequential, fromS });
    if (neededS === fromS) return [];
    const advice =
      neededS < NEVER_S
        ? `A perfect board needs about ${neededS} s.`
        : "No recording is long enough to prove this limit.";
    return [`${test.where("expect", name)}  ${fromS} s of recording is too short for ${name} ever to pass. ${advice}`];
  });
}

/** How long good boards keep a recording going that stops once it is decided. */
function usualRecordingS(args: RecordArgs, test: Test, rig: Rig): number {
  const fromS = Math.max(1, args.at_least);
  const needed = limitsOf(test, rig).map(({ limit, spec, rateHz = spec.usual && USUAL_STAMPS_HZ }) => {
    const shows = spec.usual ?? spec.best;
    return shows && rateHz ? secondsToPass(shows, limit, { rateHz, sequential: true, fromS }) : fromS;
  });
  return Math.min(args.for, args.usually ?? Math.max(fromS, ...needed));
}

/** The most time that one attempt at a round takes, and the time that it takes for good boards. */
export function durationOf(test: Test, scene: Scene): { seconds: number; usualS: number } {
  const secondsFor = (step: { name: string; args: unknown }): number =>
    definitionOf(step).seconds?.(step.args, scene) ?? 0;
  const points = test.search
    ? Math.ceil(Math.log2(test.search.levelsDb.length + 1)) + scene.tested.length
    : countPoints(test.sweep);
  const moves = test.sweep.map(
    (axis, index) => countPoints(test.sweep.slice(0, index + 1)) * secondsFor(stepForAxis(axis.name, 0)),
  );
  const seconds = points * sum(test.steps.map(secondsFor)) + sum(moves);
  const saved = recordingsOf(test).map((args) => (args.until ? args.for - usualRecordingS(args, test, scene.rig) : 0));
  return { seconds, usualS: seconds - points * sum(saved) };
}
