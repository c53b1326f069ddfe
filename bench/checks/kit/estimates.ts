/** The estimates that many checks make. */
import { fitMean, whiteSlopeError } from "../../stats/fit.ts";
import { around, scaled } from "../../stats/interval.ts";
import { Misses } from "../../stats/misses.ts";
import { type Estimate, type MeasurementSpec, missing } from "../check.ts";

/** The mean of readings in order. With none, `whyNone` says why the data gives no value. */
export function meanEstimate(name: string, values: readonly number[], whyNone = "there was no reading"): Estimate {
  if (values.length === 0) return missing(name, "data", whyNone);
  const { mean, n, interval } = fitMean(values);
  return { name, value: mean, n, interval };
}

/** The part of a spec that all shares of lost packets have in common. */
export const LOSS = {
  unit: "%",
  loss: true,
  best(packets, _, rule) {
    const clean = new Misses();
    clean.hit(packets);
    return scaled(clean.interval(rule), 100);
  },
} satisfies Partial<MeasurementSpec>;

/** The jitter of a stamp that is taken in a radio's interrupt, as in the IPANEMA nodes. */
const USUAL_JITTER_S = 1.08e-4;

/** `usual` for the drift of a clock, in parts per million. */
export const usualDrift: NonNullable<MeasurementSpec["usual"]> = (stamps, rateHz, rule) =>
  around(0, 1e6 * USUAL_JITTER_S * rateHz * whiteSlopeError(stamps, rule));

/** The share of trials that missed, in per cent. Up to `excused` of the misses may be the bench's own. */
export function shareMissed(name: string, misses: Misses, excused = 0): Estimate {
  return {
    name,
    value: (100 * misses.missed) / misses.trials,
    n: misses.trials,
    interval: (rule) => scaled(misses.interval(rule, excused), 100),
  };
}

/** The interval of a count of losses, some of which may be frames that the bench damaged. Undefined if none can be. */
export function excusing(lost: number, damaged: number): Estimate["interval"] {
  return lost > 0 && damaged > 0 ? () => [Math.max(0, lost - damaged), lost] : undefined;
}

/** How far into a flash a test got. It shows nothing against the rest of the flash, so the interval reaches to the end. */
export function flashReach(name: string, percent: number): Estimate {
  const value = Math.min(100, percent);
  return { name, value, convergence: 0, interval: () => [value, 100] };
}

/** Several measurements that have no value, for one reason. */
export function allMissing(names: readonly string[], blame: "board" | "data", why: string): Estimate[] {
  return names.map((name) => missing(name, blame, why));
}
