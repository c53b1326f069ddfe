import { dirname } from "node:path";
import type { RigBoard } from "../config/rig.ts";
import { RigError } from "../core/errors.ts";
import type { Point } from "../core/events.ts";
import type { Opening } from "./journal/entries.ts";
import type { RoundJudge } from "./judge/round.ts";
import type { Plan, Round } from "./plan.ts";
import { nextPoint } from "./points.ts";
import { prepare } from "./prepare.ts";
import type { Scene } from "./rig/scene.ts";
import { definitionOf, stepForAxis } from "./steps/index.ts";
import type { StepContext } from "./steps/step.ts";

export type Equipment = Pick<StepContext, "wiring" | "bench" | "receivers" | "judge">;

export const namesOf = (boards: readonly RigBoard[]): string[] => boards.map(({ name }) => name);

/** Takes a test's steps at each of its points that the journal does not yet hold. */
async function takePoints({ test }: Round, context: StepContext): Promise<void> {
  const { wiring, judge, bench, rig, tested } = context;
  let last: Point = {};
  const advance = (): ReturnType<typeof nextPoint> => nextPoint(test, tested, judge.round as RoundJudge);
  for (let next = advance(); next; next = advance()) {
    const { point, awaited } = next;
    wiring.log({ type: "point", point });
    // An axis is set only when it changes, unless a step may have moved it.
    const changed = Object.entries(point).filter(
      ([name, value]) => value !== last[name] || test.steps.some((step) => step.name === stepForAxis(name, value).name),
    );
    for (const step of [...changed.map(([name, value]) => stepForAxis(name, value)), ...test.steps]) {
      wiring.signal.throwIfAborted();
      await definitionOf(step).run(step.args, { ...context, awaited });
    }
    wiring.signal.throwIfAborted();
    wiring.log({ type: "point-end" });
    if (judge.crossChecks.fault) throw new RigError(judge.crossChecks.fault);
    bench.answers.forget(rig.boards);
    last = point;
  }
  // A search ends wherever the link broke, which is no place to start the next test from.
  if (test.search) {
    const back = stepForAxis("attenuation", test.search.levelsDb[0] ?? 0);
    await definitionOf(back).run(back.args, context);
  }
}

/** Carries out one round at a time, and remembers how the last one left the bench. */
export class RoundRunner {
  readonly #plan: Plan;
  readonly #equipment: Equipment;
  readonly #onRound: (round: Round) => void;
  #previous: Round | undefined;

  constructor(plan: Plan, equipment: Equipment, onRound: (round: Round) => void) {
    this.#plan = plan;
    this.#equipment = equipment;
    this.#onRound = onRound;
  }

  /** Runs one of the plan's rounds for the boards of `scene`. A round that judges no board is only journalled. */
  async run(planned: Round, scene: Scene, kind: Omit<Opening, "name" | "boards">): Promise<void> {
    const { suite, rounds, rig } = this.#plan;
    const { wiring, judge, bench } = this.#equipment;
    const round = { ...planned, scene };
    const isResumed = judge.round !== undefined;
    this.#onRound(round);
    if (!isResumed) wiring.log({ type: "test", name: round.test.name, boards: namesOf(scene.tested), ...kind });
    if (scene.tested.length > 0) {
      const context = { ...this.#equipment, ...scene, folder: dirname(suite.source.path), awaited: scene.tested };
      const before = rounds.slice(0, rounds.indexOf(planned));
      if (kind.without) await bench.power(rig.boards, false);
      const previous = kind.without ? undefined : this.#previous;
      await prepare(round, { earlier: isResumed ? [...before, round] : before, previous, suite }, context);
      await takePoints(round, context);
      this.#previous = kind.without ? undefined : planned;
    }
    wiring.log({ type: "test-end" });
  }
}
