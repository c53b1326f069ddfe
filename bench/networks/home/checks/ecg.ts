import { type Estimate, missing } from "../../../checks/check.ts";
import { defineStoredCheck, lineThrough, pairs, runsOf } from "../../../checks/kit/index.ts";
import { sum } from "../../../core/collections.ts";
import { quantity } from "../../../core/schema.ts";
import { ecg } from "../kinds.ts";
import { DELIVERY_S, EventLog, type Stamped, steadyFromS, TWO_DELIVERIES_S, worstOf } from "./log.ts";
import { NO_PULSE, pulsePeriodS } from "./sources.ts";

/** An R wave reaches beyond this share of the largest swing, and a T wave does not. */
const R_WAVE_SHARE = 0.6;
const REFRACTORY_S = 0.1;
const PLOTTED_S = 4;
/** A run of samples shorter than this many pulses need hold no R wave, and its T wave would be taken for one. */
const FEWEST_PERIODS = 2;

/** The times of the R peaks in an unbroken run of samples. Swapped leads turn them over, so either sign will do. */
function peaksIn(samples: readonly Stamped[], stepS: number): number[] {
  const sorted = Float64Array.from(samples, ({ value }) => value).sort();
  const [lowest = 0, baseline = 0, highest = 0] = [sorted[0], sorted[sorted.length >> 1], sorted.at(-1)];
  const swing = highest - baseline >= baseline - lowest ? highest - baseline : lowest - baseline;
  const heights = samples.map(({ value }) => (value - baseline) / swing);
  const peaks: { time: number; height: number }[] = [];
  for (const [index, { time }] of samples.entries()) {
    const [before = Number.NaN, height = 0, after = Number.NaN] = [-1, 0, 1].map((step) => heights[index + step]);
    if (!(height > R_WAVE_SHARE && height > before && height >= after)) continue;
    // The top of the parabola through three samples.
    const peak = { time: time + (stepS * (before - after)) / (2 * (before - 2 * height + after)), height };
    const last = peaks.at(-1);
    if (!last || peak.time - last.time > REFRACTORY_S) peaks.push(peak);
    else if (height > last.height) Object.assign(last, peak);
  }
  return peaks.map(({ time }) => time);
}

/** How far the peaks are from one a period. A stretch with none, at either end too, is an error of its excess length. */
function peakErrors(run: readonly Stamped[], stepS: number, periodS: number): number[] {
  const peaks = peaksIn(run, stepS);
  const [startS, endS] = [(run[0] as Stamped).time, (run.at(-1) as Stamped).time];
  const edges = [(peaks[0] ?? endS) - startS, endS - (peaks.at(-1) ?? startS)];
  return [
    ...pairs(peaks).map(([before, after]) => after - before - periodS),
    ...edges.filter((lengthS) => lengthS > periodS + REFRACTORY_S).map((lengthS) => lengthS - periodS),
  ];
}

export const rawEcg = defineStoredCheck({
  name: "ecg",
  kinds: ["ecg"],
  measurements: {
    "ecg.missing": {
      title: "ECG samples missing",
      causes: ["a queue that overflows", "a poor radio link"],
      unit: "",
      meaning: "samples missing from the stream",
      needs: ["ecg"],
      vulnerable: true,
    },
    "ecg.peak_error": {
      title: "Error of ECG peaks",
      causes: ["a wrong sample rate", "a noisy or open input"],
      unit: "s",
      meaning: "largest error of the time between two R peaks against the pulse source",
      needs: ["ecg"],
    },
  },
  settings: { rate: quantity("Hz", { above: 0 }).default(250) },
  start({ collect, damaged, live, settings, timeline }) {
    const logs = collect(ecg, () => new EventLog("ecg"));
    const stepS = 1 / settings.rate;
    const skipped = (before: Stamped, after: Stamped): number => Math.round((after.time - before.time) / stepS) - 1;

    /** At the two ends of a recording, a message that is sent again can look like a gap. */
    const samplesOf = (node: string): readonly Stamped[] => {
      const log = logs.of(node);
      const fromS = Math.max(timeline.fromS, steadyFromS(timeline, "pulse", node));
      return live ? log.between(fromS, timeline.toS - DELIVERY_S) : log.distinct();
    };

    /** Samples that were due before the first that came, or after the last. A repeat does not break a silence. */
    const silence = (node: string): number => {
      const log = logs.of(node);
      const made = log.between(timeline.fromS, timeline.toS);
      const madeS = (sample: Stamped | undefined): number => (sample ? sample.time - log.offsetS : timeline.toS);
      const quietS = [madeS(made[0]) - timeline.fromS, timeline.toS - madeS(made.at(-1))];
      return sum(quietS.map((lengthS) => (lengthS > TWO_DELIVERIES_S ? Math.round(lengthS / stepS) : 0)));
    };

    return {
      measure(node) {
        const samples = samplesOf(node);
        const silent = logs.of(node).arrivals.length > 0 ? silence(node) : 0;
        if (samples.length < 2 && silent === 0) return [];
        const runs = runsOf(samples, (before, after) => skipped(before, after) > 0);
        const gaps = [silent, ...pairs(samples).map((pair) => skipped(...pair))].filter((count) => count > 0);
        const absent = sum(gaps);
        const estimates: Estimate[] = [
          absent > 0 && silent === 0 && gaps.length <= damaged()
            ? missing(
                "ecg.missing",
                "data",
                `${damaged()} frames were damaged after the radio, which may explain the gaps`,
              )
            : { name: "ecg.missing", value: absent, n: samples.length + absent },
        ];
        const periodS = pulsePeriodS(timeline, node);
        if (!periodS) return [...estimates, missing("ecg.peak_error", "data", NO_PULSE)];
        const errors = runs.flatMap((run) =>
          run.length * stepS > FEWEST_PERIODS * periodS ? peakErrors(run, stepS, periodS) : [],
        );
        return [...estimates, ...worstOf("ecg.peak_error", errors)];
      },
      plots(node) {
        const shown = samplesOf(node).slice(0, PLOTTED_S * settings.rate);
        const series = [lineThrough("ECG", shown, ({ time, value }) => [time - (shown[0] as Stamped).time, value])];
        const axes = { x: { name: "time", unit: "s" }, y: { name: "ECG", unit: "mV" } };
        return shown.length > 1 ? [{ type: "xy", title: "Raw ECG", ...axes, series }] : [];
      },
    };
  },
});
