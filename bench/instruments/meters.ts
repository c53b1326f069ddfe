/** What a rig may say about one meter, whichever driver reads it. */
import * as z from "zod";
import { InputError } from "../core/errors.ts";
import { oneOrMore, text } from "../core/schema.ts";
import { parseTolerance, tidy, unitOf } from "../core/units.ts";

export const meterKeys = {
  unit: text.optional(),
  accuracy: text.optional(),
  offset: text.optional(),
  resolution: text.optional(),
  boards: oneOrMore(text).optional(),
};

/** `{ rail: { unit: V } }`. */
export const metersSchema = <Meter>(meter: z.ZodType<Meter>) =>
  z.record(z.string(), meter).refine((meters) => Object.keys(meters).length > 0, "name at least one meter");

/** An error as a datasheet gives it: a share of the reading, and a fixed part in the meter's unit. */
export interface MeterError {
  readonly share: number;
  readonly fixed: number;
}

const SHARES: Readonly<Record<string, number>> = { "%": 1e-2, ppm: 1e-6, ppb: 1e-9 };

/** Reads "5 mV", "1 ppm" or "0.05 % + 2 mV". For a meter that itself reads in % or ppm, that unit is the fixed part. */
export function parseMeterError(written: string, unit: string): MeterError {
  let [share, fixed] = [0, 0];
  for (const term of written.replace(/^(?:±|\+\/?-)\s*\((.*)\)$/, "$1").split(/(?<=\S)(?<!\de)\s*\+(?![/-])\s*/i)) {
    const own = unitOf(term) ?? "";
    if (own !== unit && Object.hasOwn(SHARES, own)) share += parseTolerance(term, own) * Number(SHARES[own]);
    else if (own !== "" && unit === "") throw new InputError(`"${term}" has a unit, so give the meter its "unit" too`);
    else fixed += parseTolerance(term, unit);
  }
  return { share: tidy(share), fixed };
}
