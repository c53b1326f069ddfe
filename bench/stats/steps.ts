import { median } from "simple-statistics";

/** A change is a step if it is this many times the usual scatter of the changes. */
const SCATTERS = 15;
/** A step has lasted if this many readings after it stand apart from as many before it. A spike has not. */
const LASTING = 8;
/** At least this share of a step must remain in those readings. */
const LASTING_SHARE = 0.5;
/** The usual change is taken from this many places. */
const SAMPLES = 400;
const FEWEST_SAMPLES = 4;

export interface Step {
  /** The first reading after it. */
  readonly index: number;
  readonly size: number;
}

/** The lasting jumps of `y`, each larger than `least`, from a steady slope on `x`. */
export function stepsIn(x: Float64Array, y: Float64Array, least: number): Step[] {
  const dx = (i: number): number => (x[i] as number) - (x[i - 1] as number);
  const dy = (i: number): number => (y[i] as number) - (y[i - 1] as number);
  const count = Math.min(SAMPLES, x.length - 1);
  const sample = Array.from({ length: count }, (_, at) => 1 + Math.floor((at * (x.length - 1)) / count)).filter(
    (i) => dx(i) > 0,
  );
  if (sample.length < FEWEST_SAMPLES) return [];
  const [usualDx, slope] = [median(sample.map(dx)), median(sample.map((i) => dy(i) / dx(i)))];
  const threshold = Math.max(least, SCATTERS * median(sample.map((i) => Math.abs(dy(i) - slope * dx(i)))));
  const level = (from: number, to: number): number =>
    median(Array.from(y.subarray(from, to), (value, at) => value - slope * (x[from + at] as number)));

  const found: number[] = [];
  let [run, rise] = [(x.at(-1) as number) - (x[0] as number), (y.at(-1) as number) - (y[0] as number)];
  for (let i = 1; i < x.length; i++) {
    const excess = dy(i) - slope * dx(i);
    if (Math.abs(excess) <= threshold * Math.max(1, dx(i) / usualDx) || i < 2 || i > x.length - 2) continue;
    if ((level(i, i + LASTING) - level(Math.max(0, i - LASTING), i)) / excess < LASTING_SHARE) continue;
    found.push(i);
    [run, rise] = [run - dx(i), rise - dy(i)];
  }
  return found.map((index) => ({ index, size: dy(index) - (rise / run) * dx(index) }));
}

/** The readings as they would have been without the steps. */
export function withoutSteps(y: Float64Array, steps: readonly Step[]): Float64Array {
  let [next, moved] = [0, 0];
  if (steps.length === 0) return y;
  return y.map((value, index) => {
    if (steps[next]?.index === index) moved += (steps[next++] as Step).size;
    return value - moved;
  });
}
