/** A stretch is at least this long, and this many periods, so that jitter in its ends hardly changes its rate. */
const STRETCH = { seconds: 2, periods: 20 };
/** A stretch with this share of its packets is at the full rate. */
const FULL_SHARE = 0.95;
/** A board has shown that it can hold its rate once it has spent this share of the time at it. */
const SHOWN_SHARE = 0.25;

/**
 * How a packet counter kept to its declared rate in one recording, stretch by stretch. Loss does not slow a counter,
 * so this sees many short freezes, of which none is long enough to count by itself.
 */
export class Upkeep {
  seconds = 0;
  /** The time that the counter did not move through. */
  shortS = 0;
  #fullS = 0;
  #fromS = Number.NaN;
  #fromNumbered = 0;

  constructor(private readonly rateHz: number) {}

  /** A board that is always a little slow never shows this, and its rate may only have been declared roughly. */
  get canHoldRate(): boolean {
    return this.#fullS >= SHOWN_SHARE * this.seconds;
  }

  /** `isAfterGap` for a packet that ends a silence which is judged by itself. */
  add(t: number, numbered: number, isAfterGap: boolean): void {
    const spanS = t - this.#fromS;
    if (spanS >= 0 && numbered >= this.#fromNumbered && !isAfterGap) {
      if (spanS < STRETCH.seconds || spanS * this.rateHz < STRETCH.periods) return;
      const countedS = (numbered - this.#fromNumbered) / this.rateHz;
      this.seconds += spanS;
      this.shortS += spanS - countedS;
      if (countedS >= FULL_SHARE * spanS) this.#fullS += spanS;
    }
    this.#fromS = t;
    this.#fromNumbered = numbered;
  }
}
