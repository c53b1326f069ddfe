import { dirname } from "node:path";
import type { RigBoard } from "../config/rig.ts";
import { RigError } from "../core/errors.ts";
import type { Point } from "../core/events.ts";
import type { RoundJudge } from "./judge/round.ts";
import type { Plan, Round } from "./plan.ts";
import { nextPoint } from "./points.ts";
import { prepare } from "./prepare.ts";
import { definitionOf, stepForAxis } from "./steps/index.ts";
import type { StepContext } from "./steps/step.ts";

export type Equipment = Pick<StepContext, "wiring" | "bench" | "receivers" | "judge">;

const namesOf = (boards: readonly RigBoard[]): string[] => boards.map(({ name }) => name);

/** Runs a plan's rounds, leaving out those that the journal already holds, and then any retests. */
export async function execute(plan: Plan, equipment: Equipment, onRound: (round: Round) => void): Promise<void> {
  const { wiring, judge, bench } = equipment;
  let previous: Round | undefined;

  const runRound = async (planned: Round, without?: readonly RigBoard[]): Promise<void> => {
    const keep = (boards: readonly RigBoard[]): RigBoard[] => boards.filter((board) => !without?.includes(board));
    const scene = { rig: plan.rig, tested: keep(planned.scene.tested), present: keep(planned.scene.present) };
    const round = { ...planned, scene };
    const { test } = round;
    const context: StepContext = {
      ...equipment,
      ...scene,
      folder: dirname(plan.suite.source.path),
      awaited: scene.tested,
    };
    const earlier = plan.rounds.slice(0, plan.rounds.indexOf(planned));
    const isResumed = judge.round !== undefined;
    onRound(round);
    if (!isResumed)
      wiring.log({
        type: "test",
        name: test.name,
        boards: namesOf(scene.tested),
        without: without && namesOf(without),
      });
    if (without) {
      await bench.power(plan.rig.boards, false);
      previous = undefined;
    }
    await prepare(round, { earlier: isResumed ? [...earlier, round] : earlier, previous, suite: plan.suite }, context);

    let last: Point = {};
    const advance = (): ReturnType<typeof nextPoint> => nextPoint(test, scene.tested, judge.round as RoundJudge);
    for (let next = advance(); next; next = advance()) {
      const { point, awaited } = next;
      wiring.log({ type: "point", point });
      // An axis is set only when it changes, unless a step may have moved it.
      const changed = Object.entries(point).filter(
        ([name, value]) =>
          value !== last[name] || test.steps.some((step) => step.name === stepForAxis(name, value).name),
      );
      for (const step of [...changed.map(([name, value]) => stepForAxis(name, value)), ...test.steps]) {
        wiring.signal.throwIfAborted();
        await definitionOf(step).run(step.args, { ...context, awaited });
      }
      wiring.signal.throwIfAborted();
      wiring.log({ type: "point-end" });
      if (judge.crossChecks.fault) throw new RigError(judge.crossChecks.fault);
      bench.answers.forget(plan.rig.boards);
      last = point;
    }
    // A search ends wherever the link broke, which is no place to start the next test from.
    if (test.search) {
      const back = stepForAxis("attenuation", test.search.levelsDb[0] ?? 0);
      await definitionOf(back).run(back.args, context);
    }
    wiring.log({ type: "test-end" });
    previous = without ? undefined : planned;
  };

  for (const skip of plan.skipped) wiring.log({ type: "skip", ...skip });
  const chosen = plan.rounds.filter((round) => round.chosen);
  for (const round of chosen.slice(judge.finished.filter(({ without }) => !without).length)) await runRound(round);

  const culprits = judge.ledger.culprits();
  const without = plan.rig.boards.filter(({ name }) => culprits.includes(name));
  const sharesSupply = (a: RigBoard, b: RigBoard): boolean =>
    a.power?.instrument === b.power?.instrument && a.power?.channel === b.power?.channel;
  const canIsolate = without.every(
    (culprit) =>
      culprit.power && plan.rig.boards.every((other) => without.includes(other) || !sharesSupply(culprit, other)),
  );
  if (without.length === 0 || !canIsolate) return;
  for (const round of chosen) {
    const victims = judge.ledger.victimsIn(round.test.name, culprits);
    if (round.scene.tested.some(({ name }) => victims.includes(name))) await runRound(round, without);
  }
}
