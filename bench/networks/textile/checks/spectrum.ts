import FFT from "fft.js";
import { type Estimate, missing } from "../../../checks/check.ts";
import { momentsOf } from "../../../checks/classifier/rule.ts";
import { type Arrival, defineStoredCheck, Lists } from "../../../checks/kit/index.ts";
import { sum } from "../../../core/collections.ts";
import { accel, packet } from "../../../core/kinds.ts";
import type { Plot, XY } from "../../../core/plot.ts";
import { around } from "../../../stats/interval.ts";
import { RATE_HZ, type Sample, spoilable } from "./common.ts";
import { signalPlot } from "./walk-plots.ts";

const WINDOW = 256;
const HOP = 32;
const MOST_COLUMNS = 48;
/** The samples of one packet span up to this long. */
const PACKET_S = 0.2;
/** With less deviation than this, z is noise and has no steps. */
const LEAST_MOTION_G = 0.03;
/** A step takes z this many deviations below its mean, and then as far above. */
const STEP_DEVIATIONS = 0.5;
/** Unsmoothed, the shock of a heel strike counts as a step of its own. */
const SMOOTHING = [1, 2, 3, 2, 1];

/** The amplitude in g of each bin below half the rate, for a rectangular window less its mean. */
function amplitudes(fft: FFT, z: readonly number[], from: number): number[] {
  const { mean } = momentsOf(z, from, from + WINDOW);
  const out: number[] = fft.createComplexArray();
  fft.realTransform(
    out,
    z.slice(from, from + WINDOW).map((g) => g - mean),
  );
  return Array.from(
    { length: WINDOW / 2 },
    (_, bin) => (2 * Math.hypot(out[2 * bin] as number, out[2 * bin + 1] as number)) / WINDOW,
  );
}

function windowsOf(z: readonly number[], hop: number): number[][] {
  const fft = new FFT(WINDOW);
  const count = Math.max(0, Math.floor((z.length - WINDOW) / hop) + 1);
  return Array.from({ length: count }, (_, index) => amplitudes(fft, z, index * hop));
}

function countSteps(raw: readonly number[]): number {
  const z = raw.map((g, i) => sum(SMOOTHING.map((weight, tap) => weight * (raw[i + tap - 2] ?? g))) / sum(SMOOTHING));
  const { mean, deviation } = momentsOf(z, 0, z.length);
  if (deviation < LEAST_MOTION_G) return 0;
  let [steps, isLow] = [0, false];
  for (const g of z) {
    if (Math.abs(g - mean) < STEP_DEVIATIONS * deviation) continue;
    if (isLow && g > mean) steps++;
    isLow = g < mean;
  }
  return steps;
}

/** The spectrum goes by the declared rate and not by the stamps, because it looks for a board that samples at another. */
const rateOf = (samples: readonly Sample[]): number => samples[0]?.layout.rateHz ?? RATE_HZ;

function spectrogram(z: readonly number[], rateHz: number): Plot[] {
  const hop = Math.max(HOP, Math.ceil((z.length - WINDOW) / MOST_COLUMNS));
  const columns = windowsOf(z, hop);
  const largest = Math.max(...columns.map((column) => Math.max(...column)));
  if (!(largest > 0)) return [];
  // The top row comes first, and the upper half of the band holds only harmonics.
  const bins = Array.from({ length: WINDOW / 4 }, (_, row) => WINDOW / 4 - row);
  return [
    {
      type: "matrix",
      title: "Spectrogram of z",
      x: { name: "time", unit: "s", ticks: columns.map((_, i) => ((i * hop + WINDOW / 2) / rateHz).toFixed(1)) },
      y: {
        name: "frequency",
        unit: "Hz",
        limits: [{ of: "spectrum.frequency" }],
        ticks: bins.map((bin) => ((bin * rateHz) / WINDOW).toFixed(1)),
      },
      value: { name: "amplitude over the largest" },
      cells: bins.map((bin) => columns.map((column) => Math.round((100 * (column[bin] as number)) / largest) / 100)),
    },
  ];
}

/** The rhythm of the vertical acceleration. */
export const spectrum = defineStoredCheck({
  name: "spectrum",
  kinds: ["accel", "packet"],
  measurements: {
    "spectrum.frequency": {
      title: "Main frequency of movement",
      causes: ["a wrong sample rate", "a movement at another pace"],
      ...spoilable("Hz", "the strongest frequency of z, over windows of 256 samples", "accel"),
    },
    "spectrum.error": {
      title: "Error of the main frequency",
      causes: ["a wrong sample rate", "lost samples"],
      ...spoilable("Hz", "spectrum.frequency, less the same peak timed by the bench's clock", "accel"),
    },
    "spectrum.steps": {
      title: "Steps counted",
      causes: ["a faulty or wrongly mounted accelerometer", "lost samples"],
      ...spoilable("", "steps, counted as bounces of z", "accel"),
    },
    "spectrum.step_rate": {
      title: "Steps a second",
      causes: ["a wrong sample rate", "a movement at another pace"],
      ...spoilable("Hz", "steps a second", "accel"),
    },
  },
  start({ bench, boards, keep, latencyS, live, timeline }) {
    const samples = keep(accel, (sample) => sample);
    const arrivedS = keep(accel, (_, t) => t);
    const levels = keep(packet, ({ rssi }, t): XY => [t, rssi ?? Number.NaN]);

    /** `spectrum.error` holds at any pace, so it judges the board where a wearer sets the rhythm. */
    const error = (frequencyHz: number, sampledS: number): Estimate => {
      const { recordings } = timeline;
      const recordedS = sum(recordings.map(({ fromS, toS = bench.now }) => toS - fromS));
      const value = frequencyHz * (1 - sampledS / recordedS);
      const slackHz = (frequencyHz * recordings.length * (PACKET_S + latencyS)) / recordedS;
      return { name: "spectrum.error", value, convergence: 1, interval: () => around(value, slackHz) };
    };

    return {
      measure(node): Estimate[] {
        const z = samples.of(node).map((sample) => sample.z);
        if (z.length === 0) return [];
        const rateHz = rateOf(samples.of(node));
        const [steps, seconds] = [countSteps(z), z.length / rateHz];
        const columns = windowsOf(z, HOP);
        const powers = (columns[0] ?? []).map((_, bin) => sum(columns.map((column) => (column[bin] as number) ** 2)));
        const value = steps === 0 ? 0 : (powers.indexOf(Math.max(...powers)) * rateHz) / WINDOW;
        const name = "spectrum.frequency";
        return [
          columns.length === 0
            ? missing(name, "data", `it takes ${WINDOW} samples, and there were ${z.length}`)
            : { name, value, n: z.length, convergence: 0, interval: () => around(value, rateHz / WINDOW / 2) },
          ...(live && columns.length > 0 ? [error(value, seconds)] : []),
          { name: "spectrum.steps", value: steps },
          {
            name: "spectrum.step_rate",
            value: steps / seconds,
            n: z.length,
            convergence: 1,
            interval: () => around(steps / seconds, 1 / seconds),
          },
        ];
      },
      plots: (node) =>
        spectrogram(
          samples.of(node).map(({ z }) => z),
          rateOf(samples.of(node)),
        ),
      overview() {
        const arrivals = new Lists<Arrival<Sample>>();
        for (const [node, own] of samples) {
          const timesS = arrivedS.of(node);
          // A log may have no times.
          for (const [index, record] of own.entries())
            arrivals.add(node, { record, t: timesS[index] || index / rateOf(own) });
        }
        return signalPlot({ boards, fromS: timeline.fromS, samples: arrivals }, levels);
      },
    };
  },
});
