import { endedSilent } from "../../../checks/presence.ts";
import { entry } from "../../../core/collections.ts";
import { type AnyRecord, wrapped } from "../../../core/records.ts";

/** An event waits for its node's slot, and may be sent again in the next. It normally takes no longer than this. */
export const DELIVERY_S = 2.5;

/** A board that reported a smaller share of its events than this has not shown enough to pass on them. */
export const ENOUGH_HEARD = 0.8;

export interface Stamped {
  /** The node's stamp, unwrapped. */
  readonly time: number;
  /** When it reached the host. */
  readonly t: number;
  /** Its RR interval, AEE or voltage. NaN if it has none. */
  readonly value: number;
}

/** One node's stamped events. They may come late, out of order or twice. */
export class EventLog {
  /** Every copy, in order of arrival. */
  readonly arrivals: Stamped[] = [];
  /** The largest stamp less time of arrival. The quickest event shows how the node's clock stands to the host's. */
  offsetS = Number.NEGATIVE_INFINITY;
  #lastStamp = 0;
  #distinct: Stamped[] | undefined;

  add(record: AnyRecord & { time: number }, t: number, value = Number.NaN): void {
    const last = this.arrivals.at(-1);
    const period = record.layout.wrap.time;
    const time = last && period ? last.time + wrapped(record.time - this.#lastStamp, period) : record.time;
    this.#lastStamp = record.time;
    this.offsetS = Math.max(this.offsetS, time - t);
    this.arrivals.push({ time, t, value });
    this.#distinct = undefined;
  }

  /** First copies, in order of their stamps. */
  distinct(): readonly Stamped[] {
    // Unwrapping leaves binary dust on a stamp.
    this.#distinct ??= this.arrivals
      .toSorted((a, b) => (Math.abs(a.time - b.time) < 1e-6 ? 0 : a.time - b.time))
      .filter((event, index, all) => index === 0 || event.time - (all[index - 1] as Stamped).time >= 1e-6);
    return this.#distinct;
  }

  /** The events that were made between two of the host's times. */
  between(fromS: number, toS: number): Stamped[] {
    return this.distinct().filter(({ time }) => time - this.offsetS >= fromS && time - this.offsetS <= toS);
  }

  /** The doubt to put on a node that made no new event in the last `allowedS` of a stretch. */
  stopped(toS: number, allowedS: number): string | undefined {
    const last = this.between(Number.NEGATIVE_INFINITY, toS).at(-1);
    return last && endedSilent(toS - (last.time - this.offsetS), allowedS + DELIVERY_S, 0);
  }
}

/** A log for each node. */
export class EventLogs extends Map<string, EventLog> {
  of(node: string): EventLog {
    return entry(this, node, () => new EventLog());
  }
}

/** Each item with the one before it. */
export function pairs<Item>(items: readonly Item[]): [before: Item, after: Item][] {
  return items.slice(1).map((item, index) => [items[index] as Item, item]);
}

/** The largest absolute value, to the nanosecond, so that an error of exactly the limit is not over it. */
export function worst(errorsS: readonly number[]): number {
  return Math.round(1e9 * errorsS.reduce((most, error) => Math.max(most, Math.abs(error)), 0)) / 1e9;
}

/** How far each gap between stamps is from whole periods, so that an event lost on the air is no error of timing. */
export function spacingErrors(events: readonly Stamped[], periodS: number): number[] {
  return pairs(events).map(([before, { time }]) => {
    const gapS = time - before.time;
    return gapS - periodS * Math.max(1, Math.round(gapS / periodS));
  });
}
