/** All that can be known about a run before any hardware is touched. */
import { dirname } from "node:path";
import { BenchState } from "../checks/bench-state.ts";
import type { Rig, RigBoard } from "../config/rig.ts";
import type { Step, Suite, Test } from "../config/suite.ts";
import { countPoints } from "../config/sweep.ts";
import { sum, unique } from "../core/collections.ts";
import { InputError, pick, unknownName } from "../core/errors.ts";
import type { Shard } from "./journal/entries.ts";
import { compare } from "./judge/verdict.ts";
import type { Scene } from "./rig/scene.ts";
import { definitionOf, stepForAxis } from "./steps/index.ts";
import type { RecordArgs } from "./steps/record.ts";

/** One go through a test, for all its boards or, with `each`, for one of them. */
export interface Pass {
  readonly test: Test;
  readonly scene: Scene;
  /** The most time that it takes. */
  readonly seconds: number;
  /** `--only` and `--shard` leave it in. */
  readonly chosen: boolean;
}

export interface Plan {
  readonly suite: Suite;
  readonly rig: Rig;
  /** Those not chosen are here too, because later tests inherit their set-up. */
  readonly passes: readonly Pass[];
  readonly skipped: readonly { name: string; reason: string }[];
  readonly selected: readonly string[] | undefined;
  readonly only: readonly string[] | undefined;
  readonly shard: Shard | undefined;
  readonly seconds: number;
  readonly warnings: readonly string[];
}

export interface PlanOptions {
  readonly only?: readonly string[] | undefined;
  readonly shard?: Shard | undefined;
  /** Someone is there to answer prompts. */
  readonly attended?: boolean | undefined;
}

function located<T>(where: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${where}  ${error.message}`) : error;
  }
}

function scenesOf(test: Test, rig: Rig): Scene[] {
  const byName = Object.fromEntries(rig.boards.map((board) => [board.name, board]));
  const { boards = { first: rig.boards.length } } = test;
  const tested: RigBoard[] =
    "first" in boards
      ? rig.boards.slice(0, boards.first)
      : boards.map((name) => located(test.where("boards"), () => pick("board", name, byName)));
  return (test.each ? tested.map((board) => [board]) : [tested]).map((group) => ({
    rig,
    tested: group,
    present: rig.boards,
  }));
}

/** The test's steps, and a step for each end of each axis that it sweeps. */
function everyStep(test: Test): Step[] {
  const search = test.search
    ? [{ name: "attenuation", values: test.search.levelsDb, where: test.where("search") }]
    : [];
  const sweeping = [...test.sweep, ...search].flatMap(({ name, values, where }) => {
    const sorted = values.toSorted((a, b) => Number(a) - Number(b));
    return unique([sorted[0], sorted.at(-1)]).map((value) => ({
      ...stepForAxis(name, value as number | string),
      where,
    }));
  });
  return [...sweeping, ...test.steps];
}

function recordingsOf(test: Test): RecordArgs[] {
  return test.steps.filter((step) => step.name === "record").map((step) => step.args as RecordArgs);
}

function lackOf(
  test: Test,
  scenes: readonly Scene[],
  suite: Suite,
  options: PlanOptions,
): { where: string; what: string } | undefined {
  const { rig } = scenes[0] as Scene;
  for (const [what, has] of Object.entries({ boards: rig.boards.length, receivers: rig.receivers.length })) {
    const needed = test.needs[what as keyof Test["needs"]] ?? 0;
    if (has < needed) return { where: test.where("needs", what), what: `${needed} ${what}` };
  }
  for (const step of everyStep(test)) {
    const definition = definitionOf(step);
    if (definition.attended && !options.attended) return { where: step.where, what: "an operator at a terminal" };
    for (const scene of scenes) {
      const what = located(step.where, () => definition.lacks?.(step.args, scene, dirname(suite.source.path)));
      if (what) return { where: step.where, what };
    }
  }
  const layouts = rig.receivers.flatMap(({ profile }) => profile.layouts);
  for (const name of Object.keys({ ...test.limits, ...test.search?.limits })) {
    const { needs: [kind, ...fields] = [], meter } = pick("measurement", name, suite.measurements);
    const where = test.where("expect", name);
    if (meter && !recordingsOf(test).some(({ read }) => read.includes(meter))) {
      throw new InputError(`${where}  ${name} needs "read: ${meter}" in a record step`);
    }
    if (
      kind &&
      !layouts.some((layout) => layout.kind === kind && fields.every((field) => layout.fields.includes(field)))
    ) {
      return {
        where,
        what: `a profile with ${kind} records${fields.length > 0 ? ` that hold ${fields.join(" and ")}` : ""}, for ${name}`,
      };
    }
  }
  return undefined;
}

/** A check that refuses its settings should do so now. */
function tryChecks(test: Test, rig: Rig): void {
  const layouts = rig.receivers.flatMap(({ profile }) => profile.layouts);
  for (const { family, settings } of test.measuring) {
    const context = { live: true, latencyS: 0, layouts, boards: rig.boards, bench: new BenchState(), settings };
    located(test.where("with", family.name), () => family.start(context));
  }
}

function secondsOf(test: Test, scene: Scene): number {
  const secondsFor = (step: { name: string; args: unknown }): number =>
    definitionOf(step).seconds?.(step.args, scene) ?? 0;
  const points = test.search
    ? Math.ceil(Math.log2(test.search.levelsDb.length + 1)) + scene.tested.length
    : countPoints(test.sweep);
  const moves = test.sweep.map(
    (axis, index) => countPoints(test.sweep.slice(0, index + 1)) * secondsFor(stepForAxis(axis.name, 0)),
  );
  return points * sum(test.steps.map(secondsFor)) + sum(moves);
}

/** Limits that even a perfect board could not pass in the time given. */
function tooShort(test: Test, suite: Suite, rig: Rig): string[] {
  const recordings = recordingsOf(test);
  const seconds = sum(recordings.map((args) => args.for));
  const sequential = recordings.some((args) => args.until);
  return Object.entries({ ...test.limits, ...test.search?.limits }).flatMap(([name, limit]) => {
    const { needs, best } = pick("measurement", name, suite.measurements);
    const rateHz = rig.receivers
      .flatMap(({ profile }) => profile.layouts)
      .find(({ kind }) => kind === needs?.[0])?.rateHz;
    const { confidence, burst } = limit;
    if (!best || !rateHz || confidence === null) return [];
    const canPass = (s: number): boolean =>
      compare(best(Math.floor(s * rateHz), rateHz, { confidence, sequential, burst }), limit) === "pass";
    if (canPass(seconds)) return [];
    let neededS = seconds;
    while (neededS < 1e6 && !canPass(neededS)) neededS = Math.ceil(neededS * 1.05);
    const advice =
      neededS < 1e6 ? `A perfect board needs about ${neededS} s.` : "No recording is long enough to prove this limit.";
    return [
      `${test.where("expect", name)}  ${seconds} s of recording is too short for ${name} ever to pass. ${advice}`,
    ];
  });
}

function choose(suite: Suite, { only, shard }: PlanOptions): readonly Test[] {
  const wordsOf = ({ name, id, tags, limits }: Test): string[] =>
    [name, id, ...tags, ...Object.values(limits).map((limit) => limit.id)].filter((word) => word !== undefined);
  const known = unique(suite.tests.flatMap(wordsOf));
  const stranger = only?.find((word) => !known.includes(word));
  if (stranger !== undefined) throw new InputError(`--only: ${unknownName("test, ID or tag", stranger, known)}`);
  const wanted = suite.tests.filter((test) => !only || wordsOf(test).some((word) => only.includes(word)));
  if (shard && shard.count > wanted.length)
    throw new InputError(`--shard: ${shard.count} shards is more than the ${wanted.length} tests`);
  return wanted.filter((_, index) => !shard || index % shard.count === shard.index - 1);
}

/** Throws an InputError if the rig cannot do what a test that is not optional asks. */
export function makePlan(suite: Suite, rig: Rig, options: PlanOptions = {}): Plan {
  const manual = rig.instruments.find(({ driver }) => driver.attended);
  if (manual && !options.attended) {
    throw rig.file.error(
      ["instruments", manual.name],
      `${manual.name} is worked by hand, and there is no terminal to prompt at`,
      "key",
    );
  }
  const chosen = choose(suite, options);
  const passes: Pass[] = [];
  const skipped: Plan["skipped"][number][] = [];
  const warnings: string[] = [];
  for (const test of suite.tests) {
    const isChosen = chosen.includes(test);
    const scenes = scenesOf(test, rig);
    const lack = lackOf(test, scenes, suite, options);
    if (lack && isChosen && !test.optional) {
      throw new InputError(
        `${lack.where}  "${test.name}" needs ${lack.what}, which the rig ${rig.name} lacks. To skip it there, add "optional: true".`,
      );
    }
    if (lack && isChosen) skipped.push({ name: test.name, reason: `needs ${lack.what}` });
    if (lack) continue;
    tryChecks(test, rig);
    if (isChosen) warnings.push(...tooShort(test, suite, rig));
    passes.push(...scenes.map((scene) => ({ test, scene, seconds: secondsOf(test, scene), chosen: isChosen })));
  }
  const seconds = sum(passes.map((pass) => (pass.chosen ? pass.seconds : 0)));
  const selected = chosen.length < suite.tests.length ? chosen.map(({ name }) => name) : undefined;
  return { suite, rig, passes, skipped, selected, only: options.only, shard: options.shard, seconds, warnings };
}
