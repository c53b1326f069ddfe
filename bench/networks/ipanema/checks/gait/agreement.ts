/** An insole's strides against those of a reference force plate. */
import { mean, rootMeanSquare, sampleStandardDeviation } from "simple-statistics";
import { type Estimate, missing } from "../../../../checks/check.ts";
import { allMissing, shareMissed } from "../../../../checks/kit/index.ts";
import type { Plot, XY } from "../../../../core/plot.ts";
import { deviationInterval } from "../../../../stats/fit.ts";
import { scaled } from "../../../../stats/interval.ts";
import { Misses } from "../../../../stats/misses.ts";
import type { Bout } from "./bouts.ts";
import type { Stride } from "./events.ts";

export const AGREEMENT = ["gait.found", "gait.stride_time_error", "gait.stance_error"] as const;

/** Two heel strikes this close are the same one, allowing for the two instruments' delays. */
const SAME_S = 0.2;
/** The paper compares means over a trial. Here a mean is over this many strides. */
const BLOCK = 10;
/** The slope rule needs to see a swing before a heel strike, and the rise after it. */
const LEAD_S = 0.7;

/** One recording by both instruments, on one time axis. */
export interface Trial {
  readonly bouts: readonly Bout[];
  readonly insole: readonly Stride[];
  readonly plate: readonly Stride[];
}

type Pair = readonly [insole: Stride | undefined, plate: Stride];
type Read = (stride: Stride) => number | undefined;

export const strideTime = ({ fromS, toS }: Stride): number => toS - fromS;
const stance: Read = (stride) => stride.stance;

/** Each stride of the plate's, with the insole's that matches it. Where the radio lost the insole, none is due. */
function pairsOf({ bouts, insole, plate }: Trial): Pair[] {
  const isDue = ({ fromS, toS }: Stride): boolean =>
    bouts.some(({ times }) => fromS >= (times[0] as number) + LEAD_S && toS <= (times.at(-1) as number) - SAME_S);
  let next = 0;
  return plate.filter(isDue).map((truth) => {
    while ((insole[next]?.fromS ?? truth.fromS) < truth.fromS - SAME_S) next++;
    const near = insole[next];
    const isSame = near && near.fromS <= truth.fromS + SAME_S && Math.abs(near.toS - truth.toS) <= SAME_S;
    return [isSame ? near : undefined, truth];
  });
}

/** For each block of matched strides, the mean of the two instruments, and insole - plate. */
function blocksOf(trials: readonly Trial[], read: Read): XY[] {
  return trials.flatMap((trial) => {
    const both = pairsOf(trial).flatMap(([own, truth]): XY[] => {
      const [a, b] = [own && read(own), read(truth)];
      return a === undefined || b === undefined ? [] : [[(a + b) / 2, a - b]];
    });
    return Array.from({ length: Math.floor(both.length / BLOCK) }, (_, index): XY => {
      const block = both.slice(index * BLOCK, (index + 1) * BLOCK);
      return [mean(block.map(([level]) => level)), mean(block.map(([, difference]) => difference))];
    });
  });
}

function errorOf(name: string, blocks: readonly XY[]): Estimate {
  if (blocks.length === 0) return missing(name, "data", `no recording has ${BLOCK} strides that match the plate's`);
  const value = rootMeanSquare(blocks.map(([, difference]) => difference));
  return { name, value, n: blocks.length, interval: (rule) => deviationInterval(value, blocks.length, rule) };
}

export function agreement(trials: readonly Trial[]): Estimate[] {
  const misses = new Misses();
  for (const [own] of trials.flatMap(pairsOf)) misses[own ? "hit" : "miss"]();
  const { trials: n, missed } = misses;
  if (n === 0) return allMissing(AGREEMENT, "data", "no force plate showed a stride to compare with");
  const found: Estimate = {
    ...shareMissed("gait.found", misses),
    value: 100 * (1 - missed / n),
    interval(rule) {
      const [low, high] = scaled(misses.interval(rule), 100);
      return [100 - high, 100 - low];
    },
  };
  return [
    found,
    errorOf("gait.stride_time_error", blocksOf(trials, strideTime)),
    errorOf("gait.stance_error", blocksOf(trials, stance)),
  ];
}

function blandAltman(name: string, unit: string, points: readonly XY[]): Plot[] {
  if (points.length < 2) return [];
  const differences = points.map(([, difference]) => difference);
  const [bias, spread] = [mean(differences), 1.96 * sampleStandardDeviation(differences)];
  return [
    {
      type: "xy",
      title: `Bland-Altman: ${name}`,
      x: { name: "mean of insole and plate", unit },
      y: { name: "insole - plate", unit },
      series: [{ name: `means of ${BLOCK} strides`, style: "dots", points }],
      levels: [
        { name: "+1.96 deviations", y: bias + spread },
        { name: "bias", y: bias },
        { name: "-1.96 deviations", y: bias - spread },
      ],
    },
  ];
}

export function agreementPlots(trials: readonly Trial[]): Plot[] {
  const inMs = blocksOf(trials, (stride) => 1000 * strideTime(stride));
  return [...blandAltman("stride time", "ms", inMs), ...blandAltman("stance", "%", blocksOf(trials, stance))];
}
