/** The heat-stress model: Bayes' rule over Gaussian kernel densities of skin temperature, by activity and cooling. */
import * as z from "zod";
import { headerOf, parseModel } from "./file.ts";

/** Kernels as counts at evenly spaced temperatures, the first of them at `from` steps above 0 °C. */
const kernels = z.object({
  from: z.int(),
  counts: z.array(z.int().min(0)).refine((counts) => counts.some((count) => count > 0), "there are no kernels"),
});

const schema = z
  .object({
    ...headerOf("heat-stress"),
    threshold_degC: z.number(),
    horizon_s: z.number().positive(),
    step_degC: z.number().positive(),
    /** In a cell, null stands for any activity or any cooling. */
    cells: z.array(
      z.object({
        activity: z.string().nullable(),
        cooling: z.string().nullable(),
        bandwidth_degC: z.number().positive(),
        safe: kernels,
        danger: kernels,
      }),
    ),
  })
  .refine(
    ({ cells }) => cells.some(({ activity, cooling }) => activity === null && cooling === null),
    "it needs a cell for any activity and cooling",
  );

export type HeatModel = z.infer<typeof schema>;
export type Cell = HeatModel["cells"][number];
export type Kernels = z.infer<typeof kernels>;

export interface Situation {
  readonly skin: number;
  readonly activity?: string | undefined;
  readonly cooling?: string | undefined;
}

export const THRESHOLD_DEGC = 36.5;
export const HORIZON_S = 120;

export function parseHeatModel(text: string): HeatModel {
  return parseModel(text, "heat-stress", schema);
}

/** The log of density times prior, but for a shared factor. Logs keep it from vanishing far from the data. */
function logWeight({ from, counts }: Kernels, position: number, width: number): number {
  const exponent = (index: number): number => -0.5 * ((from + index - position) / width) ** 2;
  let [peak, total] = [Number.NEGATIVE_INFINITY, 0];
  for (let index = 0; index < counts.length; index++) if (counts[index]) peak = Math.max(peak, exponent(index));
  for (let index = 0; index < counts.length; index++) {
    if (counts[index]) total += (counts[index] as number) * Math.exp(exponent(index) - peak);
  }
  return peak + Math.log(total);
}

/** The chance of danger, from 0 to 1. A situation with no cell of its own takes its cooling's, or else the general one. */
export function riskOf(model: Pick<HeatModel, "cells" | "step_degC">, { skin, activity, cooling }: Situation): number {
  const find = (doing: string | null | undefined, cooled: string | null | undefined): Cell | undefined =>
    model.cells.find((cell) => cell.activity === doing && cell.cooling === cooled);
  const cell = (find(activity, cooling) ?? find(null, cooling) ?? find(null, null)) as Cell;
  const [position, width] = [skin / model.step_degC, cell.bandwidth_degC / model.step_degC];
  return 1 / (1 + Math.exp(logWeight(cell.safe, position, width) - logWeight(cell.danger, position, width)));
}
