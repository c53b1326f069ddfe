/** The safe state, the same for every driver: power off, motion stopped, stimuli at rest, attenuation at maximum. */
import type { RigInstrument } from "../../config/instrument.ts";
import { messageOf } from "../../core/errors.ts";
import type { Bench } from "./bench.ts";
import type { Connected, Instruments, Wiring } from "./instruments.ts";
import { heeding } from "./patience.ts";

/** One part of an instrument's safe state that was commanded without an error. */
export interface SafeAct {
  readonly instrument: string;
  readonly what: "power off" | "motion stopped" | "stimuli at rest" | "attenuation at maximum";
  /** The device read it back, or a person said so. */
  readonly isConfirmed: boolean;
}

export interface Safety {
  readonly acts: readonly SafeAct[];
  /** The first thing that went wrong, in words that name the instrument. */
  readonly problem?: string | undefined;
}

interface Act {
  readonly what: SafeAct["what"];
  run(): Promise<void>;
  canConfirm(instrument: Connected): boolean;
}

/** The acts that leave one instrument safe, the most urgent first. None of them starts a motion. */
export function actsFor(bench: Bench, { name, offers, paths, stimuli, driver }: RigInstrument): Act[] {
  const { boards } = bench.rig;
  const fed = boards.filter((board) => board.power?.instrument === name);
  const onePerChannel = fed.filter(
    (board) => fed.find((other) => other.power?.channel === board.power?.channel) === board,
  );
  const isAttended = driver.attended === true;
  const stop: Act = {
    what: "motion stopped",
    run: () => bench.stop(name),
    canConfirm: ({ use }) => !use("turntable").isBlind,
  };
  return [
    ...onePerChannel.map(
      (board): Act => ({
        what: "power off",
        run: () => bench.power([board], false),
        canConfirm: ({ use }) => isAttended || use("power").read !== undefined,
      }),
    ),
    ...(offers.includes("turntable") ? [stop] : []),
    ...Object.entries(stimuli).map(
      ([stimulus, value]): Act => ({
        what: "stimuli at rest",
        run: () => bench.stimulate(stimulus, value, boards),
        canConfirm: ({ use }) => isAttended || use("stimulus").read !== undefined,
      }),
    ),
    ...paths.map(
      (path): Act => ({
        what: "attenuation at maximum",
        run: () => bench.attenuate(path, "max"),
        canConfirm: ({ use }) => !use("attenuator").isBlind,
      }),
    ),
  ];
}

export function naming(name: string, error: unknown): string {
  const message = messageOf(error);
  return message.includes(name) ? message : `${name}: ${message}`;
}

/** Makes one connected instrument safe. Each act is tried even if the one before it failed. */
export async function makeSafe(
  config: RigInstrument,
  { bench, instruments, wiring }: { bench: Bench; instruments: Instruments; wiring: Wiring },
): Promise<Safety> {
  const instrument = instruments.get(config.name);
  const { signal } = wiring;
  const acts: SafeAct[] = [];
  let problem: string | undefined;
  for (const { what, run, canConfirm } of actsFor(bench, config)) {
    try {
      await heeding(signal, run);
      acts.push({ instrument: config.name, what, isConfirmed: canConfirm(instrument) });
    } catch (error) {
      problem ??= naming(instrument.label, error);
    }
  }
  return { acts, problem };
}
