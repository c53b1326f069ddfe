/** Chart options for a value against a swept axis: around a circle for an angle, and otherwise along a line. */
import type { SeriesOption } from "echarts";
import { type Chart, labelOf, legendFor, levelLines, PALETTE, tickAxis, tickText, valueAxis } from "./axes.ts";
import type { PlotOf } from "./charts.ts";
import type { Edge, Mark, SweepPlot } from "./drawing.ts";
import { COLOURS } from "./style.ts";

const POLAR_HEIGHT = 340;
const SHORTFALL = "did not pass";
const GAP = [Number.NaN, Number.NaN];

/** A whole turn is drawn closed, and part of one is left open. */
function isWholeTurn(marks: readonly Mark[]): boolean {
  const span = (marks.at(-1)?.x ?? 0) - (marks[0]?.x ?? 0);
  return marks.length > 2 && span < 360 && 360 - span < (1.5 * span) / (marks.length - 1);
}

function curvesOf({ curves, x: axis }: SweepPlot, isPolar: boolean): SeriesOption[] {
  const place = (x: number, y: number): number[] => (isPolar ? [y, ((x % 360) + 360) % 360] : [x, y]);
  const coordinateSystem = isPolar ? "polar" : "cartesian2d";
  const lines = curves.flatMap(({ name, marks }, index): SeriesOption[] => {
    const line = { type: "line", coordinateSystem, clip: false, color: PALETTE[index] } as const;
    const path = isPolar && isWholeTurn(marks) ? [...marks, ...marks.slice(0, 1)] : marks;
    const whiskers = marks.flatMap(({ x, y, interval }) =>
      interval ? [place(x, interval[0] ?? y), place(x, interval[1] ?? y), GAP] : [],
    );
    return [
      { ...line, symbol: "none", lineStyle: { width: marks.length > 80 ? 1 : 3, opacity: 0.35 }, data: whiskers },
      {
        ...line,
        name,
        symbol: marks.length > 40 ? "none" : "circle",
        symbolSize: 5,
        showAllSymbol: true,
        lineStyle: { width: axis.ticks ? 0 : 1.5 },
        data: path.map(({ x, y }) => place(x, y)),
      },
    ];
  });
  const data = curves.flatMap(({ marks }) => marks.filter((mark) => mark.isShortfall).map(({ x, y }) => place(x, y)));
  const marker = { symbol: "diamond", symbolSize: data.length > 80 ? 5 : 9, color: COLOURS.fail, z: 5 };
  return [...lines, { type: "scatter", name: SHORTFALL, coordinateSystem, ...marker, data }];
}

function namesOf({ curves, y }: SweepPlot): string[] {
  const hasShortfall = curves.some(({ marks }) => marks.some((mark) => mark.isShortfall));
  return [...curves.map(({ name }) => name || y.name), ...(hasShortfall ? [SHORTFALL] : [])];
}

function edgesOf({ limit }: SweepPlot): { name: string; y: number }[] {
  return (["min", "max"] as const).flatMap((name) => (limit?.[name] === undefined ? [] : [{ name, y: limit[name] }]));
}

function aroundCircle(plot: SweepPlot, edges: ReturnType<typeof edgesOf>): Chart {
  const rings = edges.map(({ name, y }) => ({
    type: "line" as const,
    name: `${name} ${tickText(y)}`,
    coordinateSystem: "polar" as const,
    clip: false,
    symbol: "none",
    color: COLOURS.fail,
    itemStyle: { opacity: 0 },
    lineStyle: { type: "dashed" as const, width: 1 },
    data: Array.from({ length: 73 }, (_, step) => [y, 5 * step]),
  }));
  const data = [...namesOf(plot), ...rings.map(({ name }) => name)];
  return {
    height: POLAR_HEIGHT,
    option: {
      title: { text: labelOf(plot.y), left: 0, top: 4, textStyle: { fontSize: 12, fontWeight: "normal" } },
      legend: { show: data.length > 1, data, orient: "vertical", left: 0, top: 28, itemWidth: 14, itemHeight: 8 },
      polar: { center: ["62%", "50%"], radius: POLAR_HEIGHT / 2 - 28 },
      angleAxis: { type: "value", min: 0, max: 360, interval: 30, axisLabel: { formatter: "{value}°" } },
      // Room at the centre keeps the lowest value from collapsing into a point.
      radiusAxis: { type: "value", scale: true, splitNumber: 4, boundaryGap: ["25%", "5%"] },
      series: [...curvesOf(plot, true), ...rings],
    },
  };
}

export function sweepChart(unnamed: SweepPlot, edges = edgesOf(unnamed)): Chart {
  const plot = { ...unnamed, curves: unnamed.curves.map((one) => ({ ...one, name: one.name || unnamed.y.name })) };
  const { x, y, curves } = plot;
  // A share is mostly near zero, where a circle has no room for it.
  if (x.name === "angle" && y.unit !== "%") return aroundCircle(plot, edges);
  return {
    option: {
      ...legendFor(namesOf(plot)),
      xAxis: x.ticks ? tickAxis(x, "x", x.ticks) : valueAxis(x, "x"),
      yAxis: valueAxis(y, "y"),
      series: [...curvesOf(plot, false), levelLines(edges, curves[0]?.marks[0]?.x ?? 0, COLOURS.fail)],
    },
  };
}

export function polarChart({ title, radius, points, curves: turns }: PlotOf<"polar">, edges: readonly Edge[]): Chart {
  const curves = (turns ?? [{ name: "", points }]).map((turn) => ({
    name: turn.name,
    marks: turn.points.map(([x, y]) => ({ x, y, interval: undefined, isShortfall: false })).sort((a, b) => a.x - b.x),
  }));
  const rings = edges.map(({ at }) => ({ name: "limit", y: at }));
  const plot = { type: "sweep", title, x: { name: "angle" }, y: radius, limit: undefined, curves } as const;
  return sweepChart(plot, rings);
}
