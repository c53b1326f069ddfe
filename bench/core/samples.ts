/** A number as a meter or a board gave it, and how fine it is. */
import { parseDecimal, tidy } from "./units.ts";

export interface Sample {
  /** NaN when the meter had no reading, and infinite when it was out of range. */
  readonly value: number;
  /** The place of its last digit that counts. */
  readonly step: number;
  /** What the meter said about a reading that it lacks. */
  readonly why?: string | undefined;
}

/** SCPI writes an overload as 9.9E37, and "no reading" as 9.91E37. */
export const NO_READING = 9e37;
const NOT_A_NUMBER = 9.905e37;
/** Meters pad a coarse reading with zeros, so zeros at the end count only up to this many digits in all. */
const SURE_DIGITS = 4;

function lastPlace(digits: string): number {
  const [, decimals = "", exponent = "0"] = /^[^.e]*\.?(\d*)(?:e(.*))?$/i.exec(digits) ?? [];
  return Number(`1e${Number(exponent) - decimals.length}`);
}

/** The place of a number's last digit: 0.01 for 3.25, and 1 for 300. */
export function stepOf(value: number): number {
  return lastPlace(String(tidy(value)));
}

/** Undefined unless the text is one number. */
export function parseSample(text: string): Sample | undefined {
  const value = parseDecimal(text);
  if (value === undefined) return undefined;
  const size = Math.abs(value);
  if (size >= NO_READING)
    return { value: size > NOT_A_NUMBER ? Number.NaN : value * Number.POSITIVE_INFINITY, step: 0 };
  const sure = size > 0 ? Number(`1e${Math.floor(Math.log10(size)) + 1 - SURE_DIGITS}`) : 0;
  return { value, step: Math.max(lastPlace(text), Math.min(stepOf(value), sure)) };
}
