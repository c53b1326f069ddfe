import { environmentFor } from "../../app/job.ts";
import { loadRig } from "../../app/load.ts";
import { quantityOption } from "../../config/options.ts";
import { unique } from "../../core/collections.ts";
import { RigError } from "../../core/errors.ts";
import { Terminal } from "../../reports/terminal.ts";
import { reasonOf } from "../../run/judge/conclude.ts";
import { lockRig } from "../../run/rig/lock.ts";
import type { SafeAct } from "../../run/rig/safe.ts";
import { withInstruments } from "../../run/session.ts";
import { terminalOperator } from "../operator.ts";
import { withSignals } from "../signals.ts";

const COMMANDED: Record<SafeAct["what"], string> = {
  "power off": "power off was commanded, and",
  "motion stopped": "the end of motion",
  "stimuli at rest": "the stimuli's rest was commanded, and",
  "attenuation at maximum": "full attenuation was commanded, and",
};

/** Only what was read back, or what a person confirmed, is called safe. */
function report(rig: string, acts: readonly SafeAct[]): string[] {
  if (acts.length === 0) return [`${rig} has nothing that can be switched or stopped.`];
  const blind = acts.filter(({ isConfirmed }) => !isConfirmed);
  const confirmed = unique(acts.map(({ what }) => what)).filter((what) => !blind.some((act) => act.what === what));
  if (blind.length === 0) return [`${rig} is safe: ${confirmed.join(", ")}.`];
  return [
    ...(confirmed.length > 0 ? [`${rig}: confirmed ${confirmed.join(", ")}.`] : []),
    ...unique(
      blind.map(
        ({ instrument, what }) =>
          `${rig}: ${COMMANDED[what]} is not confirmed, because ${instrument} cannot report its state.`,
      ),
    ),
  ];
}

export async function safe(options: { rig: string; wait?: string }): Promise<number> {
  const waitS = quantityOption("--wait", options.wait, "s");
  const { rig, catalog } = await loadRig(options.rig);
  const terminal = new Terminal(process.stdout);
  const environment = { ...(await environmentFor({ rig, catalog })), operator: terminalOperator(terminal) };
  const unlock = rig.isSimulated ? undefined : await lockRig(rig, { holder: "bsnbench safe", waitS });
  const log = Object.assign(() => {}, { now: () => environment.clock.now() });
  const acts: SafeAct[] = [];
  // A signal does not stop this command: it is what should happen after one.
  const ending = await withSignals(() =>
    withInstruments(rig, {
      environment,
      log,
      controller: new AbortController(),
      leftSafe: (done) => acts.push(...done),
    }),
  ).finally(unlock);
  if (ending.outcome !== "done") throw new RigError([reasonOf(ending), ending.unsafe].filter(Boolean).join("\n"));
  for (const line of report(rig.name, acts)) terminal.line(line);
  return 0;
}
