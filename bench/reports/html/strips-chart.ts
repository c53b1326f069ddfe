/** Chart options for plots that stand above each other on one x axis. */
import type { SeriesOption, YAXisComponentOption } from "echarts";
import { sum, unique } from "../../core/collections.ts";
import type { Strip } from "../../core/plot.ts";
import { type Chart, GRID, legendFor, levelLines, PALETTE, valueAxis, widthOf } from "./axes.ts";
import { edgeLine, type PlotOf, seriesOf } from "./charts.ts";
import type { Edge } from "./drawing.ts";
import { COLOURS } from "./style.ts";

const STRIP_HEIGHT = 110;
const TICK_HEIGHT = 22;
const GAP = 18;
/** Lines at one tick are set apart over this share of its row, so that none hides another. */
const FAN = 0.45;

const heightOf = ({ y }: Strip): number => (y.ticks ? TICK_HEIGHT * Math.max(2, y.ticks.length) : STRIP_HEIGHT);

function yAxisOf({ y, series }: Strip): YAXisComponentOption {
  const { ticks } = y;
  const axis = valueAxis(y, "y");
  if (!ticks) return { ...axis, splitNumber: 3, scale: !series.some(({ style }) => style === "bars") };
  const customValues = ticks.map((_, index) => index);
  const formatter = (index: number): string => ticks[index] ?? "";
  return {
    ...axis,
    name: "",
    min: -0.5,
    max: ticks.length - 0.5,
    axisTick: { customValues },
    splitLine: { show: false },
    axisLabel: { customValues, formatter, width: widthOf(ticks), overflow: "truncate" },
  };
}

function linesOf({ y, series }: Strip): SeriesOption[] {
  if (!y.ticks) return series.map((one) => seriesOf(one, series.length === 1));
  return series.map(({ name, points }, index) => {
    const shift = FAN * (0.5 - (index + 0.5) / series.length);
    const data = points.map(([x, tick]) => [x, tick + shift]);
    return { type: "line", name, data, step: "end", symbol: "none", lineStyle: { width: 1.5 } };
  });
}

export function stripsChart({ x, strips }: PlotOf<"strips">, edges: readonly Edge[]): Chart {
  const names = unique(strips.flatMap(({ series }) => series.map(({ name }) => name)));
  const { legend, grid } = legendFor(names);
  const left = Math.max(GRID.left, ...strips.map(({ y }) => widthOf(y.ticks ?? []) + 16));
  const topOf = (index: number): number =>
    (grid as typeof GRID).top + sum(strips.slice(0, index).map((strip) => heightOf(strip) + GAP));
  const xs = strips.flatMap(({ series }) => series.flatMap(({ points }) => points.map(([at]) => at)));
  const [min, max] = [Math.min, Math.max].map((pick) => xs.reduce((a, b) => pick(a, b), xs[0] ?? 0)) as [
    number,
    number,
  ];
  // Bars would otherwise widen their own strip, and put it out of line with the others.
  const axis = { ...valueAxis(x, "x"), min, max, containShape: false };
  const ends = { showMinLabel: Number.isInteger(min), showMaxLabel: Number.isInteger(max) };
  const lowest = { ...axis, axisLabel: { ...axis.axisLabel, ...ends } };
  const upper = { ...axis, name: "", axisLabel: { show: false } };
  return {
    height: topOf(strips.length) - GAP + GRID.bottom,
    option: {
      ...(legend && { legend }),
      grid: strips.map((strip, index) => ({
        left,
        right: GRID.right,
        top: topOf(index),
        height: heightOf(strip),
        outerBoundsMode: "none",
      })),
      xAxis: strips.map((_, gridIndex) => ({ ...(gridIndex === strips.length - 1 ? lowest : upper), gridIndex })),
      yAxis: strips.map((strip, gridIndex) => ({ ...yAxisOf(strip), gridIndex })),
      series: strips.flatMap((strip, index) =>
        [
          ...linesOf(strip).map((line) => ({
            ...line,
            color: PALETTE[names.indexOf(String(line.name)) % PALETTE.length],
          })),
          levelLines(strip.levels ?? [], min, COLOURS.faint),
          ...edges.filter((edge) => edge.strip === index).map((edge) => edgeLine(edge, strip.series[0]?.points ?? [])),
        ].map((one) => ({ ...one, xAxisIndex: index, yAxisIndex: index }) as SeriesOption),
      ),
    },
  };
}
