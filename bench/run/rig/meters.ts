/** Finds the meter that reads a board, and turns what it gives into entries of the journal. */
import { type RigMeter, reads } from "../../config/meter.ts";
import type { Rig, RigBoard } from "../../config/rig.ts";
import { RigError } from "../../core/errors.ts";
import { parseSample, type Sample } from "../../core/samples.ts";
import type { Log } from "../journal/entries.ts";
import type { Instruments } from "./instruments.ts";

const AMMETER: RigMeter = {
  name: "current",
  unit: "A",
  offset: undefined,
  accuracy: undefined,
  resolution: undefined,
  boards: undefined,
};

/** A meter that is tied to the board comes first, then its supply's own ammeter, then a meter for any board. */
export function meterFor(
  { instruments }: Rig,
  name: string,
  board: RigBoard,
): { instrument: string; meter: RigMeter } | undefined {
  const fitting = instruments.flatMap(({ name: instrument, meterSpecs }) =>
    meterSpecs.filter((meter) => reads(meter, name, board.name)).map((meter) => ({ instrument, meter })),
  );
  const supply = instruments.find((one) => one.name === board.power?.instrument && one.offers.includes("current"));
  const ammeter = name === AMMETER.name && supply ? { instrument: supply.name, meter: AMMETER } : undefined;
  return fitting.find(({ meter }) => meter.boards) ?? ammeter ?? fitting[0];
}

/** The plan has made sure that the board has such a meter. */
export async function takeReadings(
  rig: Rig,
  instruments: Instruments,
  name: string,
  board: RigBoard,
  log: Log,
): Promise<void> {
  const { instrument: owner = "", meter = AMMETER } = meterFor(rig, name, board) ?? {};
  const instrument = instruments.get(owner);
  const supply = meter === AMMETER ? instrument.use("power") : undefined;
  const given = supply
    ? await supply.current?.(board.power?.channel ?? 1)
    : await instrument.use("meter").read(name, { board: board.name, channel: board.socket });
  const samples = typeof given === "object" && given ? given : [parseSample(String(given))];
  if (!samples.every((one): one is Sample => one !== undefined))
    throw new RigError(`${instrument.label} gave no number for ${name}`);

  const { offset = { share: 0, fixed: 0 }, accuracy, unit, resolution = supply?.currentStepA } = meter;
  const whose = { meter: name, node: board.node };
  for (const { value: read, step, why } of samples) {
    const value = (read - offset.fixed) / (1 + offset.share);
    if (!Number.isFinite(value)) log({ type: "no-reading", ...whose, isOverload: !Number.isNaN(value), why });
    else {
      const bound = accuracy && accuracy.fixed + accuracy.share * Math.abs(value);
      // A whole number with no unit is a count or a state, and is exact.
      const own = unit === "" && Number.isInteger(read) ? undefined : step;
      log({ type: "reading", ...whose, value, unit: unit || undefined, step: resolution ?? own, accuracy: bound });
    }
  }
}
