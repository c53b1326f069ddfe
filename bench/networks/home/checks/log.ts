import type { Estimate } from "../../../checks/check.ts";
import { largest, pairs, SampleTimes, type Timeline } from "../../../checks/kit/index.ts";
import type { AnyRecord } from "../../../core/records.ts";

/** An event waits for its node's slot, and may be sent again in the next. It normally takes no longer than this. */
export const DELIVERY_S = 2.5;

/** A board that reported a smaller share of its events than this has not shown enough to pass on them. */
export const ENOUGH_HEARD = 0.8;

/** Delivery can explain a difference of up to this between two times, when each of them may be late. */
export const TWO_DELIVERIES_S = 2 * DELIVERY_S;

/** Unwrapping leaves float error in a stamp, so stamps closer than this are one. */
const SAME_STAMP_S = 1e-6;

export interface Stamped {
  /** The node's stamp, unwrapped. */
  readonly time: number;
  /** When the event reached the host. */
  readonly t: number;
  /** The event's RR interval, AEE or voltage. NaN if it has none. */
  readonly value: number;
}

/** One node's stamped events. They may come late, out of order or twice. */
export class EventLog {
  /** Every copy, in order of arrival. */
  readonly arrivals: Stamped[] = [];
  /** The largest stamp less time of arrival. The quickest event shows how the node's clock stands to the host's. */
  offsetS = Number.NEGATIVE_INFINITY;
  readonly #times = new SampleTimes();
  #distinct: Stamped[] | undefined;

  /** `field` holds each event's value. */
  constructor(readonly field: "aee" | "rr" | "ecg") {}

  add(record: AnyRecord & { time: number }, t: number): void {
    const time = this.#times.next(record);
    const value = (record[this.field] as number | undefined) ?? Number.NaN;
    this.offsetS = Math.max(this.offsetS, time - t);
    this.arrivals.push({ time, t, value });
    this.#distinct = undefined;
  }

  /** First copies, in order of their stamps. */
  distinct(): readonly Stamped[] {
    this.#distinct ??= this.arrivals
      .toSorted((a, b) => (Math.abs(a.time - b.time) < SAME_STAMP_S ? 0 : a.time - b.time))
      .filter((event, index, all) => index === 0 || event.time - (all[index - 1] as Stamped).time >= SAME_STAMP_S);
    return this.#distinct;
  }

  /** The events that were made between two of the host's times. */
  between(fromS: number, toS: number): Stamped[] {
    return this.distinct().filter(({ time }) => time - this.offsetS >= fromS && time - this.offsetS <= toS);
  }
}

/** An event that seems to have been made after this time was surely made under the stimulus's present setting. */
export function steadyFromS(timeline: Timeline, stimulus: string, node: string): number {
  return timeline.setAtS(stimulus, node) + DELIVERY_S;
}

/** The largest absolute value, to the nanosecond, so that an error of exactly the limit is not over it. */
export function worst(errorsS: readonly number[]): number {
  return Math.round(1e9 * largest(errorsS)) / 1e9;
}

/** The worst of some errors as an estimate, if there are any. */
export function worstOf(name: string, errorsS: readonly number[], doubt?: string): Estimate[] {
  return errorsS.length > 0 ? [{ name, value: worst(errorsS), n: errorsS.length, doubt }] : [];
}

/** How far each gap between stamps is from whole periods, so that an event lost on the air is no error of timing. */
export function spacingErrors(events: readonly Stamped[], periodS: number): number[] {
  return pairs(events).map(([before, { time }]) => {
    const gapS = time - before.time;
    return gapS - periodS * Math.max(1, Math.round(gapS / periodS));
  });
}
