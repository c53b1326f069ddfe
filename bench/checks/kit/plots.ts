import { unique } from "../../core/collections.ts";
import { type Strip, thin, type XY } from "../../core/plot.ts";

/** A point for each item, thinned for a plot. */
export function pointsOf<Item>(items: readonly Item[], point: (item: Item, index: number) => XY): XY[] {
  return thin(items.length, (index) => point(items[index] as Item, index));
}

/** The class that holds from a time on, or none. */
export type ClassAt = readonly [x: number, name: string | undefined];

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
    .map(({ name, ends }) => ({
      name,
      style: "line" as const,
      points: pointsOf(ends, ([x, one]) => [x, one === undefined ? Number.NaN : ticks.indexOf(one)]),
    }));
  return { y: { name: "class", ticks }, series };
}
