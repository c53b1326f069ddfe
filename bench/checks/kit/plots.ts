import { unique } from "../../core/collections.ts";
import { type Series, type Strip, thin, thinDots, type XY } from "../../core/plot.ts";
import type { Recording } from "./timeline.ts";

/** A point for each item, thinned for a plot. */
export function pointsOf<Item>(items: readonly Item[], point: (item: Item, index: number) => XY): XY[] {
  return thin(items.length, (index) => point(items[index] as Item, index));
}

/** A line through a point for each item, thinned for a plot. */
export function lineThrough<Item>(name: string, items: readonly Item[], point: (item: Item) => XY): Series {
  return { name, style: "line", points: pointsOf(items, point) };
}

export function dots(name: string, points: readonly XY[]): Series {
  return { name, style: "dots", points: thinDots(points.length, (at) => points[at] as XY) };
}

/** A vertical line through a plot whose y is in per cent. */
export function upright(name: string, x: number): Series {
  return { name, style: "line", points: [0, 100].map((percent) => [x, percent]) };
}

/** The class that holds from a time on, or none. */
export type ClassAt = readonly [x: number, name: string | undefined];

/** The label of each recording that has one. A recording that still lasts ends at `nowS`. */
export function labelsOf(recordings: readonly Recording[], nowS: number): ClassAt[] {
  return recordings.flatMap(({ label, fromS, toS = nowS }): ClassAt[] =>
    label
      ? [
          [fromS, label],
          [toS, label],
          [toS, undefined],
        ]
      : [],
  );
}

/** Classes against time, a line for each source that names any. The classes in `order` come first, from the bottom up. */
export function classStrip(
  sources: Iterable<readonly [name: string, classes: readonly ClassAt[]]>,
  order: readonly string[] = [],
): Strip {
  const lines = [...sources].map(([name, all]) => ({
    name,
    // Both ends of each run are kept, so that a line reaches the gap that follows it.
    ends: all.filter(([, one], index) => one !== all[index - 1]?.[1] || one !== all[index + 1]?.[1]),
  }));
  const ticks = unique([...order, ...lines.flatMap(({ ends }) => ends.flatMap(([, one]) => one ?? []))]);
  const series = lines
    .filter(({ ends }) => ends.length > 0)
    .map(({ name, ends }) =>
      lineThrough(name, ends, ([x, one]) => [x, one === undefined ? Number.NaN : ticks.indexOf(one)]),
    );
  return { y: { name: "class", ticks }, series };
}
