import { thin, type XY } from "../../core/plot.ts";

/** A point for each item, thinned for a plot. */
export function pointsOf<Item>(items: readonly Item[], point: (item: Item, index: number) => XY): XY[] {
  return thin(items.length, (index) => point(items[index] as Item, index));
}
