import { entry } from "../core/collections.ts";
import { InputError } from "../core/errors.ts";
import type { sync } from "../core/kinds.ts";
import { Numbers } from "../core/numbers.ts";
import type { RecordOf } from "../core/records.ts";
import { LATE_STAMP_S, networkError, StampSteps } from "./stamp-steps.ts";

/** One clock was reset if it moves this far against the other, and by this share of the time between two stamps. */
const RESET_S = 0.5;
const RESET_SHARE = 0.2;

/** Every stamp is kept, at 16 to 32 bytes each. These are for one log or one test, over all its boards. */
const [MAX_STAMPS, MAX_SEGMENTS] = [2 ** 24, 10_000];

/** The stamps between two resets, unwrapped, in seconds from the first of them. */
export class Segment {
  readonly #master = new Numbers();
  readonly #offset = new Numbers();
  readonly #error = new Numbers();
  /** Needed only once a stamp has come with no network time. */
  #errorAt: Numbers | undefined;

  get master(): Float64Array {
    return this.#master.values;
  }

  /** local - master, less its first value. */
  get offset(): Float64Array {
    return this.#offset.values;
  }

  /** adjusted - master, and when each was read. */
  get error(): Float64Array {
    return this.#error.values;
  }

  get errorAt(): Float64Array {
    return this.#errorAt?.values ?? this.master.subarray(0, this.#error.length);
  }

  /** The board's seconds in each of the master's, so far. */
  get rate(): number {
    return 1 + this.#offset.last / this.#master.last;
  }

  add(masterS: number, offsetS: number, errorS: number | undefined): void {
    if (errorS !== undefined) {
      if (!this.#errorAt && this.#error.length < this.#master.length) {
        const earlier = this.errorAt;
        this.#errorAt = new Numbers();
        for (const atS of earlier) this.#errorAt.push(atS);
      }
      this.#errorAt?.push(masterS);
      this.#error.push(errorS);
    }
    this.#master.push(masterS);
    this.#offset.push(offsetS);
  }
}

/** One board's `sync` records, split wherever a clock was reset. Only device stamps go in: arrival times jitter too much. */
export class Stamps {
  readonly segments: Segment[] = [];
  /** The coarsest tick of the stamps, or 0 if the profile gives none. */
  tickS = 0;
  readonly #steps = new StampSteps();
  #elapsed = { master: 0, local: 0 };
  #firstAheadS = 0;

  add(record: RecordOf<typeof sync>): void {
    const { step } = record.layout;
    const { master: masterStep, local: localStep } = this.#steps.next(record);
    let segment = this.segments.at(-1);
    if (segment && masterStep === 0 && localStep === 0) return;
    if (!segment || isReset(masterStep, localStep, segment)) {
      segment = new Segment();
      this.segments.push(segment);
      this.#elapsed = { master: 0, local: 0 };
      this.#firstAheadS = Number(record.ahead);
      this.tickS = Math.max(step.master ?? 0, step.local ?? 0, step.adjusted ?? 0);
    } else {
      this.#elapsed.master += masterStep;
      this.#elapsed.local += localStep;
    }
    const errorS = record.adjusted === undefined ? undefined : networkError(record, record.adjusted);
    // A counter's series gives the difference itself, which is finer than a number can hold beside a long time.
    const { ahead } = record;
    const offsetS = typeof ahead === "number" ? ahead - this.#firstAheadS : this.#elapsed.local - this.#elapsed.master;
    segment.add(this.#elapsed.master, offsetS, errorS);
  }
}

function isReset(masterStep: number, localStep: number, { rate }: Segment): boolean {
  if (masterStep >= 0 && localStep >= 0) {
    // A clock can be set forwards too. That is a step far from the rate that it has kept so far.
    return Math.abs(localStep - rate * masterStep) > RESET_S + RESET_SHARE * Math.min(masterStep, localStep);
  }
  // Coarse or jittery stamps can step back a little on one clock alone.
  return Math.min(masterStep, localStep) < -LATE_STAMP_S || Math.abs(localStep - masterStep) > RESET_S;
}

/** Each board's stamps. Several checks may feed one of these, and it keeps each record once. */
export class StampStore {
  readonly boards = new Map<string, Stamps>();
  #last: unknown;
  #stamps = 0;
  #segments = 0;

  add(record: RecordOf<typeof sync> & { node: string }): void {
    if (record === this.#last) return;
    this.#last = record;
    const stamps = this.boards.get(record.node) ?? entry(this.boards, record.node, () => new Stamps());
    const before = stamps.segments.length;
    stamps.add(record);
    this.#segments += stamps.segments.length - before;
    if (++this.#stamps > MAX_STAMPS)
      throw new InputError(`there are more than ${MAX_STAMPS} clock stamps, which is the limit. Judge them in parts.`);
    if (this.#segments > MAX_SEGMENTS) {
      throw new InputError(
        `the clocks were reset more than ${MAX_SEGMENTS} times, which is the limit. Are the stamps in order, and in one unit?`,
      );
    }
  }
}
