/** What coarse readings can and cannot show. */
import type { Series } from "./correlation.ts";

/** The root mean square of rounding to a step, in steps. */
const ROUNDING_RMS = 1 / Math.sqrt(12);
/** A series is sampled at this many places. */
const SAMPLES = 500;
/** A binary tick that is written in seconds has been rounded to microseconds. */
const WRITTEN_TO_S = 1.1e-6;
/** A stamp fits a tick if it is within this share of it, however fine the tick. */
const TICK_SHARE = 0.05;
/** Noise of less than this share of the rounding's own variance removes none of the rounding. */
const LEAST_DITHER = 0.5;

/** The ticks that timers have, coarsest first. */
const TICKS_S = [
  ...[1, 0.1, 0.01, 1e-3, 1e-4, 1e-5, 1e-6].flatMap((decade) => [decade, 2 * decade, 4 * decade, 5 * decade]),
  ...Array.from({ length: 15 }, (_, power) => 2 ** -(power + 1)),
  16e-6,
]
  .filter((tickS) => tickS <= 1)
  .sort((a, b) => b - a);

/** The coarsest tick of which the distance between any two of these times is a multiple, or 0. */
export function tickOf(count: number, ...clocks: ((index: number) => number)[]): number {
  const fits = (tickS: number, read: (index: number) => number): boolean => {
    const tolerance = Math.min(WRITTEN_TO_S, TICK_SHARE * tickS);
    // The stride is not whole, so that it cannot fall in step with a pattern in the stamps.
    for (let place = 1; place < count; place += Math.max(1, (count / SAMPLES) * 1.013)) {
      const sinceS = read(Math.floor(place)) - read(0);
      if (Math.abs(sinceS - tickS * Math.round(sinceS / tickS)) > tolerance) return false;
    }
    return true;
  };
  return TICKS_S.find((tickS) => clocks.every((read) => fits(tickS, read))) ?? 0;
}

/**
 * The share of a rounding error that averaging does not remove, from 0 to 1. Noise that moves a reading across its
 * steps from one time to the next removes it. `trend` is the change that is expected at an index.
 */
export function undithered(values: Series, step: number, trend: (index: number) => number = () => 0): number {
  let squares = 0;
  for (let i = 1; i < values.length; i++)
    squares += ((values[i] as number) - (values[i - 1] as number) - trend(i)) ** 2;
  const dither = squares / (2 * (values.length - 1)) / (ROUNDING_RMS * step) ** 2;
  return dither >= 1 ? 0 : dither > LEAST_DITHER ? (1 - dither) / (1 - LEAST_DITHER) : 1;
}

/**
 * How far rounding can move a fitted slope. Readings that never change hide up to one step over the span. Readings
 * that change once, in the middle, give a slope of one and a half steps from no slope at all.
 */
export function slopeResolution(step: number, rms: number, span: number): number {
  return step > 0 ? (step + Math.min(step / 2, 2.5 * rms)) / span : 0;
}
