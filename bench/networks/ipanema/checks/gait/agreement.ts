/** An insole's strides against those of a reference force plate. */
import { mean, rootMeanSquare } from "simple-statistics";
import { type Estimate, missing } from "../../../../checks/check.ts";
import { allMissing, average } from "../../../../checks/kit/index.ts";
import { groupBy, sum } from "../../../../core/collections.ts";
import { deviationInterval } from "../../../../stats/fit.ts";
import { scaled } from "../../../../stats/interval.ts";
import { Misses } from "../../../../stats/misses.ts";
import type { Bout } from "./bouts.ts";
import type { Events, Stride } from "./events.ts";

const AGREEMENT = ["gait.found", "gait.stride_time_error", "gait.stance_error"] as const;

/** Two heel strikes this close are the same one, allowing for the two instruments' delays. */
const SAME_S = 0.2;
/** The paper compares means over a minute. */
const BLOCK_S = 60;
const FEWEST_STRIDES = 10;
/** The slope rule needs to see a swing before a heel strike, and the rise after it. */
const LEAD_S = 0.7;

/** One recording by both instruments, on one time axis. */
export interface Trial {
  /** The `motion` stimulus, or the recording's label. */
  readonly speed: string | undefined;
  readonly bouts: readonly Bout[];
  readonly events: readonly Events[];
  readonly insole: readonly Stride[];
  readonly plate: readonly Stride[];
}

export type Read = (stride: Stride) => number | undefined;
export type Both = readonly [insole: number, plate: number];

export const strideTime = ({ fromS, toS }: Stride): number => toS - fromS;
export const stance: Read = (stride) => stride.stance;

/** NaN if no stride has the value. */
export function meanOver(strides: readonly Stride[], read: Read): number {
  return average(strides.flatMap((stride) => read(stride) ?? []));
}

/** The trials at each speed. Empty unless there are several speeds. */
export function bySpeed(trials: readonly Trial[]): [speed: string, trials: Trial[]][] {
  const groups = [...groupBy(trials, ({ speed }) => speed ?? "unnamed")];
  return groups.length > 1 ? groups : [];
}

/** The plate's strides, but for those in which the radio lost the insole. */
function dueIn({ bouts, plate }: Trial): Stride[] {
  return plate.filter(({ fromS, toS }) =>
    bouts.some(({ times }) => fromS >= (times[0] as number) + LEAD_S && toS <= (times.at(-1) as number) - SAME_S),
  );
}

/** Each stride of the plate's, with the insole's that matches it. */
export function pairsOf(trial: Trial): (readonly [insole: Stride | undefined, plate: Stride])[] {
  const { insole } = trial;
  let next = 0;
  return dueIn(trial).map((truth) => {
    while ((insole[next]?.fromS ?? truth.fromS) < truth.fromS - SAME_S) next++;
    const near = insole[next];
    const isSame = near && near.fromS <= truth.fromS + SAME_S && Math.abs(near.toS - truth.toS) <= SAME_S;
    return [isSame ? near : undefined, truth];
  });
}

/**
 * Each instrument's own mean, in equal blocks of about a minute. A stride that the insole adds or misses is in its mean,
 * as it would be in use.
 */
function meansOf(trial: Trial, read: Read): Both[] {
  const due = dueIn(trial);
  const count = Math.max(1, Math.round(sum(due.map(strideTime)) / BLOCK_S));
  const edge = (index: number): number => Math.round((index * due.length) / count);
  return Array.from({ length: count }, (_, index) => due.slice(edge(index), edge(index + 1))).flatMap(
    (block): Both[] => {
      const isInside = (atS: number): boolean => block.some(({ fromS, toS }) => atS >= fromS && atS < toS);
      const own = meanOver(
        trial.insole.filter(({ fromS, toS }) => isInside((fromS + toS) / 2)),
        read,
      );
      const truth = meanOver(block, read);
      return block.length >= FEWEST_STRIDES && Number.isFinite(own - truth) ? [[own, truth]] : [];
    },
  );
}

/** The RMSE at each speed, and then the mean of those, as in the last row of the paper's Table 6. */
function errorOf(name: string, trials: readonly Trial[], read: Read): Estimate {
  const speeds = [...groupBy(trials, ({ speed }) => speed).values()]
    .map((own) => own.flatMap((trial) => meansOf(trial, read)).map(([insole, plate]) => insole - plate))
    .filter((errors) => errors.length > 0);
  if (speeds.length === 0)
    return missing(name, "data", `no recording has ${FEWEST_STRIDES} strides by both instruments`);
  const [value, n] = [mean(speeds.map((errors) => rootMeanSquare(errors))), speeds.flat().length];
  return { name, value, n, interval: (rule) => deviationInterval(value, n, rule) };
}

export function agreement(trials: readonly Trial[]): Estimate[] {
  const misses = new Misses();
  for (const [own] of trials.flatMap(pairsOf)) misses[own ? "hit" : "miss"]();
  const { trials: n, missed } = misses;
  if (n === 0) return allMissing(AGREEMENT, "data", "no force plate showed a stride to compare with");
  const found: Estimate = {
    name: "gait.found",
    value: 100 * (1 - missed / n),
    n,
    interval(rule) {
      const [low, high] = scaled(misses.interval(rule), 100);
      return [100 - high, 100 - low];
    },
  };
  return [found, errorOf("gait.stride_time_error", trials, strideTime), errorOf("gait.stance_error", trials, stance)];
}
