/** The bench's own AEE, after Bouten: the integral of the magnitude of the acceleration's three AC parts. */
import { average } from "../../../checks/kit/index.ts";
import type { Sine } from "./sources.ts";

export const AEE_WINDOW_S = 15;
const RATE_HZ = 100;
/** The mean of five samples has its first null at 20 Hz. */
const AVERAGED = 5;
const HIGH_PASS_HZ = 0.01;
const SINE_WINDOWS = 8;
/** Turning a board over changes an axis by this much. The filter has settled when this share of the shake is left. */
const TURN_G = 2;
const SETTLED_SHARE = 0.05;

/** One axis through both filters, which start settled on the first sample. */
function acPart(samples: readonly number[]): number[] {
  const gain = 1 - Math.exp((-2 * Math.PI * HIGH_PASS_HZ) / RATE_HZ);
  let dc = samples[0] ?? 0;
  return samples.map((_, index) => {
    let smooth = 0;
    for (let back = 0; back < AVERAGED; back++) smooth += (samples[Math.max(0, index - back)] as number) / AVERAGED;
    dc += gain * (smooth - dc);
    return smooth - dc;
  });
}

/** The AEE of each whole 15 s, in g·s, from the samples of each axis in g at 100 Hz. */
export function referenceAee(axes: readonly (readonly number[])[]): number[] {
  const parts = axes.map(acPart);
  const size = AEE_WINDOW_S * RATE_HZ;
  return Array.from({ length: Math.floor((parts[0]?.length ?? 0) / size) }, (_, window) => {
    let total = 0;
    for (let index = window * size; index < (window + 1) * size; index++) {
      total += Math.sqrt(parts.reduce((squares, part) => squares + (part[index] as number) ** 2, 0));
    }
    return total / RATE_HZ;
  });
}

/** The AEE of a sine that no filter has touched. */
export function unfilteredAee({ amplitudeG }: Sine): number {
  return (AEE_WINDOW_S * 2 * amplitudeG) / Math.PI;
}

/** How long the high-pass filter may take to forget gravity, after the board is switched on or turned over. */
export function settlingS({ amplitudeG }: Sine): number {
  return Math.log(TURN_G / (SETTLED_SHARE * amplitudeG)) / (2 * Math.PI * HIGH_PASS_HZ);
}

/** The mean AEE on a shaker. Neither gravity nor the direction of the shake changes it. */
export function aeeOfSine({ frequencyHz, amplitudeG }: Sine): number {
  const samples = Array.from(
    { length: SINE_WINDOWS * AEE_WINDOW_S * RATE_HZ },
    (_, index) => amplitudeG * Math.sin((2 * Math.PI * frequencyHz * index) / RATE_HZ),
  );
  return average(referenceAee([samples]));
}
