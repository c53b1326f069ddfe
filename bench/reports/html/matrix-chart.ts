/** Chart options for a matrix: numbered cells when it is small, and a picture when it is as dense as a spectrogram. */
import { crc32, deflateSync } from "node:zlib";
import type { CustomSeriesOption, HeatmapSeriesOption } from "echarts";
import { numberText } from "../words.ts";
import { type Chart, GRID, HEIGHT, labelOf, tickAxis, widthOf } from "./axes.ts";
import type { PlotOf } from "./charts.ts";
import type { Edge } from "./drawing.ts";
import { COLOURS } from "./style.ts";

const MAX_SIDE = 24;
const MAX_NUMBERED_COLUMNS = 14;
const LIGHT_TO_DARK = [
  [226, 237, 248],
  [158, 202, 225],
  [49, 130, 189],
  [8, 48, 107],
] as const;

type Matrix = PlotOf<"matrix">;
type Share = (value: number) => number;

function colourAt(share: number): number[] {
  const place = share * (LIGHT_TO_DARK.length - 1);
  const [from, to] = [LIGHT_TO_DARK[Math.floor(place)], LIGHT_TO_DARK[Math.ceil(place)]];
  return (from ?? []).map((channel, index) => Math.round(channel + ((to?.[index] ?? 0) - channel) * (place % 1)));
}

/** A PNG with a pixel for each cell. A shape for each would take a hundred times the space. */
function pngOf(rows: Matrix["cells"], columns: number, shareOf: Share): string {
  const word = (value: number): Buffer => Buffer.from(value.toString(16).padStart(8, "0"), "hex");
  const chunk = (name: string, data: Buffer): Buffer => {
    const body = Buffer.concat([Buffer.from(name), data]);
    return Buffer.concat([word(data.length), body, word(crc32(body))]);
  };
  const pixel = (cell: number | null | undefined): number[] =>
    isValue(cell) ? [...colourAt(shareOf(cell)), 255] : [0, 0, 0, 0];
  const lines = rows.map((row) => Buffer.from([0, ...Array.from({ length: columns }, (_, x) => pixel(row[x])).flat()]));
  const png = Buffer.concat([
    Buffer.from("89504e470d0a1a0a", "hex"),
    chunk("IHDR", Buffer.concat([word(columns), word(rows.length), Buffer.from([8, 6, 0, 0, 0])])),
    chunk("IDAT", deflateSync(Buffer.concat(lines))),
    chunk("IEND", Buffer.alloc(0)),
  ]);
  return `data:image/png;base64,${png.toString("base64")}`;
}

function isValue(cell: number | null | undefined): cell is number {
  return Number.isFinite(cell);
}

/** How far down a scale's picture each limit on it lies, from 0 to 1. One that is off the scale is left out. */
function depthsOf({ y: { ticks } }: Matrix, edges: readonly Edge[]): number[] {
  const [low, high] = [Number(ticks[0]), Number(ticks.at(-1))].sort((a, b) => a - b) as [number, number];
  return edges
    .filter(({ on }) => on === "y")
    .map(({ at }) => (0.5 + ((ticks.length - 1) * (high - at)) / (high - low)) / ticks.length)
    .filter((depth) => depth >= 0 && depth <= 1);
}

function picture(
  rows: Matrix["cells"],
  columns: number,
  shareOf: Share,
  depths: readonly number[],
): CustomSeriesOption {
  const image = pngOf(rows, columns, shareOf);
  return {
    type: "custom",
    data: [[0, 0, 0]],
    renderItem({ coordSys }) {
      const { x, y, width, height } = coordSys as unknown as Record<"x" | "y" | "width" | "height", number>;
      const limits = depths.map((depth) => ({
        type: "line" as const,
        shape: { x1: x, x2: x + width, y1: y + depth * height, y2: y + depth * height },
        style: { stroke: COLOURS.fail, lineDash: [4, 2] },
      }));
      return { type: "group", children: [{ type: "image", style: { image, x, y, width, height } }, ...limits] };
    },
  };
}

function tiles({ cells, x }: Matrix, shareOf: Share): HeatmapSeriesOption {
  const data = cells.flatMap((row, down) =>
    row.flatMap((cell, across) => {
      if (!isValue(cell)) return [];
      const label = { color: shareOf(cell) > 0.55 ? "#fff" : "#000", formatter: () => numberText(cell, 3) };
      return [{ value: [across, down, cell], label }];
    }),
  );
  const label = { show: x.ticks.length <= MAX_NUMBERED_COLUMNS, fontSize: x.ticks.length > 8 ? 9 : 12 };
  return { type: "heatmap", data, label, itemStyle: { borderColor: "#fff", borderWidth: 1 } };
}

export function matrixChart(matrix: Matrix, edges: readonly Edge[]): Chart {
  const { x, y, cells, value } = matrix;
  const values = cells.flat().filter(isValue);
  // Counts and shares are shaded from zero, so that a small difference does not look like a large one.
  const min = values.reduce((least, one) => Math.min(least, one), 0);
  const most = values.reduce((greatest, one) => Math.max(greatest, one), min);
  const max = most > min ? most : min + 1;
  const shareOf: Share = (one) => (one - min) / (max - min);
  const isDense = Math.max(x.ticks.length, y.ticks.length) > MAX_SIDE;
  // A table reads from the top down, and a scale such as frequency from the bottom up.
  const isScale = isDense && Number(y.ticks[0]) < Number(y.ticks.at(-1));
  const isCrowded = !isDense && widthOf(x.ticks) * x.ticks.length > 330;
  const [left, below] = [widthOf(y.ticks), isCrowded ? 0.7 * widthOf(x.ticks) : 0];
  const [xAxis, yAxis] = [tickAxis(x, "x", x.ticks), tickAxis(y, "y", y.ticks)];
  const every = isDense ? {} : { interval: 0 };
  return {
    height: isDense ? HEIGHT : below + Math.max(200, 70 + 18 * y.ticks.length),
    option: {
      grid: { ...GRID, left: left + 36, right: 84, bottom: GRID.bottom + below },
      xAxis: { ...xAxis, nameGap: 28 + below, axisLabel: { ...xAxis.axisLabel, ...every, rotate: isCrowded ? 45 : 0 } },
      yAxis: { ...yAxis, nameGap: left + 16, inverse: !isScale, axisLabel: { ...yAxis.axisLabel, ...every } },
      graphic: [{ type: "text", right: 4, top: "middle", rotation: Math.PI / 2, style: { text: labelOf(value) } }],
      visualMap: {
        min,
        max,
        right: 16,
        top: "middle",
        itemWidth: 12,
        itemHeight: 110,
        text: [numberText(max, 3), numberText(min, 3)],
        inRange: { color: LIGHT_TO_DARK.map((colour) => `rgb(${colour})`) },
      },
      series: [
        isDense
          ? picture(isScale ? cells.toReversed() : cells, x.ticks.length, shareOf, depthsOf(matrix, edges))
          : tiles(matrix, shareOf),
      ],
    },
  };
}
