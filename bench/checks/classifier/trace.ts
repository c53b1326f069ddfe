import type { accel } from "../../core/kinds.ts";
import type { RecordOf } from "../../core/records.ts";

/** Sample indices, from the first up to but not including the second. */
export type Window = readonly [from: number, to: number];

/** One board's vertical acceleration through one recording, with the board's word and the truth for each sample. */
export class Trace {
  readonly z: number[] = [];
  readonly classes: (string | undefined)[] = [];
  readonly labels: (string | undefined)[] = [];
  readonly #times: number[] = [];
  #rateHz: number | undefined;

  add(record: RecordOf<typeof accel>, label: string | undefined): void {
    this.#rateHz = record.layout.rateHz;
    this.z.push(record.z);
    this.classes.push(record.class);
    this.labels.push(record.label ?? label);
    if (record.time !== undefined) this.#times.push(record.time);
  }

  /** Samples a second: as declared, or else from the median step of the time stamps. */
  rateHz(): number | undefined {
    if (this.#rateHz !== undefined) return this.#rateHz;
    const steps = this.#times.slice(1, 1001).map((time, index) => time - (this.#times[index] as number));
    const median = steps.sort((a, b) => a - b)[steps.length >> 1];
    return median !== undefined && median > 0 ? 1 / median : undefined;
  }

  /** Whole seconds from the first sample: by the time stamps if each sample has one, and otherwise by counting. */
  seconds(): Window[] {
    const rateHz = this.rateHz();
    if (rateHz === undefined) return [];
    const isTimed = this.#times.length === this.z.length;
    const timeOf = (index: number): number => (isTimed ? (this.#times[index] as number) : index / rateHz);
    const windows: Window[] = [];
    let [from, origin, second] = [0, timeOf(0), 0];
    for (let index = 1; index < this.z.length; index++) {
      const restarted = timeOf(index) < timeOf(index - 1) - 0.5;
      if (restarted) origin = timeOf(index);
      const current = Math.floor(timeOf(index) - origin + 0.25 / rateHz);
      if (!restarted && current <= second) continue;
      if (index - from >= rateHz / 2) windows.push([from, index]);
      [from, second] = [index, current];
    }
    if (this.z.length - from >= Math.floor(rateHz + 0.25)) windows.push([from, this.z.length]);
    return windows;
  }
}
