/** The parts of a chart's options that every kind of plot shares. */
import type { EChartsOption, LineSeriesOption } from "echarts";
import type { Axis } from "../../core/plot.ts";
import { numberText } from "../words.ts";
import { COLOURS } from "./style.ts";

export const WIDTH = 520;
export const HEIGHT = 280;
const TICK_WIDTH = 120;
export const GRID = { left: 64, right: 20, top: 20, bottom: 44 };
/** Told apart with any common colour blindness, and without the red that marks a limit. */
export const PALETTE = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#6b4c9a", "#8c6d31", "#555555"];

export interface Chart {
  readonly option: EChartsOption;
  readonly height?: number;
}

export function labelOf({ name, unit }: Axis): string {
  return unit ? `${name} (${unit.replace(/^u(?=s)/, "µ")})` : name;
}

export function tickText(value: number): string {
  const tidied = Number(value.toPrecision(6));
  return tidied !== 0 && Math.abs(tidied) < 2e-5 ? tidied.toExponential() : numberText(value, 6);
}

function titled(axis: Axis, side: "x" | "y") {
  return {
    name: labelOf(axis),
    nameLocation: "middle",
    nameGap: side === "x" ? 28 : 48,
    axisLine: { show: true, onZero: false, lineStyle: { color: COLOURS.faint } },
    splitLine: { lineStyle: { color: "#e9ecf0" } },
  } as const;
}

export function valueAxis(axis: Axis, side: "x" | "y") {
  const axisLabel = { formatter: tickText, hideOverlap: true };
  return { ...titled(axis, side), axisLabel, type: (axis.log ? "log" : "value") as "value", scale: true };
}

export function tickAxis(axis: Axis, side: "x" | "y", ticks: readonly string[]) {
  const axisLabel = { width: TICK_WIDTH, overflow: "truncate" } as const;
  return { ...titled(axis, side), axisLabel, type: "category" as const, data: [...ticks] };
}

/** The room that the longest of these labels takes. */
export function widthOf(ticks: readonly string[]): number {
  return Math.min(TICK_WIDTH, 7 * ticks.reduce((most, { length }) => Math.max(most, length), 0));
}

/** A legend above the plot, when there is more than one thing to tell apart, and the grid that leaves room for it. */
export function legendFor(names: readonly string[]): Pick<EChartsOption, "legend" | "grid"> {
  if (names.length < 2) return { grid: GRID };
  const rows = Math.ceil(names.reduce((width, name) => width + 36 + 6.5 * name.length, 0) / (WIDTH - 60));
  const legend = { data: [...names], top: 0, width: WIDTH - 60, itemGap: 18, itemWidth: 14, itemHeight: 8 };
  return { legend, grid: { ...GRID, top: GRID.top + 28 * Math.min(rows, 4) - 12 } };
}

/** Dashed lines across a plot. The unseen points make the axis reach them. */
export function levelLines(levels: readonly { name: string; y: number }[], x: number, color: string): LineSeriesOption {
  return {
    type: "line",
    data: levels.map(({ y }) => [x, y]),
    symbol: "none",
    lineStyle: { opacity: 0 },
    markLine: {
      symbol: "none",
      precision: 12,
      lineStyle: { color, type: "dashed" },
      data: levels.map(({ name, y }) => ({
        yAxis: y,
        label: { position: "insideEndTop", color, formatter: () => `${name}: ${numberText(y)}` },
      })),
    },
  };
}
