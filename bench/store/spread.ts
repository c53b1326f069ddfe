/** How one measurement is spread over the boards of a lot. */
import { mean, sampleStandardDeviation } from "simple-statistics";
import type { Range } from "../config/limits.ts";

export interface Spread {
  /** Boards with a value. */
  n: number;
  mean: number | null;
  /** The sample standard deviation. */
  sd: number | null;
  /** Null with under two values, or when they are all the same. */
  cpk: number | null;
  /** Even bins from the lowest value to the highest. The last one includes its upper edge. */
  histogram: { from: number; to: number; count: number }[];
}

const MAX_BINS = 20;

function histogramOf(values: readonly number[]): Spread["histogram"] {
  let [low, high] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
  for (const value of values) {
    if (value < low) low = value;
    if (value > high) high = value;
  }
  // The Rice rule.
  const size = low === high ? 1 : Math.min(MAX_BINS, Math.ceil(2 * Math.cbrt(values.length)));
  const counts = new Uint32Array(size);
  for (const value of values) {
    const bin = Math.min(size - 1, Math.floor((size * (value - low)) / (high - low || 1)));
    counts[bin] = (counts[bin] ?? 0) + 1;
  }
  const edge = (bin: number): number => (bin === size ? high : low + ((high - low) * bin) / size);
  return Array.from(counts, (count, bin) => ({ from: edge(bin), to: edge(bin + 1), count }));
}

export function spreadOf(values: number[], { min, max }: Range): Spread {
  const histogram = histogramOf(values);
  const n = values.length;
  if (n === 0) return { n, mean: null, sd: null, cpk: null, histogram };
  // Rounding would give equal values a tiny deviation, and so a huge Cpk.
  if (histogram.length === 1) return { n, mean: values[0] ?? null, sd: n > 1 ? 0 : null, cpk: null, histogram };
  const [centre, sd] = [mean(values), sampleStandardDeviation(values)];
  const margin = Math.min((max ?? Number.POSITIVE_INFINITY) - centre, centre - (min ?? Number.NEGATIVE_INFINITY));
  return { n, mean: centre, sd, cpk: Number.isFinite(margin / sd) ? margin / (3 * sd) : null, histogram };
}
