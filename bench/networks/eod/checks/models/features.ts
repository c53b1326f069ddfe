export const WINDOW = 30;

/** What the posture tree is given: each channel after a median of 3, and its variance over the last 30 of those. */
export class Features {
  readonly #isFiltered: boolean;
  readonly #recent: (readonly number[])[] = [];
  readonly #windows: Float64Array[];
  #count = 0;

  /** Without the filter, the features show what a spike would have done. */
  constructor(channels: number, { isFiltered = true } = {}) {
    this.#isFiltered = isFiltered;
    this.#windows = Array.from({ length: channels }, () => new Float64Array(WINDOW));
  }

  /** Forgets the past, at a break in the recording. */
  restart(): void {
    this.#recent.length = 0;
    this.#count = 0;
  }

  /** Takes a sample, which it keeps. Returns whether the window is full. */
  push(sample: readonly number[]): boolean {
    if (this.#recent.push(sample) > 3) this.#recent.shift();
    const [first, second, third] = this.#recent;
    if (!first || !second || !third) return false;
    const slot = this.#count++ % WINDOW;
    for (let channel = 0; channel < this.#windows.length; channel++) {
      const a = first[channel] as number;
      const b = second[channel] as number;
      const c = third[channel] as number;
      const median = Math.max(Math.min(a, b), Math.min(Math.max(a, b), c));
      (this.#windows[channel] as Float64Array)[slot] = this.#isFiltered ? median : c;
    }
    return this.#count >= WINDOW;
  }

  value(channel: number): number {
    return this.#windows[channel]?.[(this.#count - 1) % WINDOW] as number;
  }

  /** A channel's variance over the window, dividing by 30. */
  variance(channel: number): number {
    const window = this.#windows[channel] as Float64Array;
    let [total, squares] = [0, 0];
    for (let slot = 0; slot < WINDOW; slot++) {
      const offset = (window[slot] as number) - (window[0] as number);
      total += offset;
      squares += offset * offset;
    }
    return (squares - (total * total) / WINDOW) / WINDOW;
  }
}
