import type { sync } from "../core/kinds.ts";
import { type RecordOf, wrapped } from "../core/records.ts";

/** Stamps may arrive out of order by this much. Further back, the clocks were reset. */
const LATE_S = 5;

/** The stamps between two resets, unwrapped, in seconds from the first of them. */
export interface Segment {
  readonly master: number[];
  /** local - master, less its first value. */
  readonly offset: number[];
  /** adjusted - master, and when each was read. */
  readonly error: number[];
  readonly errorAt: number[];
}

/** One board's `sync` records, split wherever a clock was reset. Only device stamps go in: arrival times jitter too much. */
export class Stamps {
  readonly segments: Segment[] = [];
  /** The coarsest tick of the stamps, or 0 if the profile gives none. */
  tickS = 0;
  #last = { master: 0, local: 0 };
  #elapsed = { master: 0, local: 0 };

  add(record: RecordOf<typeof sync>): void {
    const { wrap, step } = record.layout;
    const masterStep = wrapped(record.master - this.#last.master, wrap.master);
    const localStep = wrapped(record.local - this.#last.local, wrap.local);
    let segment = this.segments.at(-1);
    if (segment && masterStep === 0 && localStep === 0) return;
    if (!segment || isReset(masterStep, localStep, segment)) {
      segment = { master: [], offset: [], error: [], errorAt: [] };
      this.segments.push(segment);
      this.#elapsed = { master: 0, local: 0 };
      this.tickS = Math.max(step.master ?? 0, step.local ?? 0, step.adjusted ?? 0);
    } else {
      this.#elapsed.master += masterStep;
      this.#elapsed.local += localStep;
    }
    this.#last = { master: record.master, local: record.local };
    segment.master.push(this.#elapsed.master);
    segment.offset.push(this.#elapsed.local - this.#elapsed.master);
    if (record.adjusted === undefined) return;
    segment.error.push(wrapped(record.adjusted - record.master, wrap.adjusted ?? wrap.master));
    segment.errorAt.push(this.#elapsed.master);
  }
}

function isReset(masterStep: number, localStep: number, { master, offset }: Segment): boolean {
  if (masterStep >= 0 && localStep >= 0) {
    // A clock can be set forwards too. That is a step far from the rate that it has kept so far.
    const rate = 1 + (offset.at(-1) ?? 0) / (master.at(-1) ?? 0);
    return Math.abs(localStep - rate * masterStep) > 0.5 + 0.2 * Math.min(masterStep, localStep);
  }
  // Coarse or jittery stamps can step back a little on one clock alone.
  return Math.min(masterStep, localStep) < -LATE_S || Math.abs(localStep - masterStep) > 0.5;
}
