import type { RigReceiver } from "../../config/rig.ts";
import type { Test } from "../../config/suite.ts";
import { RigError } from "../../core/errors.ts";
import type { Judge } from "../judge/judge.ts";
import type { Heard } from "../judge/reception.ts";
import type { Bench } from "./bench.ts";
import type { Wiring } from "./instruments.ts";
import { Receiver } from "./receiver.ts";

/** The boards are off when the ports are first opened, so a port that is missing may be a board's own. */
function advised(error: unknown, { boards: [board, other] }: RigReceiver): unknown {
  if (!(error instanceof RigError) || !error.message.includes("there is no such port")) return error;
  const key = other === undefined ? `powered_by: ${board}` : "powered_by";
  const advice = `If the port comes and goes with a board's power, give the receiver "${key}".`;
  return new RigError(error.message.replace(/(?<=plugged in\?)|$/, () => ` ${advice}`));
}

/** Gives the bench its receivers, and waits until each is ready. A board's own port is left until the board is on. */
export async function listen(
  tests: readonly Test[],
  judge: Judge,
  { wiring, bench }: { wiring: Wiring; bench: Bench },
): Promise<void> {
  const { rig, answers, receivers } = bench;
  answers.isWanted = tests.some(({ steps }) => steps.some(({ name }) => name === "wait_for"));
  if (answers.isWanted) judge.watchers.add((record) => answers.addRecord(record));
  for (const config of rig.receivers) {
    const receiver = new Receiver(config, judge.reception.heard.get(config.name) as Heard, wiring);
    receiver.watchers.add((bytes) => answers.addBytes(config.name, bytes));
    receivers.push(receiver);
  }
  // What a board with no switch says as its port opens may be the start of its boot, so that is not drained.
  const hearsSwitched = ({ boards }: RigReceiver): boolean =>
    rig.boards.some(({ name, power }) => power && boards.includes(name));
  const open = async (receiver: Receiver): Promise<void> => {
    const { name: port, poweredBy } = receiver.config;
    if (poweredBy !== undefined) return;
    if (!hearsSwitched(receiver.config)) return receiver.open("alive");
    wiring.log({ type: "drain", port, on: true });
    await receiver.open("drained").catch((error) => Promise.reject(advised(error, receiver.config)));
  };
  await Promise.all(receivers.map((receiver) => open(receiver).catch(wiring.fail)));
  wiring.signal.throwIfAborted();
  for (const { name: port } of rig.receivers.filter((config) => !config.poweredBy && hearsSwitched(config))) {
    wiring.log({ type: "drain", port, on: false });
    answers.forgetText(port);
  }
}
