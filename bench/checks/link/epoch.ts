import type { Misses } from "../../stats/misses.ts";

const multiplesIn = (from: number, to: number, period: number): number =>
  Math.floor(to / period) - Math.ceil(from / period) + 1;

/** The packet numbers heard between two restarts of a counter, unwrapped, as runs. */
export class Epoch {
  /** The lowest and the highest number heard. */
  bottom = 0;
  top = 0;
  readonly #starts: number[];
  readonly #ends: number[];

  /** `silence` is how many packets were due between the last epoch and this one. */
  constructor(
    first: number,
    readonly silence: number,
  ) {
    this.#starts = [first];
    this.#ends = [first];
    this.bottom = this.top = first;
  }

  /** Whether a number lies inside the epoch and has not been heard. */
  isHole(number: number): boolean {
    return number > this.bottom && number < this.top && (this.#ends[this.#runAt(number)] as number) < number;
  }

  /** Returns false if the number was heard before. */
  add(number: number): boolean {
    if (number <= this.top) return this.#addBelowTop(number);
    if (number === this.top + 1) this.#ends[this.#ends.length - 1] = number;
    else {
      this.#starts.push(number);
      this.#ends.push(number);
    }
    this.top = number;
    return true;
  }

  #addBelowTop(number: number): boolean {
    const run = this.#runAt(number);
    const end = this.#ends[run] ?? Number.NEGATIVE_INFINITY;
    if (number <= end) return false;
    if (number === end + 1) this.#ends[run] = number;
    else {
      this.#starts.splice(run + 1, 0, number);
      this.#ends.splice(run + 1, 0, number);
    }
    this.bottom = Math.min(this.bottom, number);
    return true;
  }

  hasMultiple(period: number): boolean {
    return this.#starts.some((start, run) => multiplesIn(start, this.#ends[run] as number, period) > 0);
  }

  /** How many multiples of `period` are missing between two neighbours that were heard. */
  loneMultiplesMissed(period: number): number {
    return this.#starts.filter((start, run) => (start - 1) % period === 0 && this.#ends[run - 1] === start - 2).length;
  }

  /** The multiples of `skipped` were never sent. */
  tally(misses: Misses, skipped?: number): void {
    misses.miss(this.silence);
    for (const [run, start] of this.#starts.entries()) {
      const first = (this.#ends[run - 1] as number) + 1;
      if (run > 0) misses.miss(start - first - (skipped ? multiplesIn(first, start - 1, skipped) : 0));
      misses.hit((this.#ends[run] as number) - start + 1);
    }
  }

  /** The last run that starts at or before a number, or -1. */
  #runAt(number: number): number {
    let [low, high] = [-1, this.#starts.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if ((this.#starts[middle] as number) <= number) low = middle;
      else high = middle - 1;
    }
    return low;
  }
}
