import jStat from "jstat";
import { BLOCK_DEGREES, BLOCKS_OUTWEIGH, meanOf, Residuals, type Series } from "./correlation.ts";
import { criticalValue } from "./critical.ts";
import { around, type Interval, type Rule, UNKNOWN } from "./interval.ts";

/** Fewer points cannot show whether their noise is correlated. */
const MIN_POINTS = 6;
/** A correlation of 1 would bound nothing. So the correlation is capped here, or nearer to 1 in a long series. */
const MOST_CORRELATION = 0.9;
/**
 * A sequential bound on a slope is tightest at a few times the points that it is tuned for, and very wide well before.
 * So the risk is shared between one that rejects a gross fault early, and one that proves a fine limit.
 */
const TUNINGS = [
  { points: 15, share: 0.2 },
  { points: 75, share: 0.8 },
] as const;
/** For the slowest of a few boards, its own error and the margin on correlation add about this many standard errors. */
const USUAL_ERRORS = 1.7;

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
 * How many standard errors the correlation of `n` points is raised by. Its estimate falls short most in a short or a
 * strongly correlated series. These margins were found by simulation: see "Error rates" in docs/performance.md.
 */
function correlationMargin(residuals: Residuals, n: number, rule: Rule): number {
  return rule.sequential ? 70 / n + 3 * residuals.correlation(0) : 1.25 + 25 / n;
}

function slopeCritical(rule: Rule, degrees: number, n: number): number {
  if (!rule.sequential) return criticalValue(rule, degrees, 1);
  const tuned = TUNINGS.map(({ points, share }) =>
    criticalValue({ ...rule, confidence: 1 - share * (1 - rule.confidence) }, degrees, (n / points) ** 3),
  );
  return Math.min(...tuned);
}

/**
 * Half the interval of a slope. A short series cannot show that its noise is white, so the noise is taken to be as
 * correlated as the data allows. Wander too slow for that model to see shows in the means of blocks.
 */
function slopeHalfWidth(residuals: Residuals, offsetOf: (index: number) => number, sxx: number, rule: Rule): number {
  const { times = 1 } = rule;
  const n = residuals.n * times;
  const margin = correlationMargin(residuals, n, rule) / Math.sqrt(times);
  const rho = Math.min(residuals.correlation(margin), Math.max(MOST_CORRELATION, 1 - 2 / residuals.n));
  const byLag = residuals.weightedVariance(offsetOf, rho) / sxx ** 2;
  const byBlock = (residuals.blockInflation() * residuals.squares) / residuals.n / sxx;
  const [degrees, variance] = byBlock > BLOCKS_OUTWEIGH * byLag ? [BLOCK_DEGREES, byBlock] : [n - 2, byLag];
  return slopeCritical(rule, degrees, n) * Math.sqrt(variance / times ** 3);
}

/** How far from the truth a slope's bound usually lies, for points one apart with independent noise of size 1. */
export function whiteSlopeError(n: number, rule: Rule): number {
  if (n < MIN_POINTS) return Number.POSITIVE_INFINITY;
  return (slopeCritical(rule, n - 2, n) + USUAL_ERRORS) * Math.sqrt(12 / n ** 3);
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
  const halfWidth = ({ times = 1, ...rule }: Rule): number =>
    (criticalValue(rule, degrees * times, (n * times) / MIN_POINTS) * error) / Math.sqrt(times);
  return { n, mean, interval: (rule) => (n < MIN_POINTS ? UNKNOWN : around(mean, halfWidth(rule))) };
}
