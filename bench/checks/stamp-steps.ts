import type { sync } from "../core/kinds.ts";
import { type RecordOf, wrapped } from "../core/records.ts";

/** Stamps may arrive out of order by this much. Further back, a clock was reset. */
export const LATE_STAMP_S = 5;

/** Where timers wrap: a register of 16 to 32 bits, counting nanoseconds to milliseconds or a watch crystal's ticks. */
const TIMER_PERIODS_S = [1e-9, 1e-6, 1e-5, 1 / 32_768, 1 / 1024, 1e-3].flatMap((tickS) =>
  [16, 24, 31, 32].map((bits) => tickS * 2 ** bits),
);
/** Across a wrap, one clock's step must agree this well with the other's. */
const AGREEMENT = 0.1;
/** If both clocks wrap at once, their step may be this many times the one before it. */
const LOST_STAMPS = 4;

/** The timer's period, if a fall from `from` by `stepS` is a wrap that took from `leastS` to `mostS`. */
function periodOfWrap(from: number, stepS: number, leastS: number, mostS: number): number | undefined {
  return TIMER_PERIODS_S.find(
    (periodS) => from < periodS && stepS + periodS >= leastS && stepS + periodS <= Math.min(mostS, periodS / 2),
  );
}

/**
 * How far a board's clock and the master's have moved from one `sync` record to the next. A wrap is undone, whether
 * the profile gives the timer's width or the stamps show it. The object that `next` returns is used again.
 */
export class StampSteps {
  readonly #step = { master: 0, local: 0 };
  readonly #last = { master: Number.NaN, local: Number.NaN };

  next(record: RecordOf<typeof sync>): Readonly<{ master: number; local: number }> {
    const { wrap } = record.layout;
    const [step, last] = [this.#step, this.#last];
    const usualS = step.master;
    step.master = wrapped(record.master - last.master, wrap.master);
    step.local = wrapped(record.local - last.local, wrap.local);
    if (step.master < 0 || step.local < 0) {
      const otherS = Math.max(step.master, step.local);
      const [leastS, mostS] =
        otherS > 0 ? [(1 - AGREEMENT) * otherS, (1 + AGREEMENT) * otherS] : [0, LOST_STAMPS * usualS];
      for (const clock of ["master", "local"] as const) {
        if (step[clock] < 0 && wrap[clock] === undefined)
          step[clock] += periodOfWrap(last[clock], step[clock], leastS, mostS) ?? 0;
      }
    }
    last.master = record.master;
    last.local = record.local;
    return step;
  }
}

/** `adjusted - master`. One of the two may have wrapped a stamp before the other. */
export function networkError({ master, layout: { wrap } }: RecordOf<typeof sync>, adjusted: number): number {
  const errorS = adjusted - master;
  const declared = wrap.adjusted ?? wrap.master;
  if (declared !== undefined || Math.abs(errorS) < 1) return wrapped(errorS, declared);
  const top = Math.max(adjusted, master);
  return wrapped(errorS, periodOfWrap(top, -Math.abs(errorS), 0, Math.abs(errorS) / 1000));
}
