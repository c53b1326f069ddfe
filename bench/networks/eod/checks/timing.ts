/** Times for the suit's checks: when a buffered record was made, and when a polled meter changed. */

import type { Estimate } from "../../../checks/check.ts";
import { entry } from "../../../core/collections.ts";
import type { BenchEvent } from "../../../core/events.ts";
import type { XY } from "../../../core/plot.ts";
import { type AnyRecord, wrapped } from "../../../core/records.ts";
import type { Interval } from "../../../stats/interval.ts";

export interface Arrival<Kind extends AnyRecord = AnyRecord> {
  readonly record: Kind;
  readonly t: number;
}

/**
 * Puts each record's own stamp on the host's clock, since a buffered record arrives long after it was made. The
 * quickest arrival sets the offset.
 */
export function withMadeTimes<Kind extends AnyRecord>(
  arrivals: readonly Arrival<Kind>[],
): (Arrival<Kind> & { madeS: number })[] {
  const origin = arrivals[0]?.record.time;
  const stampOf = ({ record: { time, layout }, t }: Arrival): number =>
    typeof time === "number" && typeof origin === "number" ? wrapped(time - origin, layout.wrap.time) : t;
  const offsetS = arrivals.reduce((least, one) => Math.min(least, one.t - stampOf(one)), Number.POSITIVE_INFINITY);
  return arrivals.map((one) => ({ ...one, madeS: stampOf(one) + offsetS }));
}

/** The readings of some meters, as time and value. */
export class Readings {
  readonly #series = new Map<string, XY[]>();

  event(event: BenchEvent): void {
    if (event.type === "reading")
      entry(this.#series, `${event.meter} ${event.node}`, () => []).push([event.t, event.value]);
  }

  of(meter: string, node: string): readonly XY[] {
    return this.#series.get(`${meter} ${node}`) ?? [];
  }
}

/** A meter of a fan or a motor reads 0 at rest and 1, or a speed, when it runs. */
export const isRunning = (value: number): boolean => value >= 0.5;

/** The two readings between which `holds` first came true. An end that was not seen is infinite. */
export function onsetOf(readings: readonly XY[], holds: (value: number) => boolean): Interval {
  const first = readings.findIndex(([, value]) => holds(value));
  const before = readings[(first < 0 ? readings.length : first) - 1];
  return [before?.[0] ?? Number.NEGATIVE_INFINITY, readings[first]?.[0] ?? Number.POSITIVE_INFINITY];
}

/** A time that is known to lie between two bounds. If one is open, there is no value, and the other may still fail it. */
export function bracketed(name: string, [low, high]: Interval, whyOpen: string): Estimate {
  const isKnown = Number.isFinite(low) && Number.isFinite(high);
  const value = isKnown ? (low + high) / 2 : null;
  return { name, value, interval: () => [low, high], convergence: 0, note: isKnown ? undefined : whyOpen };
}
