import jStat from "jstat";
import { BLOCK_DEGREES, meanOf, Residuals, type Series } from "./correlation.ts";
import { criticalValue } from "./critical.ts";
import { around, type Interval, type Rule, UNKNOWN } from "./interval.ts";

/** Fewer points cannot show whether their noise is correlated. */
const MIN_POINTS = 6;
/** A sequential bound on a slope is tightest at a few times this many points, and very wide well before it. */
const TUNED_POINTS = 20;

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

/**
 * Half the interval of a slope. A short series cannot show that its noise is white, so the noise is taken to be as
 * correlated as the data allows. Wander too slow for that model to see shows in the means of blocks.
 */
function slopeHalfWidth(residuals: Residuals, offsetOf: (index: number) => number, sxx: number, rule: Rule): number {
  const { n, squares } = residuals;
  const growth = (n / TUNED_POINTS) ** 3;
  const rho = Math.min(residuals.correlation((rule.sequential ? 2.75 : 1.25) + 25 / n), Math.max(0.9, 1 - 2 / n));
  const byLag = residuals.weightedVariance(offsetOf, rho) / sxx ** 2;
  const byBlock = (residuals.blockInflation() * squares) / n / sxx;
  return byBlock > 2 * byLag
    ? criticalValue(rule, BLOCK_DEGREES, growth) * Math.sqrt(byBlock)
    : criticalValue(rule, n - 2, growth) * Math.sqrt(byLag);
}

/** Ordinary least squares of y on x, with intervals that widen when the residuals are correlated. */
export function fitLine(x: Series, y: Series): Line {
  const n = x.length;
  const [meanX, meanY] = [meanOf(x), meanOf(y)];
  let [sxx, sxy] = [0, 0];
  for (let i = 0; i < n; i++) {
    const dx = (x[i] as number) - meanX;
    sxx += dx * dx;
    sxy += dx * ((y[i] as number) - meanY);
  }
  const slope = sxy / sxx;
  const offsetOf = (index: number): number => (x[index] as number) - meanX;
  const residuals = new Residuals(y, { x, meanX, meanY, slope }, 2);
  const rms = Math.sqrt(residuals.squares / n);
  return {
    n,
    slope,
    meanX,
    meanY,
    rms,
    slopeInterval: (rule) => (n < MIN_POINTS ? UNKNOWN : around(slope, slopeHalfWidth(residuals, offsetOf, sxx, rule))),
    rmsInterval: (rule) =>
      n < MIN_POINTS ? [0, UNKNOWN[1]] : deviationInterval(rms, residuals.effectiveCount() - 2, rule),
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
  const residuals = new Residuals(values, { x: values, meanX: mean, meanY: mean, slope: 0 }, 1);
  const degrees = residuals.effectiveCount() - 1;
  const error = Math.sqrt(residuals.squares / n / degrees);
  return {
    n,
    mean,
    interval: (rule) => (n < MIN_POINTS ? UNKNOWN : around(mean, criticalValue(rule, degrees, n / MIN_POINTS) * error)),
  };
}
