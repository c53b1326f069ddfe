import { GAP_PERIODS, usualStep } from "../../../../checks/kit/index.ts";

/** A longer gap could hide a whole swing, so no stride is counted across it. */
const LONGEST_BRIDGE_S = 0.25;

/** An unbroken stretch of evenly spaced samples. */
export interface Bout {
  readonly times: readonly number[];
  readonly force: readonly number[];
  readonly stepS: number;
}

/** Bridges short gaps with a straight line, so that a lost packet is no steep edge, and splits at long ones. */
export function boutsOf(times: readonly number[], force: readonly number[]): Bout[] {
  const stepS = usualStep(times);
  if (Number.isNaN(stepS)) return [];
  const bouts: { times: number[]; force: number[]; stepS: number }[] = [];
  for (const [index, timeS] of times.entries()) {
    const value = force[index] as number;
    const bout = bouts.at(-1);
    const [lastS = Number.NaN, last = 0] = [bout?.times.at(-1), bout?.force.at(-1)];
    const gapS = timeS - lastS;
    if (!bout || !(Math.abs(gapS) <= Math.max(LONGEST_BRIDGE_S, GAP_PERIODS * stepS))) {
      bouts.push({ times: [timeS], force: [value], stepS });
    } else if (gapS > 0) {
      const steps = Math.max(1, Math.round(gapS / stepS));
      for (let left = steps - 1; left >= 0; left--) {
        bout.times.push(timeS - (gapS * left) / steps);
        bout.force.push(value - ((value - last) * left) / steps);
      }
    }
  }
  return bouts;
}

/** The force at a time inside a bout, between its samples. */
export function forceAt({ times, force }: Bout, timeS: number): number {
  let [low, high] = [0, times.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if ((times[middle] as number) <= timeS) low = middle;
    else high = middle;
  }
  const share = (timeS - (times[low] as number)) / ((times[high] as number) - (times[low] as number));
  return (force[low] as number) + share * ((force[high] as number) - (force[low] as number));
}
