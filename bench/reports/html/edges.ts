/** Finds the limits that a check's plot asks for among the measurements of its test. */
import type { Axis, PlotLimit } from "../../core/plot.ts";
import { factor } from "../../core/units.ts";
import type { Figure, Measurement } from "../../run/result.ts";
import { quantityText, titleOf } from "../words.ts";
import type { Drawing, Edge } from "./drawing.ts";

const PER_MILLION = 1e-6;

/** What turns the measurement's unit into the plot's. NaN if a plugin's plot has a unit that does not fit. */
function scaleOf({ as }: PlotLimit, unit: string, axis: Axis, along: Axis | undefined): number {
  try {
    return as === "slope" ? PER_MILLION * factor(along?.unit ?? "", axis.unit ?? "") : factor(unit, axis.unit ?? "");
  } catch {
    return Number.NaN;
  }
}

function edgesOn(on: "x" | "y", axis: Axis, along: Axis | undefined, judged: readonly Measurement[]): Edge[] {
  return (axis.limits ?? []).flatMap((wanted) => {
    const { of, part, as } = wanted;
    const found = judged.find((one) => one.name === of && (part === undefined || one.part === part));
    if (!found?.limit) return [];
    const { min, max } = found.limit;
    const ends = as === "size" && max !== undefined ? [-max, max] : [min, max].filter((end) => end !== undefined);
    const scale = scaleOf(wanted, found.unit, axis, along);
    return ends
      .map((end): Edge => {
        const label = `${titleOf(found)}, limit ${quantityText(end, found.unit, 6)}`;
        return { on: as === "slope" ? as : on, at: end * scale, label };
      })
      .filter(({ at }) => Number.isFinite(at));
  });
}

export function withEdges(figure: Figure, measurements: readonly Measurement[]): Drawing {
  const { test, board, plot } = figure;
  const judged = measurements.filter((one) => one.limit && one.test === test && one.board === (board ?? one.board));
  const x = "x" in plot ? plot.x : undefined;
  const y = "radius" in plot ? plot.radius : "y" in plot ? plot.y : undefined;
  const strips = "strips" in plot ? plot.strips : [];
  const edges = [
    x ? edgesOn("x", x, undefined, judged) : [],
    y ? edgesOn("y", y, x, judged) : [],
    ...strips.map((one, strip) => edgesOn("y", one.y, x, judged).map((edge) => ({ ...edge, strip }))),
  ].flat();
  return { ...figure, edges };
}
