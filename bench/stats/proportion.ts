import jStat from "jstat";
import type { Interval, Rule } from "./interval.ts";

/** The Clopper-Pearson upper bound. Counts may be fractions, after allowing for correlation. */
function fixedUpper(events: number, trials: number, confidence: number): number {
  if (events >= trials) return 1;
  if (events <= 0) return 1 - (1 - confidence) ** (1 / trials);
  return jStat.beta.inv(confidence, events + 1, trials - events);
}

/** Bisects for the least share above `from` that the data rules out. */
export function smallestRuledOut(from: number, isRuledOut: (share: number) => boolean): number {
  let [low, high] = [from, 1];
  for (let step = 0; step < 40; step++) {
    const middle = (low + high) / 2;
    if (isRuledOut(middle)) high = middle;
    else low = middle;
  }
  return high;
}

/**
 * An upper bound that holds at every look. A rate p is ruled out once the likelihood ratio against it, averaged over
 * all lower rates, reaches 1 / risk. That average is a martingale under p, so Ville's inequality bounds the risk.
 */
function sequentialUpper(events: number, trials: number, confidence: number): number {
  if (events >= trials) return 1;
  const others = trials - events;
  const logBeta = jStat.betaln(events + 1, others + 1);
  const logRatio = (p: number): number =>
    logBeta + Math.log(jStat.ibeta(p, events + 1, others + 1)) - (events + 1) * Math.log(p) - others * Math.log1p(-p);
  return smallestRuledOut(events / trials, (p) => logRatio(p) >= -Math.log(1 - confidence));
}

/** `inflation` is how many correlated trials are worth one independent trial. */
export function upperBound(events: number, trials: number, rule: Rule, inflation = 1): number {
  const each = inflation / (rule.times ?? 1);
  return (rule.sequential ? sequentialUpper : fixedUpper)(events / each, trials / each, rule.confidence);
}

export function lowerBound(events: number, trials: number, rule: Rule, inflation = 1): number {
  return 1 - upperBound(trials - events, trials, rule, inflation);
}

/** The interval for a share of independent trials, from 0 to 1. */
export function proportionInterval(events: number, trials: number, rule: Rule, inflation = 1): Interval {
  return [lowerBound(events, trials, rule, inflation), upperBound(events, trials, rule, inflation)];
}
