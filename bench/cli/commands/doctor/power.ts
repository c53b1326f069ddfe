import type { Rig } from "../../../config/rig.ts";
import { Aborted, RigError } from "../../../core/errors.ts";
import type { Log } from "../../../run/journal/entries.ts";
import { reasonOf } from "../../../run/judge/conclude.ts";
import type { Environment } from "../../../run/rig/instruments.ts";
import { withInstruments } from "../../../run/session.ts";

/** For work on a rig that keeps no journal. */
export function unlogged({ clock }: Environment, see: (entry: Parameters<Log>[0]) => void = () => {}): Log {
  return Object.assign(see, { now: () => clock.now() });
}

/** Sets every attenuator to 0 dB, waits for `whileOff`, and switches the boards on. */
export type SwitchOn = (whileOff?: () => Promise<void>) => Promise<void>;

/** What `--power` does: `work` calls `switchOn` once it is listening, and the rig is made safe however it ends. */
export async function withBoardsOn(
  rig: Rig,
  environment: Environment,
  signal: AbortSignal,
  work: (switchOn: SwitchOn, signal: AbortSignal) => Promise<void>,
): Promise<void> {
  signal.throwIfAborted();
  const controller = new AbortController();
  signal.addEventListener("abort", () => controller.abort(signal.reason));
  const ending = await withInstruments(rig, { environment, log: unlogged(environment), controller }, ({ bench }) =>
    work(async (whileOff) => {
      for (const path of rig.instruments.flatMap(({ paths }) => paths)) await bench.attenuate(path, 0);
      await whileOff?.();
      await bench.power(rig.boards, true);
    }, controller.signal),
  );
  if (ending.outcome === "done") return;
  if (ending.outcome === "aborted" && !ending.unsafe) throw new Aborted(ending.signal as NodeJS.Signals);
  throw new RigError([reasonOf(ending), ending.unsafe].filter(Boolean).join("\n"));
}
