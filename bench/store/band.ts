/** The band in which the values of a measurement usually lie: across the boards of a lot, or from run to run. */
import { mean, quantileSorted } from "simple-statistics";
import type { Range } from "../config/limits.ts";

export interface Band {
  centre: number;
  /** Null stands for no bound on that side. */
  low: number | null;
  high: number | null;
}

/** Part average testing, as in AEC-Q001: a normal population's interquartile range is 1.35 standard deviations. */
const IQR_PER_SIGMA = 1.35;
const LOT_SIGMAS = 6;
/** d2: the mean range of two normal values, in standard deviations. */
const RANGE_PER_SIGMA = 1.128;
const CONTROL_SIGMAS = 3;
/** A spread below this share of the values or their limits is the dust of arithmetic. */
const DUST = 1e-9;
/** Equal values, such as counts of 0, show no spread. Their band reaches this share of the way to each limit. */
const SHARE_TO_LIMIT = 0.5;

function bandOf(centre: number, halfWidth: number, { min, max }: Range): Band {
  const scale = Math.max(...[centre, min ?? 0, max ?? 0].map(Math.abs));
  if (halfWidth > DUST * scale) return { centre, low: centre - halfWidth, high: centre + halfWidth };
  const towards = (limit: number | undefined): number | null =>
    limit === undefined ? null : centre + SHARE_TO_LIMIT * (limit - centre);
  return { centre, low: towards(min), high: towards(max) };
}

/** The median ± 6 robust standard deviations. Quartiles are interpolated, as by QUARTILE.INC or R's type 7. */
export function lotBand(values: readonly number[], limit: Range): Band {
  const sorted = values.toSorted((a, b) => a - b);
  const quantile = (share: number): number => quantileSorted(sorted, share);
  return bandOf(quantile(0.5), (LOT_SIGMAS * (quantile(0.75) - quantile(0.25))) / IQR_PER_SIGMA, limit);
}

/** Shewhart's limits for individual values, from their mean moving range. It takes two values or more, in order. */
export function controlBand(values: readonly number[], limit: Range): Band {
  const ranges = values.slice(1).map((value, index) => Math.abs(value - (values[index] as number)));
  return bandOf(mean([...values]), (CONTROL_SIGMAS * mean(ranges)) / RANGE_PER_SIGMA, limit);
}

/** How far a value lies from the centre, in widths of the band on that side. Beyond 1 or -1, it is outside. */
export function reach(value: number, { centre, low, high }: Band): number {
  const edge = value > centre ? high : low;
  return edge === null || value === centre ? 0 : (value - centre) / Math.abs(edge - centre);
}
