import { environmentFor } from "../../app/job.ts";
import { loadRig } from "../../app/load.ts";
import { quantityOption } from "../../config/options.ts";
import { RigError } from "../../core/errors.ts";
import type { Offer } from "../../instruments/driver.ts";
import { Terminal } from "../../reports/terminal.ts";
import { reasonOf } from "../../run/judge/conclude.ts";
import { lockRig } from "../../run/rig/lock.ts";
import { withInstruments } from "../../run/session.ts";
import { terminalOperator } from "../operator.ts";
import { withSignals } from "../signals.ts";

const ACTS = {
  power: "power off",
  turntable: "motion stopped",
  stimulus: "stimuli at rest",
  attenuator: "attenuation at maximum",
};

export async function safe(options: { rig: string; wait?: string }): Promise<number> {
  const waitS = quantityOption("--wait", options.wait, "s");
  const { rig, catalog } = await loadRig(options.rig);
  const terminal = new Terminal(process.stdout);
  const environment = { ...(await environmentFor({ rig, catalog })), operator: terminalOperator(terminal) };
  const unlock = rig.isSimulated ? undefined : await lockRig(rig, { holder: "bsnbench safe", waitS });
  const log = Object.assign(() => {}, { now: () => environment.clock.now() });
  // A signal does not stop this command: it is what should happen after one.
  const ending = await withSignals(() =>
    withInstruments(rig, { environment, log, controller: new AbortController() }),
  ).finally(unlock);
  if (ending.outcome !== "done") throw new RigError([reasonOf(ending), ending.unsafe].filter(Boolean).join("\n"));
  const done = Object.entries(ACTS).filter(([offer]) =>
    rig.instruments.some(({ offers }) => offers.includes(offer as Offer)),
  );
  terminal.line(
    done.length > 0
      ? `${rig.name} is safe: ${done.map(([, act]) => act).join(", ")}.`
      : `${rig.name} has no instruments, so nothing was switched.`,
  );
  return 0;
}
