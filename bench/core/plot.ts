/** A picture of the evidence behind a measurement, as data. Reports decide how to draw it. */
export type Plot = { readonly title: string } & (
  | {
      readonly type: "xy";
      readonly x: Axis;
      readonly y: Axis;
      readonly series: readonly Series[];
      /** Horizontal reference lines, such as the limits of agreement. */
      readonly levels?: readonly { name: string; y: number }[];
    }
  | {
      readonly type: "polar";
      readonly radius: Axis;
      readonly points: readonly XY[];
      /** Several named turns, which are drawn in place of `points`. */
      readonly curves?: readonly { name: string; points: readonly XY[] }[];
    }
  | {
      readonly type: "matrix";
      readonly x: Axis & { readonly ticks: readonly string[] };
      readonly y: Axis & { readonly ticks: readonly string[] };
      readonly value: Axis;
      /** A row for each tick of `y`. */
      readonly cells: readonly (readonly (number | null)[])[];
    }
  | {
      readonly type: "timeline";
      readonly x: Axis;
      readonly spans: readonly { name: string; from: number; to: number }[];
    }
  | { readonly type: "strips"; readonly x: Axis; readonly strips: readonly Strip[] }
);

export type XY = readonly [x: number, y: number];

export interface Axis {
  readonly name: string;
  readonly unit?: string;
  readonly log?: boolean;
  /** The measurements whose limits are drawn across this axis, if the test has them. On a timeline they limit a span. */
  readonly limits?: readonly PlotLimit[];
}

/** A check knows no limits, so it names the measurement, and the report looks its limit up. */
export interface PlotLimit {
  readonly of: string;
  /** For a measurement that has a limit for each part. */
  readonly part?: string;
  /** The measurement is the `size` of what is plotted, whatever its sign, or its `slope` in parts per million. */
  readonly as?: "size" | "slope";
}

export interface Series {
  readonly name: string;
  readonly style: "line" | "dots" | "bars";
  readonly points: readonly XY[];
}

/** One of several plots that stand above each other on one x axis. Series of one name have one colour in all. */
export interface Strip {
  /** With `ticks`, a point's y is an index into them, and holds until the next point. NaN breaks the line. */
  readonly y: Axis & { readonly ticks?: readonly string[] };
  readonly series: readonly Series[];
  readonly levels?: readonly { name: string; y: number }[];
}

const MAX_POINTS = 400;

/** Thins a long series for a plot. It keeps the lowest and highest of each stretch, so that no spike is lost. */
export function thin(count: number, at: (index: number) => XY): XY[] {
  const stretch = Math.ceil((2 * count) / MAX_POINTS);
  if (stretch <= 2) return Array.from({ length: count }, (_, index) => at(index));
  const points: XY[] = [];
  for (let start = 0; start < count; start += stretch) {
    let [low, high] = [at(start), at(start)];
    for (let index = start + 1; index < Math.min(count, start + stretch); index++) {
      const point = at(index);
      if (point[1] < low[1]) low = point;
      if (point[1] > high[1]) high = point;
    }
    points.push(...(low[0] <= high[0] ? [low, high] : [high, low]));
  }
  return points;
}

/** Thins a long series that is drawn as dots: an even sample, which keeps its density, and its two extremes. */
export function thinDots(count: number, at: (index: number) => XY): XY[] {
  const stride = Math.ceil(count / MAX_POINTS);
  const byHeight = thin(count, at).sort((a, b) => a[1] - b[1]);
  const extremes = stride > 1 ? [...byHeight.slice(0, 1), ...byHeight.slice(-1)] : [];
  const sample = Array.from({ length: Math.ceil(count / stride) || 0 }, (_, index) => at(index * stride));
  return [...sample, ...extremes].sort((a, b) => a[0] - b[0]);
}
