/** Decides which round comes next, and for which boards: the plan's own, their retries, and then any retests. */
import type { Rig, RigBoard } from "../config/rig.ts";
import { isRepeat } from "./judge/ledger.ts";
import type { Plan, Round } from "./plan.ts";
import { type Equipment, namesOf, RoundRunner } from "./rounds.ts";

/** Those of the boards that can be switched off while all the rest stay on. */
function switchable(rig: Rig, names: readonly string[]): RigBoard[] {
  const sharesSupply = (a: RigBoard, b: RigBoard): boolean =>
    a.power?.instrument === b.power?.instrument && a.power?.channel === b.power?.channel;
  return rig.boards.filter(
    (board) => board.power && rig.boards.every((other) => names.includes(other.name) || !sharesSupply(board, other)),
  );
}

/** The round without some boards. It judges none if too few are left for its test. */
function narrowed(round: Round, out: readonly string[]): Round {
  const { rig, tested, present } = round.scene;
  const off = switchable(rig, out);
  const left = present.filter((board) => !off.includes(board));
  const isTooFew = rig.boards.length - out.length < (round.test.needs.boards ?? 0);
  const judged = isTooFew ? [] : tested.filter(({ name }) => !out.includes(name));
  return { ...round, scene: { rig, tested: judged, present: left } };
}

/** Runs a plan's rounds, leaving out those that the journal already holds. */
export async function execute(plan: Plan, equipment: Equipment, onRound: (round: Round) => void): Promise<void> {
  const { wiring, judge, bench } = equipment;
  const { ledger } = judge;
  const runner = new RoundRunner(plan, equipment, onRound);

  const switchOffDropped = (): Promise<void> =>
    bench.power(
      switchable(plan.rig, [...ledger.dropped]).filter(({ node }) => judge.bench.powered(node)),
      false,
    );

  const retry = async (planned: Round): Promise<void> => {
    for (;;) {
      await switchOffDropped();
      const { boards, attempt } = ledger.dueAgain(planned.test);
      const round = narrowed(planned, [...ledger.dropped]);
      const tested = round.scene.tested.filter(({ name }) => boards.includes(name));
      if (tested.length === 0) return;
      await runner.run(planned, { ...round.scene, tested }, { attempt });
    }
  };

  for (const skip of plan.skipped) wiring.log({ type: "skip", ...skip });
  const chosen = plan.rounds.filter((round) => round.chosen);
  const done = judge.finished.filter((opening) => !isRepeat(opening)).length;
  const lastDone = chosen[done - 1];
  if (lastDone) await retry(lastDone);
  for (const planned of chosen.slice(done)) {
    const { test, scene } = narrowed(planned, [...ledger.dropped]);
    const leftOut = namesOf(planned.scene.tested.filter((board) => !scene.tested.includes(board)));
    await runner.run(planned, scene, { leftOut: leftOut.length > 0 ? leftOut : undefined });
    // An optional test is skipped when too few boards are left, as it is on a rig that has too few.
    if (test.optional && !ledger.tests.get(test.name)?.boards.length && leftOut.some((one) => !ledger.dropped.has(one)))
      wiring.log({ type: "skip", name: test.name, reason: `needs ${test.needs.boards} boards, and fewer are left` });
    await retry(planned);
  }

  const without = ledger.culprits();
  if (without.length === 0 || switchable(plan.rig, without).length < without.length) return;
  for (const planned of chosen) {
    const { scene } = narrowed(planned, [...new Set([...without, ...ledger.failedCritical()])]);
    const owed = ledger.owedIn(planned.test.name, without);
    if (scene.tested.some(({ name }) => owed.includes(name))) await runner.run(planned, scene, { without });
  }
}
