/** Whether two sets of readings of one measurement differ by more than their uncertainty. */
import { mean, sampleVariance } from "simple-statistics";
import { groupBy } from "../core/collections.ts";
import { criticalValue } from "../stats/critical.ts";

export interface Reading {
  /** The same for every reading of one physical board. */
  readonly board: string;
  readonly value: number;
  readonly interval?: readonly [number | null, number | null] | undefined;
}

export interface Difference {
  a: number;
  b: number;
  /** How large `b - a` has to be to count. Null when nothing says how uncertain the values are. */
  uncertainty: number | null;
  method: "intervals" | "paired" | "welch";
}

const valuesOf = (readings: readonly Reading[]): number[] => readings.map(({ value }) => value);

/** How far the mean of these may lie in one direction, by their own intervals. */
function reach(readings: readonly Reading[], upward: boolean): number | null {
  const lengths = readings.flatMap(({ value, interval }) => {
    const end = interval?.[upward ? 1 : 0];
    return typeof end === "number" ? [Math.abs(end - value)] : [];
  });
  return lengths.length === readings.length ? mean(lengths) / Math.sqrt(lengths.length) : null;
}

/** The gap at which the two intervals stop overlapping. */
function byIntervals(a: readonly Reading[], b: readonly Reading[]): Difference {
  const [from, to] = [mean(valuesOf(a)), mean(valuesOf(b))];
  const [near, far] = [reach(a, to >= from), reach(b, to < from)];
  return { a: from, b: to, uncertainty: near === null || far === null ? null : near + far, method: "intervals" };
}

function halfWidth(variance: number, degrees: number, risk: number): number {
  return variance > 0 ? criticalValue({ confidence: 1 - risk / 2 }, degrees, 1) * Math.sqrt(variance) : 0;
}

function paired(a: number[], b: number[], risk: number): Difference {
  const steps = b.map((value, index) => value - (a[index] ?? Number.NaN));
  const uncertainty = halfWidth(sampleVariance(steps) / steps.length, steps.length - 1, risk);
  return { a: mean(a), b: mean(b), uncertainty, method: "paired" };
}

function welch(a: number[], b: number[], risk: number): Difference {
  const [ofA, ofB] = [sampleVariance(a) / a.length, sampleVariance(b) / b.length];
  const degrees = (ofA + ofB) ** 2 / (ofA ** 2 / (a.length - 1) + ofB ** 2 / (b.length - 1));
  return { a: mean(a), b: mean(b), uncertainty: halfWidth(ofA + ofB, degrees, risk), method: "welch" };
}

/** Runs of one board are not independent of each other, so each board counts once, by its mean. */
function boardMeans(readings: readonly Reading[]): Map<string, number> {
  return new Map([...groupBy(readings, ({ board }) => board)].map(([board, own]) => [board, mean(valuesOf(own))]));
}

function byScatter(a: readonly Reading[], b: readonly Reading[], risk: number): Difference {
  const [ofA, ofB] = [boardMeans(a), boardMeans(b)];
  const shared = [...ofA.keys()].filter((board) => ofB.has(board));
  const fewest = Math.min(ofA.size, ofB.size);
  if (shared.length >= Math.max(2, fewest / 2)) {
    const sharedOf = (means: Map<string, number>): number[] => shared.map((board) => means.get(board) ?? Number.NaN);
    return paired(sharedOf(ofA), sharedOf(ofB), risk);
  }
  if (fewest > 1) return welch([...ofA.values()], [...ofB.values()], risk);
  const [onA, onB] = [a, b].map((side) => side.filter(({ board }) => board === shared[0])) as [Reading[], Reading[]];
  if (onA.length > 1 && onB.length > 1) return welch(valuesOf(onA), valuesOf(onB), risk);
  if (shared.length > 0) return byIntervals(onA, onB);
  // One board beside other boards cannot tell a change of firmware from the spread between boards.
  return { ...byIntervals(a, b), uncertainty: null };
}

/** Neither side is empty. `risk` is the chance of calling a difference where there is none. */
export function differenceOf(a: readonly Reading[], b: readonly Reading[], risk: number): Difference {
  const scatter = byScatter(a, b, risk);
  if (scatter.method === "intervals") return scatter;
  // A few coarse readings can agree exactly by luck, and then only their own intervals show the uncertainty.
  return scatter.uncertainty === 0 ? { ...scatter, uncertainty: byIntervals(a, b).uncertainty ?? 0 } : scatter;
}
