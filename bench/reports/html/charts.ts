/** Chart options for the plots that have ordinary axes. */
import type { SeriesOption } from "echarts";
import { unique } from "../../core/collections.ts";
import { type Plot, type Series, thin, type XY } from "../../core/plot.ts";
import { numberText } from "../words.ts";
import { type Chart, GRID, legendFor, levelLines, tickAxis, valueAxis, widthOf } from "./axes.ts";
import type { Edge, HistogramPlot } from "./drawing.ts";
import { COLOURS } from "./style.ts";

const MAX_POINTS = 1000;
/** ECharts draws lines on layer 3. */
const OVER_LINES = 4;

export type PlotOf<Type extends Plot["type"]> = Extract<Plot, { type: Type }>;

export function seriesOf({ name, style, points }: Series, isAlone: boolean): SeriesOption {
  const data = points.map((point) => [...point]);
  if (style === "bars") {
    const itemStyle = { opacity: isAlone ? 1 : 0.6 };
    return { type: "bar", name, data, itemStyle, barGap: "-100%", barCategoryGap: "10%", barMaxWidth: 40 };
  }
  if (style === "dots") {
    // A few dots may mark points of a line, so they lie over it. A cloud of them lies under its fitted line.
    const look = data.length > 100 ? { symbolSize: 4 } : { symbolSize: 6, z: OVER_LINES };
    // A large series is one path, which is a tenth of the size of a shape for each dot.
    return { type: "scatter", name, data, ...look, large: true, largeThreshold: 30 };
  }
  return { type: "line", name, data, symbol: data.length > 30 ? "none" : "circle", lineStyle: { width: 1.5 } };
}

/** A limit's end as a dashed line: level, upright, or fanning out from the first point. The axes stretch to reach it. */
export function edgeLine({ on, at, label }: Edge, points: readonly XY[]): SeriesOption {
  const [[x, y] = [1, 1], [lastX] = [1]] = [points[0], points.at(-1)];
  const end = on === "x" ? [at, y] : [lastX, on === "y" ? at : y + at * (lastX - x)];
  const line = on === "slope" ? [{ coord: [x, y] }, { coord: end }] : on === "x" ? { xAxis: at } : { yAxis: at };
  const position = on === "x" ? "end" : on === "slope" && at < 0 ? "insideMiddleBottom" : "insideMiddleTop";
  return {
    type: "scatter",
    symbol: "none",
    data: [end],
    markLine: {
      symbol: "none",
      precision: 12,
      lineStyle: { color: COLOURS.fail, type: "dashed" },
      label: { position, color: COLOURS.fail, fontSize: 11, formatter: () => (on === "x" ? "limit" : label) },
      data: [line as { xAxis: number }],
    },
  };
}

export function xyChart({ x, y, series, levels = [] }: PlotOf<"xy">, edges: readonly Edge[]): Chart {
  const canShow = (value: number, log = false): boolean => Number.isFinite(value) && (!log || value > 0);
  const drawn = series.map((one) => {
    const points = one.points.filter((point) => canShow(point[0], x.log) && canShow(point[1], y.log));
    return { ...one, points: points.length > MAX_POINTS ? thin(points.length, (at) => points[at] as XY) : points };
  });
  const firstX = drawn.find(({ points }) => points.length > 0)?.points[0]?.[0] ?? 1;
  const isWhole = drawn.every(({ points }) => points.every((point) => Number.isInteger(point[0])));
  // A fitted line starts where the clock did, and a dot only near it.
  const filled = drawn.filter(({ points }) => points.length > 0);
  const anchor = filled.find(({ style }) => style === "line") ?? filled[0];
  const shownLevels = levels.filter((level) => canShow(level.y, y.log));
  return {
    option: {
      ...legendFor(unique(drawn.map(({ name }) => name))),
      xAxis: { ...valueAxis(x, "x"), minInterval: isWhole ? 1 : 0 },
      yAxis: { ...valueAxis(y, "y"), scale: !drawn.some(({ style }) => style === "bars") },
      series: [
        ...drawn.map((one) => seriesOf(one, drawn.length === 1)),
        levelLines(shownLevels, firstX, COLOURS.faint),
        ...edges
          .filter(({ on, at }) => canShow(at, (on === "x" ? x : y).log))
          .map((edge) => edgeLine(edge, anchor?.points ?? [])),
      ],
    },
  };
}

export function timelineChart({ x, spans }: PlotOf<"timeline">, edges: readonly Edge[]): Chart {
  const names = spans.map(({ name }) => name);
  const bar = { type: "bar", stack: "span", stackStrategy: "all", barMaxWidth: 16 } as const;
  const formatter = ({ value }: { value: unknown }): string => `${numberText(Number(value), 3)} ${x.unit ?? ""}`;
  return {
    height: Math.min(900, 84 + 20 * spans.length),
    option: {
      grid: { ...GRID, left: Math.max(GRID.left, widthOf(names) + 16), right: 64 },
      xAxis: { ...valueAxis(x, "x"), scale: false },
      yAxis: { ...tickAxis({ name: "" }, "y", names), inverse: true },
      series: [
        { ...bar, color: "transparent", data: spans.map(({ from }) => from) },
        {
          ...bar,
          barMinHeight: 2,
          label: { show: true, position: "right", formatter },
          data: spans.map(({ from, to }) => to - from),
        },
        ...edges.map(({ at }): SeriesOption => {
          const label = { show: true, position: "right", color: COLOURS.fail, formatter: "limit" } as const;
          const data = spans.map(({ from }, row) => ({ value: [from + at, row], label: row === 0 ? label : {} }));
          return { type: "scatter", symbol: "rect", symbolSize: [2, 18], color: COLOURS.fail, data };
        }),
      ],
    },
  };
}

export function histogramChart({ x, bins, limit }: HistogramPlot): Chart {
  const [low = 0, high = 0] = [bins[0]?.from, bins.at(-1)?.to];
  // A limit that is far away would squeeze the bins into a line.
  const isNear = (edge: number): boolean => Math.max(low - edge, edge - high) <= 8 * (high - low);
  const edges = [limit.min, limit.max].filter((edge) => edge !== undefined).filter(isNear);
  const outline = bins.flatMap(({ from, to, count }) => [
    [from, 0],
    [from, count],
    [to, count],
    [to, 0],
  ]);
  const lineStyle = { color: COLOURS.fail, type: "dashed" } as const;
  const label = { formatter: edges.length > 1 ? "" : "limit", color: COLOURS.fail };
  return {
    height: 220,
    option: {
      grid: { ...GRID, top: 24 },
      xAxis: valueAxis(x, "x"),
      yAxis: { ...valueAxis({ name: "boards" }, "y"), scale: false, minInterval: 1 },
      series: [
        { type: "line", symbol: "none", areaStyle: {}, lineStyle: { width: 1 }, data: outline },
        {
          type: "scatter",
          symbol: "none",
          data: edges.map((edge) => [edge, 0]),
          markLine: { symbol: "none", precision: 12, lineStyle, label, data: edges.map((xAxis) => ({ xAxis })) },
        },
      ],
    },
  };
}
