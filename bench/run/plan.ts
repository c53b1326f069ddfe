/** All that can be known about a run before any hardware is touched. */
import { fitFullTurn } from "../config/full-turn.ts";
import type { Rig } from "../config/rig.ts";
import type { Suite, Test } from "../config/suite.ts";
import { sum, unique } from "../core/collections.ts";
import { InputError, unknownName } from "../core/errors.ts";
import { gapsIn, requirementsOf } from "./coverage.ts";
import { durationOf, tooShort } from "./duration.ts";
import type { Shard } from "./journal/entries.ts";
import { lackOf, tryChecks } from "./needs.ts";
import type { RequirementResult } from "./result.ts";
import { type Scene, scenesOf } from "./rig/scene.ts";

/** One go through a test, for all its boards or, with `each`, for one of them. */
export interface Round {
  readonly test: Test;
  readonly scene: Scene;
  /** The most time that one attempt takes, and the time that it takes for good boards. */
  readonly seconds: number;
  readonly usualS: number;
  /** `--only` and `--shard` leave it in. */
  readonly chosen: boolean;
}

export interface Plan {
  readonly suite: Suite;
  readonly rig: Rig;
  /** Rounds that were not chosen are here too, because later tests inherit their set-up. */
  readonly rounds: readonly Round[];
  readonly skipped: readonly { name: string; reason: string }[];
  /** The requirements of the skipped tests. */
  readonly gaps: readonly RequirementResult[];
  readonly selected: readonly string[] | undefined;
  readonly only: readonly string[] | undefined;
  readonly shard: Shard | undefined;
  /** The most time that the run takes, with every retry, and the time that it takes for good boards. */
  readonly seconds: number;
  readonly usualS: number;
  readonly warnings: readonly string[];
}

export interface PlanOptions {
  readonly only?: readonly string[] | undefined;
  readonly shard?: Shard | undefined;
  /** Someone is there to answer prompts. */
  readonly attended?: boolean | undefined;
}

/** The test as this rig's positioner can run it, and a warning for any part of a full turn that it cannot reach. */
function fitToRig(test: Test, rig: Rig): { test: Test; blind: string[] } {
  const table = rig.instruments.find(({ offers }) => offers.includes("turntable"));
  if (!table) return { test, blind: [] };
  const axes = test.sweep.map((axis) => fitFullTurn(axis, table.travel.angle));
  return {
    test: { ...test, sweep: axes.map(({ axis }) => axis) },
    blind: axes
      .filter(({ blindDeg }) => blindDeg > 0)
      .map(
        ({ axis, blindDeg }) => `${axis.where}  the travel of ${table.name} leaves out ${blindDeg} deg of this turn`,
      ),
  };
}

function choose(suite: Suite, { only, shard }: PlanOptions): readonly Test[] {
  const wordsOf = ({ name, id, tags, limits }: Test): string[] =>
    [name, id, ...tags, ...Object.values(limits).map((limit) => limit.id)].filter((word) => word !== undefined);
  const known = unique(suite.tests.flatMap(wordsOf));
  const stranger = only?.find((word) => !known.includes(word));
  if (stranger !== undefined) throw new InputError(`--only: ${unknownName("test, ID or tag", stranger, known)}`);
  const wanted = suite.tests.filter((test) => !only || wordsOf(test).some((word) => only.includes(word)));
  if (shard && shard.count > wanted.length)
    throw new InputError(`--shard: ${shard.count} shards need as many tests, and there are ${wanted.length}`);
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
  const rounds: Round[] = [];
  const skipped: Plan["skipped"][number][] = [];
  const warnings: string[] = [];
  for (const written of suite.tests) {
    const isChosen = chosen.includes(written);
    const { test, blind } = fitToRig(written, rig);
    const lack = lackOf(test, suite, rig, options.attended === true);
    const ids = requirementsOf(test);
    const isWaived = ids.length > 0 && ids.every((id) => Object.hasOwn(rig.waive, id));
    if (lack && isChosen && !test.optional && !isWaived) {
      throw new InputError(
        `${lack.where}  "${test.name}" needs ${lack.what}, which the rig ${rig.name} lacks. To skip it there, add "optional: true".`,
      );
    }
    if (lack && isChosen) skipped.push({ name: test.name, reason: `needs ${lack.what}` });
    if (lack) continue;
    tryChecks(test, rig);
    if (isChosen) warnings.push(...blind, ...tooShort(test, rig));
    rounds.push(...scenesOf(test, rig).map((scene) => ({ test, scene, ...durationOf(test, scene), chosen: isChosen })));
  }
  const seconds = sum(rounds.map((round) => (round.chosen ? round.seconds * (1 + round.test.retries) : 0)));
  const usualS = sum(rounds.map((round) => (round.chosen ? round.usualS : 0)));
  const selected = chosen.length < suite.tests.length ? chosen.map(({ name }) => name) : undefined;
  const gaps = gapsIn(suite, skipped, rig.waive);
  const { only, shard } = options;
  return { suite, rig, rounds, skipped, gaps, selected, only, shard, seconds, usualS, warnings };
}
