/** The links among the nodes, from what each reports of the others. */
import type { CheckContext } from "../../../checks/check.ts";
import { PerNode } from "../../../checks/kit/index.ts";
import { entry } from "../../../core/collections.ts";
import { type AnyRecord, isKind } from "../../../core/records.ts";
import { Histogram } from "../../../stats/histogram.ts";
import { Misses } from "../../../stats/misses.ts";
import { relay, turn } from "../kinds.ts";

/**
 * One direction between two nodes. Each report that reaches the base is one trial, so a report that is lost on its
 * way counts neither for the link nor against it.
 */
export class Link {
  readonly lost = new Misses();
  readonly weak = new Misses();
  readonly levels = new Histogram();
  /** True while the listener's latest report has not named the sender. */
  isOpen = false;

  constructor(
    readonly from: string,
    readonly to: string,
  ) {}

  close(): void {
    if (this.isOpen) this.lost.miss();
    this.isOpen = false;
  }

  heard(rssiDbm: number, isWeak: boolean): void {
    if (!this.isOpen) return;
    this.isOpen = false;
    this.lost.hit();
    this.levels.add(rssiDbm);
    if (isWeak) this.weak.miss();
    else this.weak.hit();
  }
}

export class Links {
  readonly all: Link[] = [];
  /** The links by listener, and then by sender. */
  readonly into: PerNode<Map<string, Link>> = new PerNode(() => new Map());
  readonly nodes: Set<string>;
  readonly #bench: CheckContext["bench"];
  readonly #floorDbm: number;
  readonly #latest = new Map<string, { seq: number; channel: number | undefined }>();
  #reported: Iterable<Link> = [];

  /** A packet that is heard below `floorDbm` is weak. */
  constructor({ bench, boards }: Pick<CheckContext, "bench" | "boards">, floorDbm = Number.NEGATIVE_INFINITY) {
    this.#bench = bench;
    this.#floorDbm = floorDbm;
    this.nodes = new Set(boards.map(({ node }) => node));
  }

  record(record: AnyRecord & { node: string }): void {
    if (isKind(record, relay) && record.rssi !== undefined) {
      this.nodes.add(record.node);
      this.into
        .get(record.via)
        ?.get(record.node)
        ?.heard(record.rssi, record.rssi < this.#floorDbm);
    }
    if (!isKind(record, turn) || this.#latest.get(record.node)?.seq === record.seq) return;
    const { node: to, seq, channel } = record;
    const heard = this.into.of(to);
    this.closeReport();
    this.nodes.add(to);
    this.#latest.set(to, { seq, channel });
    for (const from of this.nodes) {
      if (from === to || !this.#bench.powered(from) || (this.#latest.get(from)?.channel ?? channel) !== channel)
        continue;
      const link = entry(heard, from, () => this.all[this.all.push(new Link(from, to)) - 1] as Link);
      link.isOpen = true;
    }
    this.#reported = heard.values();
  }

  closeReport(): void {
    for (const link of this.#reported) link.close();
    this.#reported = [];
  }
}
