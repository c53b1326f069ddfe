import type { ClockError, Estimate } from "../check.ts";

const MILLION = 1e6;

/** A drift in ppm that was measured against `clock`, corrected and widened by what is declared about that clock. */
export function referred(drift: Estimate, clock: string, { offset, accuracy }: ClockError = {}): Estimate {
  const { value, interval } = drift;
  if (offset === undefined && accuracy === undefined) return { ...drift, relativeTo: clock };
  const corrected = (ppm: number): number => ppm * (1 + (offset ?? 0) / MILLION) + (offset ?? 0);
  return {
    ...drift,
    value: value === null ? null : corrected(value),
    accuracy: (drift.accuracy ?? 0) + (accuracy ?? 0),
    relativeTo: undefined,
    interval:
      interval &&
      ((rule) => {
        const [low, high] = interval(rule);
        return [corrected(low), corrected(high)];
      }),
  };
}
