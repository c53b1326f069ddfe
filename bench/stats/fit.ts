import jStat from "jstat";
import { criticalValue } from "./critical.ts";
import { around, type Interval, type Rule, UNKNOWN } from "./interval.ts";

/** Fewer points cannot show whether their noise is correlated. */
const MIN_POINTS = 6;
const BLOCKS = 8;

export interface Line {
  readonly n: number;
  readonly slope: number;
  readonly meanX: number;
  readonly meanY: number;
  /** Root mean square about the line, dividing by n. */
  readonly rms: number;
  slopeInterval(rule: Rule): Interval;
  rmsInterval(rule: Rule): Interval;
}

type Series = ArrayLike<number>;

function meanOf(values: Series, from = 0, to = values.length): number {
  const origin = values[from] ?? 0;
  let sum = 0;
  for (let i = from; i < to; i++) sum += (values[i] as number) - origin;
  return origin + sum / (to - from);
}

/** The variance of the mean of each of a few long blocks, over what independent points would give. */
function blockInflation(residuals: Series, variance: number): number {
  const size = residuals.length / BLOCKS;
  if (size < 4 || variance === 0) return 1;
  let sum = 0;
  for (let block = 0; block < BLOCKS; block++) {
    sum += meanOf(residuals, Math.round(block * size), Math.round((block + 1) * size)) ** 2;
  }
  return (size * sum) / (BLOCKS - 2) / variance;
}

/**
 * How many independent points these residuals are worth. A fit hides part of their correlation, so the lag-1 estimate
 * is corrected for that bias and raised by a standard error. Slow wander, which lag 1 misses, shows in block means.
 */
function effectiveCount(residuals: Series, squares: number, fitted: number): number {
  const n = residuals.length;
  if (squares === 0) return n;
  let lagged = 0;
  for (let i = 1; i < n; i++) lagged += (residuals[i] as number) * (residuals[i - 1] as number);
  const unbiased = ((n * lagged) / squares + fitted) / (n - 2 - fitted);
  const rho = Math.min(1, Math.max(0, unbiased + Math.sqrt(Math.max(0, 1 - unbiased ** 2) / n)));
  const byLag = (1 + rho) / (1 - rho);
  const byBlock = blockInflation(residuals, squares / n);
  return Math.max(fitted + 2, n / (byBlock > 2 * byLag ? byBlock : byLag));
}

/** Ordinary least squares of y on x, with intervals that widen when the residuals are correlated. */
export function fitLine(x: Series, y: Series): Line {
  const n = x.length;
  const [meanX, meanY] = [meanOf(x), meanOf(y)];
  let [sxx, sxy, squares] = [0, 0, 0];
  for (let i = 0; i < n; i++) {
    const dx = (x[i] as number) - meanX;
    sxx += dx * dx;
    sxy += dx * ((y[i] as number) - meanY);
  }
  const slope = sxy / sxx;
  const residuals = new Float64Array(n);
  for (let i = 0; i < n; i++) {
    const residual = (y[i] as number) - meanY - slope * ((x[i] as number) - meanX);
    residuals[i] = residual;
    squares += residual * residual;
  }
  const degrees = effectiveCount(residuals, squares, 2) - 2;
  const rms = Math.sqrt(squares / n);
  return {
    n,
    slope,
    meanX,
    meanY,
    rms,
    slopeInterval: (rule) =>
      n < MIN_POINTS
        ? UNKNOWN
        : around(slope, criticalValue(rule, degrees, (n / MIN_POINTS) ** 3) * Math.sqrt(squares / degrees / sxx)),
    rmsInterval: (rule) => (n < MIN_POINTS ? [0, UNKNOWN[1]] : deviationInterval(rms, degrees, rule)),
  };
}

/** The chi-square interval for a standard deviation. A sequential rule spends its risk over the growing sample. */
export function deviationInterval(deviation: number, degrees: number, rule: Rule): Interval {
  const risk = (1 - rule.confidence) / (rule.sequential ? 10 * Math.log(degrees + 2) : 1);
  const bound = (tail: number): number => deviation * Math.sqrt(degrees / jStat.chisquare.inv(tail, degrees));
  return [bound(1 - risk), bound(risk)];
}

export interface Mean {
  readonly n: number;
  readonly mean: number;
  interval(rule: Rule): Interval;
}

/** The mean of readings in order, with an interval that widens when they are correlated. */
export function fitMean(values: Series): Mean {
  const n = values.length;
  const mean = meanOf(values);
  const residuals = Float64Array.from(values, (value) => value - mean);
  const squares = residuals.reduce((sum, residual) => sum + residual * residual, 0);
  const degrees = effectiveCount(residuals, squares, 1) - 1;
  const error = Math.sqrt(squares / n / degrees);
  return {
    n,
    mean,
    interval: (rule) => (n < MIN_POINTS ? UNKNOWN : around(mean, criticalValue(rule, degrees, n / MIN_POINTS) * error)),
  };
}
