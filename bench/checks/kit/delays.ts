/** Times between something that the bench did and a board's answer. Neither end is known exactly. */
import type { XY } from "../../core/plot.ts";
import type { Interval } from "../../stats/interval.ts";
import type { Estimate } from "../check.ts";

/** When something was done at the bench: not before `earliest`, and not after `latest`. */
export interface Moment {
  readonly earliest: number;
  readonly latest: number;
}

/** A setting takes effect between its command and its read-back, so a board can answer before the read-back does. */
export function momentOf({ from, t }: { from: number; t: number }): Moment {
  return { earliest: from, latest: t };
}

/** From a moment at the bench to a record's arrival at the host. */
export function delay(name: string, from: Moment, arrivedS: number, latencyS: number): Estimate {
  const value = arrivedS - from.earliest;
  const low = Math.max(0, arrivedS - latencyS - from.latest);
  return { name, value, n: 1, convergence: 0, interval: () => [low, value] };
}

/** A delay that had not ended when the bench stopped watching. It fails a limit that was up by then. */
export function unended(name: string, from: Moment, untilS: number, latencyS: number, what: string): Estimate {
  const waitedS = Math.max(0, untilS - from.latest);
  const note = `no ${what} in ${waitedS.toFixed(1)} s`;
  return { name, value: null, note, interval: () => [Math.max(0, waitedS - latencyS), Number.POSITIVE_INFINITY] };
}

/** A time that is known to lie between two bounds. If one is open, there is no value, and the other may still fail it. */
export function bracketed(name: string, [low, high]: Interval, whyOpen: string): Estimate {
  const isKnown = Number.isFinite(low) && Number.isFinite(high);
  const value = isKnown ? (low + high) / 2 : null;
  return { name, value, interval: () => [low, high], convergence: 0, note: isKnown ? undefined : whyOpen };
}

/** The two readings of a meter between which `holds` first came true. An end that was not seen is infinite. */
export function onsetOf(readings: readonly XY[], holds: (value: number) => boolean): Interval {
  const first = readings.findIndex(([, value]) => holds(value));
  const before = readings[(first < 0 ? readings.length : first) - 1];
  return [before?.[0] ?? Number.NEGATIVE_INFINITY, readings[first]?.[0] ?? Number.POSITIVE_INFINITY];
}
