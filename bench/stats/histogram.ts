import { criticalValue } from "./critical.ts";
import { type Interval, type Rule, UNKNOWN } from "./interval.ts";

/** Readings that repeat, such as whole dBm, kept as counts so that memory does not grow with the recording. */
export class Histogram {
  n = 0;
  readonly #counts = new Map<number, { count: number }>();
  #previous = 0;
  #sum = 0;
  #squares = 0;
  #stepSquares = 0;

  add(value: number): void {
    const bin = this.#counts.get(value);
    if (bin) bin.count++;
    else this.#counts.set(value, { count: 1 });
    if (this.n++ > 0) this.#stepSquares += (value - this.#previous) ** 2;
    this.#previous = value;
    this.#sum += value;
    this.#squares += value * value;
  }

  /** Each value with its count, rising. */
  entries(): [value: number, count: number][] {
    return [...this.#counts].map(([value, { count }]): [number, number] => [value, count]).sort(([a], [b]) => a - b);
  }

  median(): number {
    const [below, above] = this.#ranked(Math.floor((this.n + 1) / 2), Math.ceil((this.n + 1) / 2));
    return (below + above) / 2;
  }

  /** The order statistics that bound the median. They move apart when each reading follows the last, as in fading. */
  medianInterval(rule: Rule): Interval {
    const spread = this.#squares - this.#sum ** 2 / this.n;
    const inflation = this.#stepSquares > 0 ? Math.max(1, (4 * spread) / this.#stepSquares - 1) : 1;
    const half = (criticalValue(rule, 1000, this.n / 6) * Math.sqrt(this.n * inflation)) / 2;
    // Even the lowest of n readings lies above the median once in 2^n times.
    if (0.5 ** this.n > 1 - rule.confidence || (half > this.n / 2 && inflation === 1)) return UNKNOWN;
    return this.#ranked(Math.max(1, Math.floor(this.n / 2 - half)), Math.min(this.n, Math.ceil(this.n / 2 + 1 + half)));
  }

  /** The values at two ranks, counted from 1. */
  #ranked(lowRank: number, highRank: number): Interval {
    let [seen, low] = [0, Number.NaN];
    for (const [value, count] of this.entries()) {
      if (seen < lowRank) low = value;
      seen += count;
      if (seen >= highRank) return [low, value];
    }
    return [Number.NaN, Number.NaN];
  }
}
