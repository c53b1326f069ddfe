/** What the bench's signal sources were set to, which is the truth that the sensors are compared with. */
import { InputError } from "../../../core/errors.ts";
import { parseQuantity } from "../../../core/units.ts";
import type { Watch } from "./watch.ts";

export const NO_PULSE = 'the stimulus "pulse" is not set to a rate, such as "60 bpm"';

function positive(written: string | undefined, unit: string): number | undefined {
  try {
    const value = parseQuantity(written ?? "", unit);
    return value > 0 ? value : undefined;
  } catch (error) {
    // A word such as "off" is a setting too.
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

export function pulsePeriodS(watch: Watch, node: string): number | undefined {
  const rateHz = positive(watch.stimulus("pulse", node), "Hz");
  return rateHz && 1 / rateHz;
}

export interface Sine {
  readonly frequencyHz: number;
  readonly amplitudeG: number;
}

/** Reads the stimulus `motion` when it is a shaker's: `sine 2 Hz 0.2 g`, with or without an axis. */
export function shakerSine(watch: Watch, node: string): Sine | undefined {
  const [, frequency, amplitude] =
    /^sine\s+(.+?Hz)\s+(.+?g)(?:\s+[xyz])?$/.exec(watch.stimulus("motion", node) ?? "") ?? [];
  const [frequencyHz, amplitudeG] = [positive(frequency, "Hz"), positive(amplitude, "g")];
  return frequencyHz && amplitudeG ? { frequencyHz, amplitudeG } : undefined;
}
