/** Skin temperature, from four pairs of sensors to one mean, once a second. */
import type { Random } from "../../../core/random.ts";
import type { VirtualBoard } from "../../../virtual/board.ts";
import type { Manikin } from "./manikin.ts";

/** Chest, arm, thigh and calf, as Ramanathan weighs them. */
const WEIGHTS = [0.3, 0.3, 0.2, 0.2];
const TOLERANCE_DEGC = 0.08;
const NOISE_DEGC = 0.02;
const WILD_DEGC = 5;
/** How far skin may move between samples, as a standard deviation. */
const DRIFT_DEGC = 0.02;
/** Two sensors further apart than this cannot both be right. */
const QUARREL_DEGC = 0.3;
const TREND_SAMPLES = 20;

/** Returns what reads the eight sensors, pair by pair. A dead one reads 0 °C. */
export function thermometers(manikin: Manikin, random: Random): () => number[] {
  const offsets = Array.from({ length: 2 * WEIGHTS.length }, () => random.between(-TOLERANCE_DEGC, TOLERANCE_DEGC));
  return () =>
    offsets.map((offset, index) => {
      const state = manikin.pair[index] ?? "sound";
      const error = state === "wild" ? random.between(-WILD_DEGC, WILD_DEGC) : random.normal(NOISE_DEGC);
      return state === "dead" ? 0 : manikin.skinDegC() + offset + error;
    });
}

function kalman(hasFallback: boolean): (a: number, b: number) => number {
  let [estimate, variance] = [34, 100];
  return (a, b) => {
    const nearer = Math.abs(a - estimate) < Math.abs(b - estimate) ? a : b;
    variance += DRIFT_DEGC ** 2;
    for (const reading of hasFallback && Math.abs(a - b) > QUARREL_DEGC ? [nearer] : [a, b]) {
      const gain = variance / (variance + NOISE_DEGC ** 2);
      estimate += gain * (reading - estimate);
      variance *= 1 - gain;
    }
    return estimate;
  };
}

/** The least-squares slope of evenly spaced values, a sample. */
function trendOf(values: readonly number[]): number {
  const n = values.length;
  const moment = values.reduce((sum, value, index) => sum + value * (2 * index - n + 1), 0);
  return n < 2 ? 0 : (6 * moment) / (n * (n * n - 1));
}

/** Returns what takes each sample's readings, or none while the acquisition nodes are silent, and gives the mean in °C. */
export function skinEstimator(board: VirtualBoard): (readings: readonly number[] | undefined) => number {
  const sites = WEIGHTS.map((weight) => ({ weight, fuse: kalman(!board.has("no-sensor-fallback")) }));
  const history: number[] = [];
  const first = board.has("trusts-one-sensor") ? 1 : 0;
  let mean = 0;
  return (readings) => {
    if (!readings) {
      if (!board.has("freezes-value")) mean += trendOf(history);
      return mean;
    }
    mean = sites.reduce(
      (sum, { weight, fuse }, site) =>
        sum + weight * fuse(readings[2 * site + first] as number, readings[2 * site + 1] as number),
      0,
    );
    if (history.push(mean) > TREND_SAMPLES) history.shift();
    return mean;
  };
}
