import { looksReset } from "../../../checks/spans.ts";
import { Pace } from "./pace.ts";
import { Upkeep } from "./upkeep.ts";

/** No gap shorter than this is ever held against a board. */
export const SHORTEST_LAPSE_S = 1;
/** Nor is one shorter than this many periods, so such gaps need not be kept. */
export const FEWEST_PERIODS = 3;
/** Records that were only held up have arrived within this many times the length of the gap, after it. */
const CATCH_UP = 3;
/** With no declared rate, a stream has a rhythm once it has shown this many gaps. */
const GAPS_FOR_RHYTHM = 10;
/** Several records may share one coarse stamp for this long. Beyond it, the board is repeating itself. */
const SHARED_STAMP_S = 2;
/** A gap is on the beat if it is within this share of the declared period. */
const BEAT_SHARE = 0.5;

/** A time in which a stream gave nothing new. */
export interface Gap {
  readonly fromS: number;
  readonly toS: number;
  /** The part that no late records made up for. */
  missingS: number;
  /** The part that the packet counter did not move through either. NaN for a stream with no counter. */
  uncountedS: number;
  /** The time for each record, or 0 if it was not known. */
  readonly periodS: number;
  /** The stream's two counts as the gap began. */
  readonly heard: number;
  readonly numbered: number;
}

/** One board's records of one kind, reduced to their count and the gaps between them. */
export class Stream {
  lastS = Number.NaN;
  firstS = Number.NaN;
  readonly gaps: Gap[] = [];
  /** By the number of the recording: the records heard in it, and how far the packet counter moved. */
  readonly heardIn: number[] = [];
  readonly numberedIn: number[] = [];
  readonly upkeepIn: Upkeep[] = [];
  /** The time lost where a log's clock went back, or where its rows passed from one trial to another. */
  skippedS = 0;
  readonly #always = new Pace();
  /** The rhythm since the bench last changed something. */
  #lately = this.#always;
  #heard = 0;
  #onBeat = 0;
  #numbered = 0;
  #numberedAtLast = 0;
  #stamp: unknown;
  #catchingUp: Gap[] = [];

  constructor(readonly rateHz: number | undefined) {}

  /** The gap that is ordinary for this stream. It is 0 when no rate is declared and none has shown yet. */
  get usualGapS(): number {
    if (this.#always.gaps < GAPS_FOR_RHYTHM) return 0;
    return Math.max(this.#always.estimate().usualGapS, this.#lately.estimate().usualGapS);
  }

  /** The unit in which this stream's silences are measured: its declared period, or else its usual gap. */
  get beatS(): number {
    return this.rateHz ? 1 / this.rateHz : this.usualGapS;
  }

  /** Whether most of its records came about one declared period after the last. */
  get keepsBeat(): boolean {
    return this.#onBeat > this.#heard / 2;
  }

  /** The bench has changed something, so the stream may take another rhythm. */
  expectChange(): void {
    if (this.#lately.gaps > 0) this.#lately = new Pace();
  }

  /** The time from the last record to the next is none of the board's doing. */
  skipTo(t: number): void {
    if (t > this.lastS) this.skippedS += t - this.lastS;
    this.lastS = t;
  }

  /**
   * `recording` is -1 between recordings. `numbered` is how many packets the counter has numbered so far, or NaN.
   * `stamp` is the board's own time in the record, if it is not also `t`.
   */
  add(t: number, recording: number, numbered: number, stamp?: unknown): void {
    const gapS = t - this.lastS;
    const isRepeat = stamp !== undefined && stamp === this.#stamp;
    this.#stamp = stamp;
    if (isRepeat && gapS > SHARED_STAMP_S) return;
    if (recording >= 0) {
      this.heardIn[recording] = (this.heardIn[recording] ?? 0) + 1;
      this.numberedIn[recording] = (this.numberedIn[recording] ?? 0) + Math.max(0, numbered - this.#numbered);
    }
    if (!isRepeat && !Number.isNaN(t)) this.#arrive(t, gapS);
    if (recording >= 0 && this.rateHz && numbered >= 0) {
      this.upkeepIn[recording] ??= new Upkeep(this.rateHz);
      this.upkeepIn[recording].add(t, numbered, this.#isLong(gapS));
    }
    this.#heard++;
    this.#numbered = numbered;
    if (!isRepeat) this.#numberedAtLast = numbered;
    if (this.#catchingUp.length > 0) this.#catchUp(t);
  }

  #arrive(t: number, gapS: number): void {
    if (Number.isNaN(this.firstS)) this.firstS = t;
    if (this.#isLong(gapS)) this.#keepGap(t, gapS);
    if (this.rateHz && Math.abs(gapS * this.rateHz - 1) < BEAT_SHARE) this.#onBeat++;
    if (gapS >= 0) {
      this.#always.add(gapS);
      if (this.#lately !== this.#always) this.#lately.add(gapS);
    }
    // A log's row that is a little out of order is late. One that is before them all begins a new count of time.
    if (!(gapS < 0) || looksReset(t, this.firstS, this.lastS)) this.lastS = t;
  }

  #isLong(gapS: number): boolean {
    return gapS > SHORTEST_LAPSE_S && gapS > FEWEST_PERIODS * this.beatS;
  }

  #keepGap(t: number, gapS: number): void {
    const periodS = this.rateHz ? 1 / this.rateHz : this.#periodS();
    const counts = { heard: this.#heard, numbered: this.#numberedAtLast };
    const gap = { fromS: this.lastS, toS: t, missingS: gapS, uncountedS: gapS, periodS, ...counts };
    this.gaps.push(gap);
    this.#catchingUp.push(gap);
  }

  #periodS(): number {
    return Math.max(this.#always.estimate().periodS, this.#lately.estimate().periodS);
  }

  #catchUp(t: number): void {
    this.#catchingUp = this.#catchingUp.filter(({ fromS, toS }) => t >= toS && t - toS <= CATCH_UP * (toS - fromS));
    for (const gap of this.#catchingUp) {
      gap.missingS = Math.min(gap.missingS, t - gap.fromS - (this.#heard - gap.heard) * gap.periodS);
      gap.uncountedS = Math.min(gap.uncountedS, t - gap.fromS - (this.#numbered - gap.numbered) * gap.periodS);
    }
  }
}
