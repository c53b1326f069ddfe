import type { Estimate } from "../../../checks/check.ts";
import { defineStoredCheck, meanEstimate } from "../../../checks/kit/index.ts";
import { accel } from "../../../core/kinds.ts";
import { FEWEST_SAMPLES, spoilable } from "./common.ts";

type Axis = "x" | "y" | "z";

/** One axis of the accelerometer. The `motion` in force says which: `+x` to `-z`, or a shaker's `sine 2 Hz 4 g x`. */
export const axis = defineStoredCheck({
  name: "axis",
  kinds: ["accel"],
  measurements: {
    "axis.error": {
      title: "Accelerometer error",
      causes: ["a wrong gain or offset", "a faulty or wrongly mounted accelerometer"],
      ...spoilable("g", "the mean of an axis that points up or down, less 1 g or -1 g", "accel", "x", "y"),
    },
    "axis.range": {
      title: "Accelerometer range",
      causes: ["an input that clips", "a shaker that falls short of its setting"],
      ...spoilable("g", "how far a shaken axis reads, in its worse direction", "accel", "x", "y"),
    },
  },
  start({ bench, keep }) {
    const samples = keep(accel, (sample) => ({ sample, motion: bench.stimulus("motion", sample.node) }));
    return {
      measure(node): Estimate[] {
        const motion = samples.of(node).at(-1)?.motion ?? "";
        const along = (/[xyz]$/.exec(motion)?.[0] ?? "z") as Axis;
        const readings = samples.of(node).flatMap(({ sample }) => sample[along] ?? []);
        if (readings.length < FEWEST_SAMPLES) return [];
        if (motion.startsWith("sine")) {
          const reach = (sign: number): number => readings.reduce((most, g) => Math.max(most, sign * g), 0);
          return [{ name: "axis.range", value: Math.min(reach(1), reach(-1)), n: readings.length }];
        }
        if (!/^[+-][xyz]$/.test(motion)) return [];
        const errors = readings.map((g) => g - (motion.startsWith("-") ? -1 : 1));
        return [meanEstimate("axis.error", errors)];
      },
    };
  },
});
