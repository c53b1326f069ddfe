import jStat from "jstat";
import { burstyUpperBound } from "./bursts.ts";
import type { Interval, Rule } from "./interval.ts";
import { lowerBound, upperBound } from "./proportion.ts";

/** A longer run of misses is an outage. It is a fact about the board, and gives no more benefit of the doubt. */
const LONGEST_FADE = 25;
const BATCHES = 16;
const FEWEST_IN_BATCH = 8;
/** Batches widen the interval only if it is this sure that they differ by more than chance. */
const BATCH_CONFIDENCE = 0.99;

/** Trials in order, of which some missed: lost packets, or wrong classes. Its interval widens when misses cluster. */
export class Misses {
  trials = 0;
  missed = 0;
  longest = 0;
  readonly #bursts: { start: number; length: number }[] = [];

  hit(count = 1): void {
    this.trials += count;
  }

  miss(count = 1): void {
    if (count <= 0) return;
    const last = this.#bursts.at(-1);
    if (last && last.start + last.length === this.trials) last.length += count;
    else this.#bursts.push({ start: this.trials, length: count });
    this.longest = Math.max(this.longest, this.#bursts.at(-1)?.length ?? 0);
    this.trials += count;
    this.missed += count;
  }

  /** Bounds the share of misses. Up to `excused` of them may be the bench's own, so they cannot raise the low end. */
  interval(rule: Rule, excused = 0): Interval {
    const declared = rule.burst === undefined ? 1 : 2 * rule.burst - 1;
    const clustering = this.#clustering();
    const inflation = (cap: number): number => Math.max(declared, clustering, this.#burstiness(cap));
    const widest = inflation(Number.POSITIVE_INFINITY);
    return [
      lowerBound(Math.max(0, this.missed - excused), this.trials, rule, inflation(LONGEST_FADE)),
      rule.burst === undefined
        ? upperBound(this.missed, this.trials, rule, widest)
        : burstyUpperBound(this.missed, this.trials, rule, (widest + 1) / 2),
    ];
  }

  /** The variance of the count over that of independent trials, for a two-state chain with these bursts. */
  #burstiness(cap: number): number {
    if (this.missed === 0) return 1;
    const weighted = this.#bursts.reduce((sum, { length }) => sum + length * Math.min(length, cap), 0) / this.missed;
    return (weighted + 1) * (1 - this.missed / this.trials) - 1;
  }

  /** The same ratio from the spread between batches, which sees slow fading. It counts only when chance cannot explain it. */
  #clustering(): number {
    const size = this.trials / BATCHES;
    const counts = new Array<number>(BATCHES).fill(0);
    for (const { start, length } of this.#bursts) {
      const batch = Math.floor(start / size);
      if (length <= LONGEST_FADE) counts[batch] = (counts[batch] ?? 0) + length;
    }
    const mean = counts.reduce((sum, count) => sum + count, 0) / BATCHES;
    if (mean === 0 || mean >= size || size < FEWEST_IN_BATCH) return 1;
    const statistic = counts.reduce((sum, count) => sum + (count - mean) ** 2, 0) / (mean * (1 - mean / size));
    return statistic > jStat.chisquare.inv(BATCH_CONFIDENCE, BATCHES - 1) ? statistic / (BATCHES - 1) : 1;
  }
}
