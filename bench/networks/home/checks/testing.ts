/** Drives one check with hand-built records, as a run would. */

import { BenchState } from "../../../checks/bench-state.ts";
import type { Check, CheckFamily, Estimate } from "../../../checks/check.ts";
import type { BenchEvent } from "../../../core/events.ts";
import { mapping } from "../../../core/schema.ts";

const NODE = "1";

export class Script {
  readonly check: Check;
  readonly #bench = new BenchState();

  constructor(family: CheckFamily, written: object = {}, location?: string) {
    const settings = mapping(family.settings ?? {}).parse(written);
    const boards = [{ name: "dut", node: NODE, location }];
    this.check = family.start({ live: true, latencyS: 0.1, layouts: [], boards, bench: this.#bench, settings });
  }

  set(t: number, name: string, value: string): this {
    return this.#event({ t, type: "stimulus", from: t, name, value, nodes: [NODE] });
  }

  attenuate(t: number, db: number): this {
    return this.#event({ t, type: "attenuation", from: t, db, lossDb: 0, cuts: "base", nodes: [NODE] });
  }

  start(t: number, label?: string): this {
    return this.#event({ t, type: "start", label });
  }

  stop(t: number): this {
    return this.#event({ t, type: "stop", until: t });
  }

  /** Each record arrives at its `t`, or else half a second after its stamp. */
  hear(kind: string, records: readonly Readonly<Record<string, number>>[]): this {
    const layout = { kind, fields: [], wrap: {}, step: {} };
    for (const { t, ...fields } of records)
      this.check.record({ ...fields, layout, node: NODE }, t ?? (fields.time ?? 0) + 0.5);
    return this;
  }

  all(name: string): Estimate[] {
    return this.check.measure(NODE).filter((estimate) => estimate.name === name);
  }

  get(name: string): Estimate | undefined {
    return this.all(name)[0];
  }

  #event(event: BenchEvent): this {
    this.#bench.now = event.t;
    this.check.event?.(event);
    this.#bench.apply(event);
    return this;
  }
}

/** The multiples of `step` above `from`, up to `to`. */
export function ticks(from: number, to: number, step: number): number[] {
  const first = Math.floor(from / step + 1e-9) + 1;
  return Array.from({ length: Math.floor(to / step + 1e-9) - first + 1 }, (_, index) => (first + index) * step);
}
