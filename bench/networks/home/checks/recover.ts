/** Rebuilds lost beats. A beat's stamp less its RR interval is the stamp of the beat before it. */
import { average } from "../../../checks/kit/index.ts";
import type { Stamped } from "./log.ts";

/** No heart beats twice within this, so a smaller disagreement between stamps and RR is rounding or a clock's step. */
export const SHORTEST_RR_S = 0.15;
const NEIGHBOURS = 8;
/** The bounds of `longestRatio`. A ratio of 2 is a lost beat. */
const LONGEST_RATIO = { steady: 1.5, overShown: 1.1, most: 1.9 };

export interface Beat {
  readonly time: number;
  /** Undefined for the first beat, and for one that follows a beat which is lost for good. */
  readonly rr: number | undefined;
  readonly isRecovered: boolean;
}

/** The usual interval near a beat is a mean and not a median, which bigeminy would put at the short or the long interval. */
function usualRr(received: readonly Stamped[], index: number): number {
  const near = received.slice(Math.max(0, index - NEIGHBOURS), index + NEIGHBOURS).filter(({ value }) => value > 0);
  return average(near.map(({ value }) => value));
}

/**
 * The longest single interval, as a multiple of the usual one. For a steady heart it is 1.5. A heart that pauses
 * after ectopic beats is allowed a little more than the longest pause that it has shown.
 */
function longestRatio(received: readonly Stamped[]): number {
  const shown = received.reduce((most, { value }, index) => Math.max(most, value / usualRr(received, index) || 0), 0);
  return Math.min(LONGEST_RATIO.most, Math.max(LONGEST_RATIO.steady, LONGEST_RATIO.overShown * shown));
}

/** `received` are in order of time, with their RR intervals as values. Nothing is added before the first. */
export function recoverBeats(received: readonly Stamped[]): Beat[] {
  const beats: Beat[] = [];
  let ratio: number | undefined;
  for (const [index, { time, value: rr }] of received.entries()) {
    const previous = received[index - 1]?.time;
    if (previous === undefined || !(rr > 0)) {
      beats.push({ time, rr: previous === undefined ? undefined : time - previous, isRecovered: false });
      continue;
    }
    const unexplainedS = time - rr - previous;
    if (unexplainedS >= SHORTEST_RR_S) {
      // Only the length of the gap tells whether it is one interval or hides further beats.
      ratio ??= longestRatio(received);
      const isSingle = unexplainedS < ratio * usualRr(received, index);
      beats.push({ time: time - rr, rr: isSingle ? unexplainedS : undefined, isRecovered: true });
    }
    beats.push({ time, rr, isRecovered: false });
  }
  return beats;
}
