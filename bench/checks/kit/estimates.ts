/** The estimates that many checks make. */
import { fitMean } from "../../stats/fit.ts";
import { scaled } from "../../stats/interval.ts";
import type { Misses } from "../../stats/misses.ts";
import { type Estimate, missing } from "../check.ts";

/** The mean of readings in order. With none, `whyNone` says why the data gives no value. */
export function meanEstimate(name: string, values: readonly number[], whyNone = "there was no reading"): Estimate {
  if (values.length === 0) return missing(name, "data", whyNone);
  const { mean, n, interval } = fitMean(values);
  return { name, value: mean, n, interval };
}

/** The share of trials that missed, in per cent. Up to `excused` of the misses may be the bench's own. */
export function shareMissed(name: string, misses: Misses, excused = 0): Estimate {
  return {
    name,
    value: (100 * misses.missed) / misses.trials,
    n: misses.trials,
    convergence: misses.missed === 0 ? 1 : 0.5,
    interval: (rule) => scaled(misses.interval(rule, excused), 100),
  };
}

/** The interval of a count of losses, some of which may be frames that the bench damaged. Undefined if none can be. */
export function excusing(lost: number, damaged: number): Estimate["interval"] {
  return lost > 0 && damaged > 0 ? () => [Math.max(0, lost - damaged), lost] : undefined;
}

/** Several measurements that have no value, for one reason. */
export function allMissing(names: readonly string[], blame: "board" | "data", why: string): Estimate[] {
  return names.map((name) => missing(name, blame, why));
}

/** The largest absolute value, or 0 of none. */
export function largest(values: readonly number[]): number {
  return values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
}
