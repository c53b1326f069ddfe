/** A board's clock against a frequency counter's time base. */
import type { Plot } from "../../core/plot.ts";
import { scaled } from "../../stats/interval.ts";
import { type Estimate, missing } from "../check.ts";
import type { Series } from "../reading/series.ts";

const NAME = "clock.drift";
export const TIME_BASE = "the counter's time base";
const MILLION = 1e6;
/** A frequency this many times its nominal value, or this small a part of it, is that of another signal. */
const MAX_RATIO = 8;

export function countedDrift(hertz: Series, nominalHz: number): Estimate {
  const mean = hertz.mean(NAME);
  const { value, interval, accuracy = 0 } = mean;
  if (value === null || !interval) return mean;
  const stray = [hertz.min, hertz.max].find((hz) => !(hz > nominalHz / MAX_RATIO && hz < nominalHz * MAX_RATIO));
  if (stray !== undefined) {
    const read = `the counter read ${Number(stray.toPrecision(6))} Hz, far from the nominal ${nominalHz} Hz`;
    return missing(NAME, "data", `${read}. Check "nominal", the probe, and that the oscillator runs`);
  }
  const ppmPerHz = MILLION / nominalHz;
  return {
    ...mean,
    value: (value - nominalHz) * ppmPerHz,
    accuracy: accuracy * ppmPerHz,
    relativeTo: hertz.hasAccuracy ? undefined : TIME_BASE,
    interval(rule) {
      const [low, high] = interval(rule);
      return scaled([low - nominalHz, high - nominalHz], ppmPerHz);
    },
  };
}

export function countedPlots(hertz: Series, nominalHz: number): Plot[] {
  const axis = { name: "drift", unit: "ppm", limits: [{ of: NAME }] };
  return hertz.plots("Counter readings", axis, (hz) => ((hz - nominalHz) / nominalHz) * MILLION);
}
