/** Brings the bench to the state that a round expects to find it in. */
import type { RigBoard } from "../config/rig.ts";
import type { Suite } from "../config/suite.ts";
import { sleep } from "../core/clock.ts";
import type { Round } from "./plan.ts";
import { Setup } from "./rig/setup.ts";
import { definitionOf, stepForAxis } from "./steps/index.ts";
import type { StepContext } from "./steps/step.ts";

/** Long enough off for a board to lose its state. */
const OFF_S = 0.5;

type Action = { name: string; args: unknown };

function actionsOf({ test }: Round): Action[] {
  const search = test.search ? [stepForAxis("attenuation", test.search.levelsDb[0] ?? 0)] : [];
  return [...search, ...test.sweep.map(({ name, values }) => stepForAxis(name, values.at(-1) ?? 0)), ...test.steps];
}

function fold(actions: readonly Action[], { scene }: Round, setup = new Setup()): Setup {
  for (const action of actions) definitionOf(action).leaves?.(action.args, scene, setup);
  return setup;
}

/**
 * A run starts from the safe state, in which no board could be heard. So what the suite has not yet set, and this round
 * does not set for itself, is made ready: attenuators go to 0 dB and its boards are switched on.
 */
function addDefaults(round: Round, setup: Setup): Setup {
  const actions = actionsOf(round);
  const added = new Setup();
  const leading = fold(
    actions.slice(
      0,
      actions.findIndex(({ name }) => name !== "attenuation" && name !== "angle"),
    ),
    round,
  );
  const { power: switched } = fold(actions, round);
  for (const path of round.scene.rig.instruments.flatMap(({ paths }) => paths)) {
    if (!setup.attenuation.has(path) && !leading.attenuation.has(path)) added.attenuation.set(path, 0);
  }
  const used = actions.flatMap((action) => definitionOf(action).uses?.(action.args, round.scene) ?? []);
  for (const board of [...round.scene.tested, ...used]) {
    if (board.power && !setup.power.has(board) && !switched.has(board)) added.power.set(board, true);
  }
  for (const [path, db] of added.attenuation) setup.attenuation.set(path, db);
  for (const [board, on] of added.power) setup.power.set(board, on);
  return added;
}

async function apply(setup: Setup, suite: Suite, { bench, wiring, judge, present }: StepContext): Promise<void> {
  for (const [path, db] of setup.attenuation) await bench.attenuate(path, db);
  if (Object.keys(setup.position).length > 0) await bench.move(setup.position);
  for (const { name, value, boards } of setup.stimuli.values()) await bench.stimulate(name, value, boards);
  const switching = (on: boolean): RigBoard[] =>
    present.filter((board) => setup.power.get(board) === on && judge.bench.powered(board.node) !== on);
  await bench.power(switching(false), false);
  const starting = switching(true);
  for (const board of starting) {
    await bench.power([board], true);
    await sleep(wiring.clock, board === starting.at(-1) ? suite.startupS : suite.staggerS, wiring.signal);
  }
}

/** A round that was left out may have restarted boards, to undo what the rounds before it did to them. */
async function switchOffAsIn(rounds: readonly Round[], { bench, wiring, judge, present }: StepContext): Promise<void> {
  const switches = rounds.flatMap((round) => actionsOf(round).map((action) => fold([action], round).power));
  const boards = present.filter(
    (board) => judge.bench.powered(board.node) && switches.some((power) => power.get(board) === false),
  );
  if (boards.length === 0) return;
  await bench.power(boards, false);
  await sleep(wiring.clock, OFF_S, wiring.signal);
}

/** A test that switches its boards on expects to find them off, in a retry as in its first attempt. */
async function switchOffForRetry(round: Round, setup: Setup, { bench, wiring, judge }: StepContext): Promise<void> {
  const switched = [...fold(actionsOf(round), round).power.keys()];
  const boards = switched.filter((board) => !setup.power.get(board) && judge.bench.powered(board.node));
  if (boards.length === 0) return;
  await bench.power(boards, false);
  await sleep(wiring.clock, OFF_S, wiring.signal);
}

/**
 * `earlier` are the rounds that come before this one in the suite, and `previous` has only just run. If that is the
 * last of them, the bench is as they left it. If not, as in a shard, a retest or a resumed run, their set-up is done again.
 */
export async function prepare(
  round: Round,
  { earlier, previous, suite }: { earlier: readonly Round[]; previous: Round | undefined; suite: Suite },
  context: StepContext,
): Promise<void> {
  const setup = new Setup();
  for (const before of earlier) {
    addDefaults(before, setup);
    fold(actionsOf(before), before, setup);
  }
  const added = addDefaults(round, setup);
  if (previous?.test === round.test && !earlier.includes(previous)) await switchOffForRetry(round, setup, context);
  else if (previous) await switchOffAsIn(earlier.slice(earlier.indexOf(previous) + 1), context);
  await apply(previous === earlier.at(-1) ? added : setup, suite, context);
}
