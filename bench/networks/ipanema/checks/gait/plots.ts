/** The paper's figures of gait: how the events are found (8 and 9), and the insole against the plate (11 and 12). */
import { mean, sampleStandardDeviation } from "simple-statistics";
import { dots, lineThrough, pairs, stepsOf, upright } from "../../../../checks/kit/index.ts";
import type { Plot, Series, Strip, XY } from "../../../../core/plot.ts";
import { type Both, bySpeed, meanOver, pairsOf, type Read, stance, strideTime, type Trial } from "./agreement.ts";
import { forceAt } from "./bouts.ts";
import { type Stride, thresholdsOf } from "./events.ts";
import { cyclePlot, cyclesPlot } from "./shape.ts";

const STRIDES_SHOWN = 3;
/** The plot of events reaches this far beyond its strides. */
const MARGIN_S = 0.5;
const QUANTILES = 200;

const titled = (title: string, { speed }: Trial): string => (speed ? `${title}, ${speed}` : title);

/** A few strides from the middle of a trial, with the events that the rule found in them. */
function eventsPlot(trial: Trial): Plot {
  const middle = trial.insole[trial.insole.length >> 1] as Stride;
  const { bout } = middle;
  const [fromS, toS] = [middle.fromS - MARGIN_S, middle.fromS + STRIDES_SHOWN * strideTime(middle) + MARGIN_S];
  const isShown = (atS: number): boolean => atS >= fromS && atS <= toS;
  const line = (name: string, values: readonly number[]): Series => {
    const shown = values
      .map((value, index): XY => [bout.times[index] as number, value])
      .filter(([atS]) => isShown(atS));
    return lineThrough(name, shown, ([atS, value]) => [atS - fromS, value]);
  };
  const marks = (name: string, times: readonly number[] = []): Series => ({
    name,
    style: "dots",
    points: times.filter(isShown).map((atS) => [atS - fromS, forceAt(bout, atS)]),
  });
  // The thresholds lie too close together for labels of their own, so the legend names them.
  const level = (name: string, y: number): Series => lineThrough(name, [0, toS - fromS], (atS) => [atS, y]);
  const events = trial.events.find((one) => one.bout === bout);
  const { rising, falling } = thresholdsOf(trial.bouts);
  const strips: Strip[] = [
    {
      y: { name: "force" },
      series: [line("force", bout.force), marks("heel strike", events?.heelStrikes), marks("toe off", events?.toeOffs)],
    },
    {
      y: { name: "difference" },
      series: [line("difference", stepsOf(bout.force)), level("max / 6", rising), level("min / 7", falling)],
    },
  ];
  return { type: "strips", title: titled("Gait events", trial), x: { name: "time", unit: "s" }, strips };
}

/** The distribution of the differences between samples. The thresholds should lie at its two knees. */
function thresholdsPlot(trial: Trial): Plot {
  const steps = Float64Array.from(trial.bouts.flatMap(({ force }) => stepsOf(force))).sort();
  const points = Array.from(
    { length: QUANTILES + 1 },
    (_, at): XY => [steps[Math.round((at * (steps.length - 1)) / QUANTILES)] as number, (100 * at) / QUANTILES],
  );
  const { rising, falling } = thresholdsOf(trial.bouts);
  return {
    type: "xy",
    title: titled("Thresholds of the gait events", trial),
    x: { name: "difference between force samples" },
    y: { name: "samples at or below", unit: "%" },
    series: [
      { name: "distribution", style: "line", points },
      upright("heel strike: max / 6", rising),
      upright("toe off: min / 7", falling),
    ],
  };
}

const toeOffS = (stride: Stride | undefined): number =>
  stride?.stance === undefined ? Number.NaN : stride.fromS + (strideTime(stride) * stride.stance) / 100;

/** Each stride's time by both instruments, from one heel strike or one toe off to the next. */
function strideTimes(trials: readonly Trial[]): Record<string, Both[]> {
  const matched = trials.map(pairsOf);
  const byToe = matched
    .flatMap(pairs)
    .filter(([[, before], [, after]]) => before.toS === after.fromS)
    .map(([before, after]): Both => [toeOffS(after[0]) - toeOffS(before[0]), toeOffS(after[1]) - toeOffS(before[1])]);
  return {
    "heel strike": matched
      .flat()
      .flatMap(([own, truth]): Both[] => (own ? [[strideTime(own), strideTime(truth)]] : [])),
    "toe off": byToe.filter(([own, truth]) => Number.isFinite(own - truth)),
  };
}

function blandAltman(name: string, unit: string, strides: readonly Both[]): Plot[] {
  if (strides.length < 2) return [];
  const differences = strides.map(([own, truth]) => own - truth);
  const [bias, spread] = [mean(differences), 1.96 * sampleStandardDeviation(differences)];
  return [
    {
      type: "xy",
      title: `Bland-Altman: ${name}`,
      x: { name: "mean of insole and plate", unit },
      y: { name: "insole - plate", unit },
      series: [
        dots(
          "strides",
          strides.map(([own, truth]) => [(own + truth) / 2, own - truth]),
        ),
      ],
      levels: [
        { name: "+1.96 deviations", y: bias + spread },
        { name: "bias", y: bias },
        { name: "-1.96 deviations", y: bias - spread },
      ],
    },
  ];
}

function agreementPlots(trials: readonly Trial[]): Plot[] {
  const times = Object.entries(strideTimes(trials)).filter(([, both]) => both.length > 1);
  if (times.length === 0) return [];
  const stances = trials
    .flatMap(pairsOf)
    .flatMap(([own, truth]): Both[] => (own?.stance && truth.stance ? [[own.stance, truth.stance]] : []));
  return [
    {
      type: "xy",
      title: "Stride time, insole against plate",
      x: { name: "force plate", unit: "s" },
      y: { name: "insole", unit: "s" },
      series: times.map(([event, both]) =>
        dots(
          `by ${event}`,
          both.map(([own, truth]) => [truth, own]),
        ),
      ),
    },
    ...times.flatMap(([event, both]) => blandAltman(`stride time by ${event}`, "s", both)),
    ...blandAltman("stance", "%", stances),
  ];
}

function speedPlots(trials: readonly Trial[]): Plot[] {
  const groups = bySpeed(trials);
  const stridesBy = (who: "insole" | "plate"): [string, Stride[]][] =>
    groups.map(([speed, own]) => [speed, own.flatMap((trial) => trial[who])]);
  const instruments = Object.entries({ insole: stridesBy("insole"), "force plate": stridesBy("plate") }).filter(
    ([, speeds]) => speeds.some(([, strides]) => strides.length > 1),
  );
  if (instruments.length === 0) return [];
  const kmh = groups.map(([speed]) => Number(/([\d.]+) *km\/h/.exec(speed)?.[1]));
  const isNumeric = kmh.every(Number.isFinite);
  const strip = (
    name: string,
    unit: string,
    of: string,
    read: Read,
    convert = (value: number): number => value,
  ): Strip => ({
    y: { name, unit, limits: [{ of }] },
    series: instruments.map(([who, speeds]) => ({
      name: who,
      style: "line",
      points: speeds
        .map(
          ([, strides], index): XY => [
            isNumeric ? (kmh[index] as number) : index + 1,
            convert(meanOver(strides, read)),
          ],
        )
        .filter(([, value]) => Number.isFinite(value)),
    })),
  });
  return [
    {
      type: "strips",
      title: "Gait by speed",
      x: isNumeric ? { name: "speed", unit: "km/h" } : { name: "walk, in the order recorded" },
      strips: [
        strip("stride time", "s", "gait.stride_time_by_speed", strideTime),
        strip("strides", "/min", "gait.stride_rate_by_speed", strideTime, (s) => 60 / s),
        strip("stance", "%", "gait.stance_by_speed", stance),
      ],
    },
    cyclesPlot(instruments),
  ];
}

export function gaitPlots(trials: readonly Trial[]): Plot[] {
  const walked = trials.filter(({ insole }) => insole.length > 1);
  const typical = walked[walked.length >> 1];
  if (!typical) return [];
  const cycle = cyclePlot(
    trials.flatMap(({ insole }) => insole),
    trials.flatMap(({ plate }) => plate),
  );
  return [eventsPlot(typical), thresholdsPlot(typical), cycle, ...speedPlots(trials), ...agreementPlots(trials)];
}
