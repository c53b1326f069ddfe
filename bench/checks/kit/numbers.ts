/** Arithmetic on lists, which may be empty, or too long to spread into the arguments of `Math.max`. */
import { sum } from "../../core/collections.ts";
import type { XY } from "../../core/plot.ts";
import { fitLine, type Line } from "../../stats/fit.ts";

/** The sum over the count, or NaN of none. */
export function average(values: readonly number[]): number {
  return sum(values) / values.length;
}

export function minOf(values: readonly number[]): number {
  return values.reduce((least, value) => Math.min(least, value), Number.POSITIVE_INFINITY);
}

export function maxOf(values: readonly number[], atLeast = Number.NEGATIVE_INFINITY): number {
  return values.reduce((most, value) => Math.max(most, value), atLeast);
}

/** The largest absolute value, or 0 of none. */
export function largest(values: readonly number[]): number {
  return values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
}

export function fitPoints(points: readonly XY[]): Line {
  return fitLine(
    points.map(([x]) => x),
    points.map(([, y]) => y),
  );
}

/** How far a point lies above a line. */
export function residualOf({ slope, meanX, meanY }: Line, x: number, y: number): number {
  return y - meanY - slope * (x - meanX);
}
