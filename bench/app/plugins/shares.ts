/** Shares, for plugins' checks. A share is a fraction in `proportionInterval`, and a percentage in a limit. */
import type { Estimate } from "../../checks/check.ts";
import { type Interval, type Rule, scaled } from "../../stats/interval.ts";
import { proportionInterval as fractionInterval } from "../../stats/proportion.ts";

let lastFraction: Interval | undefined;

/**
 * The interval for a share of independent trials, as a fraction from 0 to 1. For a measurement in %, use
 * `percentEstimate`. `inflation` is how many correlated trials are worth one independent trial.
 */
export function proportionInterval(events: number, trials: number, rule: Rule, inflation = 1): Interval {
  const [low, high] = fractionInterval(events, trials, rule, inflation);
  lastFraction = [low, high];
  return [low, high];
}

/** Runs a plugin's interval function. `fraction` is what it got from `proportionInterval`, if it called that. */
export function watchFraction(compute: () => Interval): { interval: Interval; fraction: Interval | undefined } {
  lastFraction = undefined;
  const interval = compute();
  return { interval, fraction: lastFraction };
}

/** `events` out of independent `trials`, with its value and its interval both in %. With no trials, it has no value. */
export function percentEstimate(name: string, events: number, trials: number): Estimate {
  if (trials === 0) return { name, value: null, n: 0, note: "there was nothing to count" };
  if (!(events >= 0 && events <= trials)) throw new RangeError(`${name}: ${events} out of ${trials} is no share`);
  return {
    name,
    value: (100 * events) / trials,
    n: trials,
    interval: (rule) => scaled(fractionInterval(events, trials, rule), 100),
  };
}
