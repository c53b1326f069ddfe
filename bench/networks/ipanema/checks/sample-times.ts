import { type AnyRecord, wrapped } from "../../../core/records.ts";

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

/** The usual step between times in order, which gaps and repeats do not move. NaN if they never advance. */
export function usualStep(times: readonly number[]): number {
  const steps = Float64Array.from(times.slice(1), (time, index) => time - (times[index] as number));
  const forward = steps.filter((step) => step > 0).sort();
  const middle = forward[forward.length >> 1] ?? Number.NaN;
  // Stamps that are rounded, or that jitter, have a median beside their true step.
  const near = forward.filter((step) => Math.abs(step - middle) < middle / 2);
  return near.reduce((total, step) => total + step, 0) / near.length;
}
