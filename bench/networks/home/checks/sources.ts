/** What the bench's signal sources were set to, which is the truth that the sensors are compared with. */

import { quantityOf, type Timeline } from "../../../checks/kit/index.ts";

export const NO_PULSE = 'the stimulus "pulse" is not set to a rate, such as "60 bpm"';
export const NO_SINE = 'the stimulus "motion" is not a sine, such as "sine 2 Hz 0.2 g"';

function positive(written: string | undefined, unit: string): number | undefined {
  const value = quantityOf(written, unit) ?? 0;
  return value > 0 ? value : undefined;
}

export function pulsePeriodS(timeline: Timeline, node: string): number | undefined {
  const rateHz = positive(timeline.stimulus("pulse", node), "Hz");
  return rateHz && 1 / rateHz;
}

export interface Sine {
  readonly frequencyHz: number;
  readonly amplitudeG: number;
}

/** Reads the stimulus `motion` when it is a shaker's: `sine 2 Hz 0.2 g`, with or without a direction. */
export function shakerSine(timeline: Timeline, node: string): Sine | undefined {
  const [, frequency, amplitude] =
    /^sine\s+(.+?Hz)\s+(.+?g)(?:\s+(?:[xyz]|xyz))?$/.exec(timeline.stimulus("motion", node) ?? "") ?? [];
  const [frequencyHz, amplitudeG] = [positive(frequency, "Hz"), positive(amplitude, "g")];
  return frequencyHz && amplitudeG ? { frequencyHz, amplitudeG } : undefined;
}
