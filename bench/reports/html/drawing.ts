/** What can be drawn: the plots that checks give, and those that are made from measurements. */
import type { Range } from "../../config/limits.ts";
import type { Axis, Plot } from "../../core/plot.ts";
import type { Figure, Measurement } from "../../run/result.ts";

export interface Mark {
  /** An index into `ticks`, when the axis has them. */
  readonly x: number;
  readonly y: number;
  readonly interval: Measurement["interval"];
  readonly isShortfall: boolean;
}

export interface SweepPlot {
  readonly type: "sweep";
  readonly title: string;
  readonly x: Axis & { readonly ticks?: readonly string[] | undefined };
  readonly y: Axis;
  readonly limit: Range | undefined;
  readonly curves: readonly { name: string; marks: readonly Mark[] }[];
}

export interface HistogramPlot {
  readonly type: "histogram";
  readonly title: string;
  readonly x: Axis;
  readonly limit: Range;
  readonly bins: readonly { from: number; to: number; count: number }[];
}

/** One end of a limit, in the plot's own units. A slope is in those of `y` for each of `x`. */
export interface Edge {
  readonly on: "x" | "y" | "slope";
  readonly at: number;
  readonly label: string;
  /** In a plot of several strips, the index of the one that it crosses. */
  readonly strip?: number;
}

export interface Drawing extends Omit<Figure, "plot"> {
  readonly plot: Plot | SweepPlot | HistogramPlot;
  readonly remark?: string | undefined;
  readonly edges?: readonly Edge[] | undefined;
}
