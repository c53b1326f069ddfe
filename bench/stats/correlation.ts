/** How much less evidence a series holds when each reading follows the one before. */

export type Series = ArrayLike<number>;

const BLOCKS = 8;
const FEWEST_IN_BLOCK = 4;
/** The means of a few blocks are noisy, so they count only if they show this many times the variance of the lag model. */
export const BLOCKS_OUTWEIGH = 2;

/** The degrees of freedom behind `blockInflation`. */
export const BLOCK_DEGREES = BLOCKS - 2;

export function meanOf(values: Series, from = 0, to = values.length): number {
  const origin = values[from] ?? 0;
  let sum = 0;
  for (let i = from; i < to; i++) sum += (values[i] as number) - origin;
  return origin + sum / (to - from);
}

/** A line through the means of two series. */
export interface Trend {
  readonly x: Series;
  readonly meanX: number;
  readonly meanY: number;
  readonly slope: number;
}

/** What is left of a series after a fit of `fitted` parameters. It keeps no copy, since a series may be very long. */
export class Residuals {
  readonly n: number;
  readonly squares: number = 0;
  readonly #values: Series;
  readonly #trend: Trend;
  readonly #fitted: number;
  readonly #lagged: number = 0;

  constructor(values: Series, trend: Trend, fitted: number) {
    this.n = values.length;
    this.#values = values;
    this.#fitted = fitted;
    this.#trend = trend;
    for (let i = 0, before = 0; i < this.n; i++) {
      const left = this.#at(i);
      this.squares += left ** 2;
      this.#lagged += left * before;
      before = left;
    }
  }

  #at(index: number): number {
    const { x, meanX, meanY, slope } = this.#trend;
    return (this.#values[index] as number) - meanY - slope * ((x[index] as number) - meanX);
  }

  /** The lag-1 correlation, corrected for the part that the fit hides, and raised by some standard errors. */
  correlation(errors: number): number {
    if (this.squares === 0) return 0;
    const unbiased = ((this.n * this.#lagged) / this.squares + this.#fitted) / (this.n - 2 - this.#fitted);
    const clamped = Math.min(1, Math.max(0, unbiased));
    return Math.min(1, clamped + errors * Math.sqrt((1 - clamped ** 2) / this.n));
  }

  /** The variance of the means of a few long blocks, over what independent readings would give. It sees slow wander. */
  blockInflation(): number {
    const size = this.n / BLOCKS;
    if (size < FEWEST_IN_BLOCK || this.squares === 0) return 1;
    let sum = 0;
    for (let block = 0; block < BLOCKS; block++) {
      const [from, to] = [Math.round(block * size), Math.round((block + 1) * size)];
      let total = 0;
      for (let i = from; i < to; i++) total += this.#at(i);
      sum += (total / (to - from)) ** 2;
    }
    return (size * sum) / BLOCK_DEGREES / (this.squares / this.n);
  }

  /** How many independent readings the series is worth. */
  effectiveCount(): number {
    const rho = this.correlation(1);
    const [byLag, byBlock] = [(1 + rho) / (1 - rho), this.blockInflation()];
    return Math.max(this.#fitted + 2, this.n / (byBlock > BLOCKS_OUTWEIGH * byLag ? byBlock : byLag));
  }

  /** The variance of the sum of the readings times `weight`, if the noise is first-order autoregressive with this `rho`. */
  weightedVariance(weight: (index: number) => number, rho: number): number {
    let innovations = (1 - rho * rho) * this.#at(0) ** 2;
    let [carried, quadratic] = [0, 0];
    for (let i = 0; i < this.n; i++) {
      if (i > 0) innovations += (this.#at(i) - rho * this.#at(i - 1)) ** 2;
      const w = weight(i);
      quadratic += w * (w + 2 * carried);
      carried = rho * (carried + w);
    }
    return (quadratic * innovations) / (this.n - this.#fitted) / (1 - rho * rho);
  }
}
