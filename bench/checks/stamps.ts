import type { sync } from "../core/kinds.ts";
import type { RecordOf } from "../core/records.ts";
import { LATE_STAMP_S, networkError, StampSteps } from "./stamp-steps.ts";

/** One clock was reset if it moves this far against the other, and by this share of the time between two stamps. */
const RESET_S = 0.5;
const RESET_SHARE = 0.2;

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
  readonly #steps = new StampSteps();
  #elapsed = { master: 0, local: 0 };

  add(record: RecordOf<typeof sync>): void {
    const { step } = record.layout;
    const { master: masterStep, local: localStep } = this.#steps.next(record);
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
    segment.master.push(this.#elapsed.master);
    segment.offset.push(this.#elapsed.local - this.#elapsed.master);
    if (record.adjusted === undefined) return;
    segment.error.push(networkError(record, record.adjusted));
    segment.errorAt.push(this.#elapsed.master);
  }
}

function isReset(masterStep: number, localStep: number, { master, offset }: Segment): boolean {
  if (masterStep >= 0 && localStep >= 0) {
    // A clock can be set forwards too. That is a step far from the rate that it has kept so far.
    const rate = 1 + (offset.at(-1) ?? 0) / (master.at(-1) ?? 0);
    return Math.abs(localStep - rate * masterStep) > RESET_S + RESET_SHARE * Math.min(masterStep, localStep);
  }
  // Coarse or jittery stamps can step back a little on one clock alone.
  return Math.min(masterStep, localStep) < -LATE_STAMP_S || Math.abs(localStep - masterStep) > RESET_S;
}
