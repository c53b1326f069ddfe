/** Feeds hand-built records and bench events to one check. */

import { BenchState } from "../../../checks/bench-state.ts";
import type { BoardInfo, Check, CheckFamily, Estimate } from "../../../checks/check.ts";
import type { BenchEvent } from "../../../core/events.ts";
import { join } from "../../../core/kinds.ts";
import { isKind } from "../../../core/records.ts";
import { mapping } from "../../../core/schema.ts";

export const BOARDS: readonly BoardInfo[] = ["front", "back", "left", "right"].map((name, index) => ({
  name,
  node: String(index + 1),
  location: name,
}));

export class Feed {
  readonly check: Check;
  readonly #bench = new BenchState();

  constructor(family: CheckFamily, { boards = BOARDS, isRecording = true } = {}) {
    const settings = mapping(family.settings ?? {}).parse({});
    this.check = family.start({ live: true, latencyS: 0.1, layouts: [], boards, bench: this.#bench, settings });
    if (isRecording) this.event({ type: "start", t: 0 });
  }

  event(event: BenchEvent): void {
    this.#bench.now = event.t;
    this.check.event?.(event);
    this.#bench.apply(event);
  }

  record(kind: string, node: number, t: number, fields: Record<string, number | string | undefined>): void {
    const rateHz = kind === "accel" ? 25 : undefined;
    const layout = { kind, fields: Object.keys(fields), wrap: { seq: 65_536 }, step: {}, rateHz };
    const record = { layout, node: String(node), ...fields };
    this.#bench.now = t;
    this.check.record(record, t);
    if (isKind(record, join)) this.#bench.joined.set(String(node), record.soft_id);
  }

  stop(t: number): void {
    this.event({ type: "stop", t, until: t });
  }

  estimates(name: string, node: number): Estimate[] {
    return this.check.measure(String(node)).filter((estimate) => estimate.name === name);
  }

  /** The first value of that name for each of the four nodes. */
  values(name: string): (number | null | undefined)[] {
    return [1, 2, 3, 4].map((node) => this.estimates(name, node)[0]?.value);
  }
}
