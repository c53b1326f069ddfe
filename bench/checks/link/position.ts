import { wrapped } from "../../core/records.ts";
import { Epoch } from "./epoch.ts";

/** A counter of unknown width is taken to wrap only if it has passed this number, which allows 8 bits or more. */
const LEAST_TOP_FOR_WRAP = 200;
/** Such a counter wraps if it falls from within this far of a power of two, to within this far of zero. */
const NEAR_WRAP = 16;

export interface Stream {
  /** Where the counter wraps. Without it, a fall from just under a power of two to about zero is taken as a wrap. */
  readonly period: number | undefined;
  readonly rateHz: number | undefined;
  readonly latencyS: number;
}

/** Where a packet counter stands, and when it got there. Each time is NaN while it is unknown. */
export class Position {
  /** Where the counter wraps, as declared or as learnt. */
  period: number | undefined;
  readonly rateHz: number | undefined;
  /** The numbers heard since the counter last started. */
  epoch: Epoch | undefined;
  /** When the first packet of all was heard. */
  firstHeardAtS = Number.NaN;
  /** When the highest number so far was heard. */
  topAtS = Number.NaN;
  /** The earliest that the highest number was sent, going by the quickest of the packets before it. */
  sentAtS = Number.NaN;
  /** How many packets the earlier epochs numbered. */
  #earlier = 0;
  /** A counter that a profile scales from a time stamp stands this far beside the whole numbers. */
  #fraction = 0;

  constructor({ period, rateHz }: Stream) {
    this.period = period;
    this.rateHz = rateHz;
  }

  /** How many packets the counter has numbered, heard or not. */
  get numbered(): number {
    const { epoch } = this;
    return this.#earlier + (epoch ? epoch.top - epoch.bottom + 1 : 0);
  }

  /** Begins a new epoch at `seq`. `silence` is how many packets were due since the last epoch. */
  startAt(seq: number, silence: number): Epoch {
    this.#earlier = this.numbered;
    this.#fraction = seq - Math.round(seq);
    this.epoch = new Epoch(Math.round(seq), silence);
    return this.epoch;
  }

  /** The shortest way from an epoch's top to `seq`. The first step that looks like a wrap sets an unknown period. */
  stepTo(seq: number, { top }: Epoch): number {
    if (this.period === undefined && seq <= NEAR_WRAP && top > LEAST_TOP_FOR_WRAP) {
      const period = 2 ** Math.ceil(Math.log2(top + 1));
      if (period - top <= NEAR_WRAP) this.period = period;
    }
    return Math.round(wrapped(seq - this.#fraction - top, this.period));
  }

  /** How far the counter should have moved from its top by time `t`. NaN without a rate or a time. */
  dueBy(t: number): number {
    return this.rateHz === undefined ? Number.NaN : (t - this.topAtS) * this.rateHz;
  }
}
