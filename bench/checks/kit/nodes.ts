/** The name of each node, and storage for each. */

import { entry } from "../../core/collections.ts";
import type { BenchEvent } from "../../core/events.ts";
import type { BenchState } from "../bench-state.ts";
import type { BoardInfo } from "../check.ts";

/** What people call a node. A log has no boards, so there it goes by its number. */
export function boardName(boards: readonly BoardInfo[], node: string): string {
  return boards.find((board) => board.node === node)?.name ?? `node ${node}`;
}

/** One thing for each node, made when it is first asked for. `get` looks, and makes nothing. */
export class PerNode<Item> extends Map<string, Item> {
  readonly #make: () => Item;

  constructor(make: () => Item) {
    super();
    this.#make = make;
  }

  of(node: string): Item {
    return entry(this, node, this.#make);
  }
}

/** A list for each node, in order of arrival. Only nodes that have an item are among its keys. */
export class Lists<Item> extends Map<string, Item[]> {
  add(node: string, item: Item): void {
    entry(this, node, () => []).push(item);
  }

  of(node: string): readonly Item[] {
    return this.get(node) ?? [];
  }
}

/** The latest time for which the bench held each node in some state, such as cut off. `toS` is undefined while it lasts. */
export class Spells extends Map<string, { readonly fromS: number; toS?: number }> {
  begin(node: string, atS: number): void {
    this.set(node, { fromS: atS });
  }

  /** A spell ends once. */
  end(node: string, atS: number): void {
    const spell = this.get(node);
    if (spell) spell.toS ??= atS;
  }

  /** Follows each node's first outage, from the first rise of its attenuation to the next fall. */
  followOutages(event: BenchEvent, bench: BenchState): void {
    if (event.type !== "attenuation") return;
    for (const node of event.nodes) {
      const riseDb = bench.riseDb(event, node);
      if (riseDb > 0 && !this.has(node)) this.begin(node, event.t);
      else if (riseDb < 0) this.end(node, event.from);
    }
  }
}
