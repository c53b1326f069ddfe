import { interquartileRange, sampleStandardDeviation } from "simple-statistics";
import { groupBy } from "../../../../core/collections.ts";
import type { Cell, HeatModel, Kernels, Situation } from "./heat.ts";

const STEP_DEGC = 0.02;
/** A cell needs this many cases of each outcome. With none of danger, it would call any temperature safe. */
export const FEWEST_OUTCOMES = 10;

export type HeatCase = Situation & { readonly isDanger: boolean };

/** Silverman's rule of thumb. */
function bandwidthOf(skins: number[]): number {
  const spread = Math.min(sampleStandardDeviation(skins), interquartileRange(skins) / 1.34);
  return 0.9 * spread * skins.length ** -0.2;
}

function kernelsOf(skins: readonly number[]): Kernels {
  const steps = skins.map((skin) => Math.round(skin / STEP_DEGC));
  const from = steps.reduce((least, step) => Math.min(least, step));
  const counts: number[] = [];
  for (const step of steps) counts[step - from] = (counts[step - from] ?? 0) + 1;
  return { from, counts: Array.from(counts, (count) => count ?? 0) };
}

function cellOf(activity: string | null, cooling: string | null, cases: readonly HeatCase[]): Cell[] {
  const skins = (outcome: boolean): number[] => cases.filter((one) => one.isDanger === outcome).map(({ skin }) => skin);
  const [safe, danger] = [skins(false), skins(true)];
  if (Math.min(safe.length, danger.length) < FEWEST_OUTCOMES) return [];
  // With a bandwidth each, the wider density would win in both tails, and could call 40 °C safe.
  const bandwidth = Math.max(STEP_DEGC, Math.min(bandwidthOf(safe), bandwidthOf(danger)));
  const bandwidth_degC = Number(bandwidth.toPrecision(4));
  return [{ activity, cooling, bandwidth_degC, safe: kernelsOf(safe), danger: kernelsOf(danger) }];
}

/** Undefined if the cases hold too little of either outcome. */
export function fitHeat(cases: readonly HeatCase[]): Pick<HeatModel, "step_degC" | "cells"> | undefined {
  const cells = cellOf(null, null, cases);
  if (cells.length === 0) return undefined;
  for (const [cooling, cooled] of groupBy(cases, (one) => one.cooling)) {
    if (cooling === undefined) continue;
    cells.push(...cellOf(null, cooling, cooled));
    for (const [activity, own] of groupBy(cooled, (one) => one.activity)) {
      if (activity !== undefined) cells.push(...cellOf(activity, cooling, own));
    }
  }
  return { step_degC: STEP_DEGC, cells };
}
