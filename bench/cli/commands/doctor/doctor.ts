import { environmentFor } from "../../../app/job.ts";
import { loadRig } from "../../../app/load.ts";
import { quantityOption } from "../../../config/options.ts";
import type { Rig } from "../../../config/rig.ts";
import { Terminal } from "../../../reports/terminal.ts";
import type { Environment } from "../../../run/rig/instruments.ts";
import { lockRig } from "../../../run/rig/lock.ts";
import { terminalOperator } from "../../operator.ts";
import { withSignals } from "../../signals.ts";
import { type Diagnosis, examineInstruments } from "./instruments.ts";
import { withBoardsOn } from "./power.ts";
import { examineReceivers } from "./receivers.ts";

const LISTEN_S = 3;
const BADGES = { ok: ["ok   ", "green"], open: ["note ", "yellow"], wrong: ["WRONG", "red"] } as const;

/** Without `power`, it sets no instrument. With it, the boards are switched on only if every instrument answers. */
export async function examineRig(
  rig: Rig,
  environment: Environment,
  options: { signal: AbortSignal; forS: number; power?: boolean | undefined; found(diagnosis: Diagnosis): void },
): Promise<void> {
  const { signal, forS, found } = options;
  const { diagnoses, muted } = await examineInstruments(rig, environment, { signal });
  diagnoses.forEach(found);
  if (options.power && diagnoses.every(({ state }) => state !== "wrong")) {
    return withBoardsOn(rig, environment, signal, async (opened, signal) =>
      (await examineReceivers(rig, environment, { signal, forS, muted: new Map(), opened })).forEach(found),
    );
  }
  if (options.power) found({ state: "open", text: "nothing was switched on, because an instrument does not work" });
  (await examineReceivers(rig, environment, { signal, forS, muted })).forEach(found);
}

export async function doctor(options: { rig: string; for?: string; power?: boolean; wait?: string }): Promise<number> {
  const waitS = quantityOption("--wait", options.wait, "s");
  const forS = quantityOption("--for", options.for, "s") ?? LISTEN_S;
  const { rig, catalog } = await loadRig(options.rig);
  const terminal = new Terminal(process.stdout);
  const environment = { ...(await environmentFor({ rig, catalog })), operator: terminalOperator(terminal) };
  let problems = 0;
  const found = ({ state, text }: Diagnosis): void => {
    if (state === "wrong") problems++;
    terminal.line(`${BADGES[state][0]}  ${text}`, BADGES[state][1]);
  };
  await withSignals(async (signal) => {
    const waiting = (message: string): void => terminal.line(`Waiting: ${message}`);
    const unlock = rig.isSimulated
      ? undefined
      : await lockRig(rig, { holder: "bsnbench doctor", waitS, signal, waiting });
    await examineRig(rig, environment, { signal, forS, power: options.power, found }).finally(unlock);
  });
  const verdict = problems === 0 ? "nothing wrong was found" : `${problems} problem${problems > 1 ? "s" : ""}`;
  terminal.line(`\n${rig.name}${rig.virtual ? " (a virtual rig)" : ""}: ${verdict}.`, "bold");
  return problems > 0 ? 3 : 0;
}
