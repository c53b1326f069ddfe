/** When samples were taken, from their stamps and their times of arrival. */
import { type AnyRecord, wrapped } from "../../core/records.ts";
import { minOf } from "./numbers.ts";

/** A step between samples of more than this many periods has lost one. */
export const GAP_PERIODS = 1.5;

/** Added to a time before it is rounded down, so that float error cannot put a whole second in the one before. */
export const FLOAT_ERROR_S = 1e-6;

export const NO_RATE = "the sample rate is unknown: give --rate, or a time column";

/** When each sample of one stream was taken: by its stamp, unwrapped, or else by counting. NaN if neither is possible. */
export class SampleTimes {
  #count = 0;
  #last: { stamp: number; timeS: number } | undefined;

  next({ time, layout }: AnyRecord): number {
    const index = this.#count++;
    if (typeof time !== "number") return index / (layout.rateHz ?? Number.NaN);
    const period = layout.wrap.time;
    const timeS = this.#last && period ? this.#last.timeS + wrapped(time - this.#last.stamp, period) : time;
    this.#last = { stamp: time, timeS };
    return timeS;
  }
}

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
  const offsetS = minOf(arrivals.map((one) => one.t - stampOf(one)));
  return arrivals.map((one) => ({ ...one, madeS: stampOf(one) + offsetS }));
}

/** Each item with the one before it. */
export function pairs<Item>(items: readonly Item[]): [before: Item, after: Item][] {
  return items.slice(1).map((item, index) => [items[index] as Item, item]);
}

/** Splits items in order into runs, wherever `breaks` holds of two neighbours. */
export function runsOf<Item>(items: readonly Item[], breaks: (before: Item, after: Item) => boolean): Item[][] {
  const runs: Item[][] = [];
  for (const [index, item] of items.entries()) {
    if (index === 0 || breaks(items[index - 1] as Item, item)) runs.push([]);
    runs.at(-1)?.push(item);
  }
  return runs;
}

/** From each time to the next. */
export function stepsOf(times: readonly number[]): number[] {
  return times.slice(1).map((time, index) => time - (times[index] as number));
}

/** The median of more steps than this is taken from a sample of them. */
const STEPS_SORTED = 100_000;
/** A step that is further from the median than this share of it is a gap or a repeat. */
const USUAL_STEP_SHARE = 0.5;

/** The usual step between times in order, which gaps and repeats do not move. NaN if they never advance. */
export function usualStep(times: ArrayLike<number>): number {
  const stepAt = (index: number): number => (times[index] as number) - (times[index - 1] as number);
  const forward: number[] = [];
  // The stride is not whole, so that it cannot fall in step with a pattern in the times.
  const stride = Math.max(1, (times.length / STEPS_SORTED) * Math.SQRT2);
  for (let at = 1; at < times.length; at += stride)
    if (stepAt(Math.floor(at)) > 0) forward.push(stepAt(Math.floor(at)));
  const middle = Float64Array.from(forward).sort()[forward.length >> 1] ?? Number.NaN;
  // Stamps that are rounded, or that jitter, have a median beside their true step.
  let [total, count] = [0, 0];
  for (let index = 1; index < times.length; index++) {
    if (!(Math.abs(stepAt(index) - middle) < USUAL_STEP_SHARE * middle)) continue;
    total += stepAt(index);
    count++;
  }
  return total / count;
}
