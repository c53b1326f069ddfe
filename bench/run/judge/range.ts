/** Intervals against the ranges of limits. */
import type { Range } from "../../config/limits.ts";
import { tidy } from "../../core/units.ts";
import type { Interval } from "../../stats/interval.ts";
import type { Judgement, Measurement } from "../result.ts";

const INFINITY = Number.POSITIVE_INFINITY;

export function compare([low, high]: Interval, { min = -INFINITY, max = INFINITY }: Range): Judgement {
  if (low >= min && high <= max) return "pass";
  return low > max || high < min ? "fail" : "inconclusive";
}

/** A range with each end moved outwards. */
export function widened({ min, max }: Range, by: number): Range {
  return { min: min === undefined ? min : min - by, max: max === undefined ? max : max + by };
}

/** Whether no value within an interval could pass or fail, because of the part of it that the reference's error makes. */
export function isBeyondAccuracy(
  { interval, accuracy }: Pick<Measurement, "interval" | "accuracy">,
  range: Range,
): boolean {
  if (!interval || !accuracy) return false;
  const noise: Interval = [(interval[0] ?? -INFINITY) + accuracy, (interval[1] ?? INFINITY) - accuracy];
  const { min = -INFINITY, max = INFINITY } = widened(range, -accuracy);
  const mayPass = min <= max && compare(noise, { min, max }) !== "fail";
  return !mayPass && compare(noise, widened(range, accuracy)) === "pass";
}

/** An interval that is no narrower than the resolution of the data behind its value. */
export function noNarrower([low, high]: Interval, value: number | null, resolution: number): Interval {
  if (value === null || !(resolution > 0)) return [low, high];
  return [Math.min(low, tidy(value - resolution)), Math.max(high, tidy(value + resolution))];
}
