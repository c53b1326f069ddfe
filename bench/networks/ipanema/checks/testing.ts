/** Feeds hand-built records to one family of checks. */

import { BenchState } from "../../../checks/bench-state.ts";
import type { Check, CheckFamily, Estimate } from "../../../checks/check.ts";
import type { BenchEvent } from "../../../core/events.ts";
import type { Layout } from "../../../core/records.ts";
import { mapping } from "../../../core/schema.ts";

type Fields = Readonly<Record<string, number | string | undefined>>;
type Untimed<Event> = Event extends BenchEvent ? Omit<Event, "t"> : never;

/** A run with the one board `1`, unless a record names another node. Its time is `bench.now`, which a test moves. */
export class Feed {
  readonly bench = new BenchState();
  readonly check: Check;

  constructor(family: CheckFamily, settings: object = {}) {
    const context = { live: true, latencyS: 0.1, layouts: [], boards: [{ name: "dut", node: "1" }], bench: this.bench };
    this.check = family.start({ ...context, settings: mapping(family.settings ?? {}).parse(settings) });
  }

  event(untimed: Untimed<BenchEvent>): void {
    const event = { ...untimed, t: this.bench.now };
    this.check.event?.(event);
    this.bench.apply(event);
  }

  record(kind: string, fields: Fields, known: Partial<Layout> = {}): void {
    const layout = { kind, fields: Object.keys(fields), wrap: {}, step: {}, ...known };
    this.check.record({ node: "1", ...fields, layout }, this.bench.now);
  }

  /** One recording of these rows, evenly spread over a time. */
  recording(kind: string, rows: readonly Fields[], { label = "", stepS = 0.1, layout = {} } = {}): void {
    this.event({ type: "start", label: label || undefined });
    for (const row of rows) {
      this.record(kind, row, layout);
      this.bench.now += stepS;
    }
    this.event({ type: "stop", until: this.bench.now });
  }

  attenuate(db: number): void {
    this.event({ type: "attenuation", from: this.bench.now, db, lossDb: 0, cuts: "base", nodes: ["1"] });
  }

  stimulate(name: string, value: string): void {
    this.event({ type: "stimulus", from: this.bench.now, name, value, nodes: ["1"] });
  }

  get(name: string, part?: string, node = "1"): Estimate | undefined {
    return this.check.measure(node).find((one) => one.name === name && (part === undefined || one.part === part));
  }
}
