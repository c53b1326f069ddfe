/**
 * The slope of the floor under points whose noise only ever adds, such as times of arrival.
 *
 * The points are cut into blocks, and only the lowest of each counts. At the true slope, every order of those lowest
 * points is as likely as any other, whatever the shape of the noise. So the interval is the range of slopes at which a
 * rank test finds no trend in them. The test has Savage's scores, which weigh the lowest most.
 */
import jStat from "jstat";
import type { XY } from "../core/plot.ts";
import { meanOf } from "./correlation.ts";
import { around, type Interval, type Rule, UNKNOWN } from "./interval.ts";

const MOST_POINTS = 4096;
const BLOCKS = 48;
/** A search for a slope begins with a step of this size. */
const FIRST_STEP = 1e-5;
const FEWEST_POINTS = 12;
/** A floor wanders if the correlation of its blocks' ranks is this many standard errors above 0. */
const WANDER_ERRORS = 2;
/**
 * A floor that wanders, or whose noise changes, is cut into a few blocks instead. Its ends may then be out by this many
 * times the range of those blocks about the line, without the highest and the lowest.
 */
const UNSTEADY = { blocks: 8, ranges: 3.5 };
/** A sequential rule divides its risk by this many looks for each e-fold growth of the sample. */
const LOOKS = 3.5;
/** Noise has a ceiling if all but `beyond` of the points lie within `reach` times the height of its 90th percentile. */
const CEILING = { reach: 1.25, beyond: 0.03, fewestPoints: 96 };
/** A ceiling may add to the floor's evidence, up to this factor, and never stand in for it. */
const MOST_HELP = 1.5;

/** The noise of each part is the mean of this share of its jumps, the smallest. Its logarithm varies as 1 / √jumps. */
const STEADY = { parts: 6, share: 0.9, byChance: 3.8 };

const slopeOf = (from: XY, to: XY): number => (to[1] - from[1]) / (to[0] - from[0]);
const ascending = (values: readonly number[]): Float64Array => Float64Array.from(values).sort();

/** Each block's lower convex hull, on which its lowest point lies at any slope. */
function hullsOf(points: readonly XY[], count: number): XY[][] {
  const hulls = Array.from({ length: Math.min(count, points.length) }, (): XY[] => []);
  for (const [index, point] of points.entries()) {
    const hull = hulls[Math.floor((index * hulls.length) / points.length)] as XY[];
    while (hull.length > 1 && slopeOf(hull.at(-2) as XY, hull.at(-1) as XY) >= slopeOf(hull.at(-1) as XY, point))
      hull.pop();
    hull.push(point);
  }
  return hulls;
}

/** The lowest points of a series of blocks. */
class Lowest {
  readonly #hulls: readonly XY[][];
  readonly #scores: readonly number[];

  constructor(points: readonly XY[], count: number, score = Math.log) {
    this.#hulls = hullsOf(points, count);
    const n = this.#hulls.length;
    const raw = this.#hulls.map((_, rank) => score((rank + 0.5) / n));
    const mean = meanOf(raw);
    const spread = Math.sqrt((raw.reduce((total, one) => total + (one - mean) ** 2, 0) * n * (n + 1)) / 12);
    this.#scores = raw.map((one) => one / spread);
  }

  heights(slope: number): number[] {
    return this.#hulls.map((hull) =>
      hull.reduce((least, point) => Math.min(least, point[1] - slope * point[0]), UNKNOWN[1]),
    );
  }

  /** How surely they rise above a line of this slope, in standard deviations. */
  trend(slope: number): number {
    const middle = (this.#hulls.length - 1) / 2;
    return this.#order(slope).reduce(
      (total, block, rank) => total + (this.#scores[rank] as number) * (block - middle),
      0,
    );
  }

  /** Whether each block's rank follows the one before it, more than chance explains. */
  wanders(slope: number): boolean {
    const ranks: number[] = [];
    for (const [rank, block] of this.#order(slope).entries()) ranks[block] = rank;
    const n = ranks.length;
    const steps = ranks.reduce((total, rank, block) => total + (rank - (ranks[block - 1] ?? rank)) ** 2, 0);
    const correlation = 1 - (6 * steps) / (n * (n * n - 1));
    return correlation > WANDER_ERRORS / Math.sqrt(n);
  }

  #order(slope: number): number[] {
    const heights = this.heights(slope);
    return [...heights.keys()].sort((a, b) => (heights[a] as number) - (heights[b] as number));
  }
}

/** The nearest place to `from` at which `isPast` turns true, going by steps that begin at `step`. */
function boundary(from: number, step: number, isPast: (at: number) => boolean, halvings: number): number {
  let [near, far] = [0, step];
  for (; !isPast(from + far); [near, far] = [far, 4 * far]) if (Math.abs(far) > 1e6) return far * UNKNOWN[1];
  for (let left = halvings; left > 0; left--) {
    const middle = (near + far) / 2;
    if (isPast(from + middle)) far = middle;
    else near = middle;
  }
  return from + far;
}

/** The slope at which a trend turns from rising to falling. */
function balance(trend: (slope: number) => number, guess: number, step: number): number {
  const side = trend(guess) > 0 ? 1 : -1;
  const found = boundary(guess, side * step, (slope) => side * trend(slope) <= 0, 20);
  return Number.isFinite(found) ? found : guess;
}

export interface Floor {
  readonly slope: number;
  /** The line's height at x = 0. */
  readonly height: number;
  interval(rule: Rule): Interval;
}

/** A timer that releases bytes on its beat bounds their delay above too. That ceiling, upside down, is a second floor. */
function ceilingOf(points: readonly XY[], slope: number, height: number): Lowest | undefined {
  if (points.length < CEILING.fewestPoints) return undefined;
  const above = points.map(([x, y]) => y - slope * x - height);
  const top = CEILING.reach * (ascending(above)[Math.floor(0.9 * above.length)] as number);
  const under = points.filter((_, index) => (above[index] as number) <= top).map(([x, y]): XY => [x, -y]);
  if (under.length < (1 - CEILING.beyond) * points.length) return undefined;
  const ceiling = new Lowest(under, BLOCKS);
  return ceiling.wanders(-slope) ? undefined : ceiling;
}

/** Whether the noise is as large in one part as in another. A computer that turns busy lifts the lowest points too. */
function isSteady(points: readonly XY[], slope: number): boolean {
  const size = Math.floor((points.length - 1) / STEADY.parts);
  const jump = (at: number): number => {
    const [from, to] = [points[at] as XY, points[at + 1] as XY];
    return Math.abs(to[1] - from[1] - slope * (to[0] - from[0]));
  };
  const spreads = Array.from({ length: STEADY.parts }, (_, part) => {
    const jumps = new Float64Array(size).map((_, index) => jump(points.length - 2 - part * size - index)).sort();
    return meanOf(jumps.subarray(0, Math.ceil(STEADY.share * size)));
  });
  return !(Math.max(...spreads) > Math.min(...spreads) * Math.exp(STEADY.byChance / Math.sqrt(size)));
}

function fitUnsteady(points: readonly XY[], guess: number, spanX: number): Floor {
  // Among so few blocks, Savage's scores would let one wrong point outweigh the rest.
  const floor = new Lowest(points, UNSTEADY.blocks, (share) => share);
  const slope = balance((at) => floor.trend(at), guess, FIRST_STEP);
  const heights = ascending(floor.heights(slope));
  const [height = 0, top = 0] = [heights[1], heights.at(-2)];
  return { slope, height, interval: () => around(slope, (UNSTEADY.ranges * (top - height)) / spanX) };
}

function fitFloor(points: readonly XY[], n: number): Floor {
  const [first, last] = [points[0] as XY, points.at(-1) as XY];
  const spanX = last[0] - first[0];
  const floor = new Lowest(points, BLOCKS);
  const rough = balance((slope) => floor.trend(slope), slopeOf(first, last), FIRST_STEP);
  const heights = ascending(floor.heights(rough));
  const height = heights[heights.length >> 4] as number;
  if (n < FEWEST_POINTS) return { slope: rough, height, interval: () => UNKNOWN };
  const unsteady = !isSteady(points, rough) || floor.wanders(rough) ? fitUnsteady(points, rough, spanX) : undefined;
  const ceiling = unsteady ? undefined : ceilingOf(points, rough, height);
  const trend = (slope: number): number => {
    const own = floor.trend(slope);
    if (!ceiling) return own;
    const most = MOST_HELP * Math.abs(own);
    return Math.max(-most, Math.min(most, (own - ceiling.trend(-slope)) / Math.SQRT2));
  };
  const step = ((heights[heights.length >> 1] as number) - height) / spanX + 1e-10;
  const slope = ceiling ? balance(trend, rough, step) : rough;
  const ranked = ({ confidence, sequential }: Rule): Interval => {
    const critical = -jStat.normal.inv((1 - confidence) / (sequential ? LOOKS * Math.log(n) : 1.5), 0, 1);
    const bound = (side: number): number => boundary(slope, side * step, (at) => -side * trend(at) >= critical, 8);
    return [bound(-1), bound(1)];
  };
  if (!unsteady) return { slope, height: height + ((rough - slope) * (first[0] + last[0])) / 2, interval: ranked };
  return {
    ...unsteady,
    interval(rule) {
      const bounds = [...ranked(rule), ...unsteady.interval(rule)];
      return [Math.min(...bounds), Math.max(...bounds)];
    },
  };
}

/** Takes points in rising order of x. Beyond a few thousand, it keeps only the lowest of each few. */
export class Envelope {
  n = 0;
  #points: XY[] = [];
  #stride = 1;
  #slope = 0;

  get points(): readonly XY[] {
    return this.#points;
  }

  add(x: number, y: number): void {
    if (this.n === MOST_POINTS * this.#stride) {
      const pairs = this.#points;
      this.#slope = fitFloor(pairs, this.n).slope;
      this.#points = pairs.flatMap((point, index) => (index % 2 ? [this.#lower(pairs[index - 1] as XY, point)] : []));
      this.#stride *= 2;
    }
    const rival = this.n++ % this.#stride === 0 ? undefined : this.#points.pop();
    this.#points.push(rival ? this.#lower(rival, [x, y]) : [x, y]);
  }

  /** Undefined until there are two points. */
  floor(): Floor | undefined {
    return this.n < 2 ? undefined : fitFloor(this.#points, this.n);
  }

  #lower(earlier: XY, later: XY): XY {
    return slopeOf(earlier, later) < this.#slope ? later : earlier;
  }
}
