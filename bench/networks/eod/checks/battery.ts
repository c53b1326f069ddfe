import { missing } from "../../../checks/check.ts";
import { defineStoredCheck } from "../../../checks/kit/index.ts";
import { quantity } from "../../../core/schema.ts";
import { fitMean } from "../../../stats/fit.ts";
import { heat } from "../kinds.ts";

const NAME = "suit.battery_life";

export const battery = defineStoredCheck({
  name: "suit_battery",
  kinds: ["heat"],
  settings: { capacity: quantity("mAh", { above: 0 }).optional() },
  measurements: {
    [NAME]: {
      unit: "h",
      meaning: "the battery's capacity over the mean current of a working suit",
      needs: ["heat"],
      meter: "current",
    },
  },
  start({ keep, readings, settings: { capacity } }) {
    const working = keep(heat, (_, t) => t);
    return {
      measure(node) {
        if (capacity === undefined) return [missing(NAME, "data", "it needs `with: { suit_battery: { capacity } }`")];
        const milliamps = readings("current", node).map(([, amperes]) => 1000 * amperes);
        // A dead suit would last for ever.
        if (!working.has(node) || milliamps.length === 0) return [];
        const { mean, n, interval } = fitMean(milliamps);
        if (mean <= 0) return [missing(NAME, "data", "the meter shows no current, though the suit is working")];
        const hoursAt = (mA: number): number => capacity / Math.max(mA, 0);
        return [
          {
            name: NAME,
            value: hoursAt(mean),
            n,
            interval: (rule) => [hoursAt(interval(rule)[1]), hoursAt(interval(rule)[0])],
          },
        ];
      },
    };
  },
});
