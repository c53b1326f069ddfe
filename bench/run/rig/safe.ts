import { messageOf } from "../../core/errors.ts";
import type { Bench } from "./bench.ts";
import type { Connected, Instruments } from "./instruments.ts";

/** The acts that leave one instrument safe, the most urgent first. */
function actsFor(bench: Bench, instrument: Connected): (() => Promise<void>)[] {
  const { name, offers, paths, stimuli } = instrument.config;
  const { boards } = bench.rig;
  const fed = boards.filter((board) => board.power?.instrument === name);
  const onePerChannel = fed.filter(
    (board) => fed.find((other) => other.power?.channel === board.power?.channel) === board,
  );
  return [
    ...(offers.includes("turntable") ? [() => instrument.use("turntable").stop()] : []),
    ...onePerChannel.map((board) => () => bench.power([board], false)),
    ...Object.entries(stimuli).map(
      ([stimulus, value]) =>
        () =>
          bench.stimulate(stimulus, value, boards),
    ),
    ...paths.map((path) => () => bench.attenuate(path, "max")),
  ];
}

/**
 * Power off, motion stopped, stimuli at rest, attenuation at maximum. The instruments work side by side, so that one
 * which hangs delays no other, and each act is tried even if the one before it failed. Returns what failed.
 */
export async function makeSafe(bench: Bench, instruments: Instruments): Promise<string[]> {
  const problems = await Promise.all(
    [...instruments.connected.values()].map(async (instrument) => {
      let problem: string | undefined;
      for (const act of actsFor(bench, instrument)) {
        await act().catch((error) => {
          const message = messageOf(error);
          problem ??= message.includes(instrument.label) ? message : `${instrument.label}: ${message}`;
        });
      }
      return problem ?? [];
    }),
  );
  return problems.flat();
}
