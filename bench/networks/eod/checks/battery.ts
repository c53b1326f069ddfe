import { type Estimate, missing } from "../../../checks/check.ts";
import { allMissing, defineStoredCheck } from "../../../checks/kit/index.ts";
import type { XY } from "../../../core/plot.ts";
import { quantity } from "../../../core/schema.ts";
import { fitMean } from "../../../stats/fit.ts";
import { heat } from "../kinds.ts";
import { FANS, ranAt } from "./motors.ts";

const LIFE = "suit.battery_life";
const COOLED = "suit.cooled_battery_life";

function lifeOf(name: string, capacityMah: number, current: readonly XY[]): Estimate {
  const { mean, n, interval } = fitMean(current.map(([, amperes]) => 1000 * amperes));
  if (mean <= 0) return missing(name, "data", "the meter shows no current, though the suit is working");
  const hoursAt = (mA: number): number => capacityMah / Math.max(mA, 0);
  return {
    name,
    value: hoursAt(mean),
    n,
    interval: (rule) => [hoursAt(interval(rule)[1]), hoursAt(interval(rule)[0])],
  };
}

export const battery = defineStoredCheck({
  name: "suit_battery",
  kinds: ["heat"],
  settings: { capacity: quantity("mAh", { above: 0 }).optional() },
  measurements: {
    [LIFE]: {
      title: "Battery life",
      causes: [
        "a solder bridge or a leaking part",
        "a radio or processor that never rests",
        "a wrong battery capacity in the suite",
      ],
      unit: "h",
      meaning: "the battery's capacity over the mean current of a working suit",
      needs: ["heat"],
      meter: "current",
    },
    [COOLED]: {
      title: "Battery life with the fans on",
      causes: ["a fault in a fan's driver", "a fan that rubs, or runs from the wrong battery"],
      unit: "h",
      meaning: "suit.battery_life, from the readings at which both fans ran",
      needs: ["heat"],
      meter: "current",
    },
  },
  start({ keep, readings, settings: { capacity } }) {
    const working = keep(heat, (_, t) => t);
    return {
      measure(node) {
        if (capacity === undefined)
          return allMissing([LIFE, COOLED], "data", "it needs `with: { suit_battery: { capacity } }`");
        const current = readings("current", node);
        // A dead suit would last for ever.
        if (!working.has(node) || current.length === 0) return [];
        const fans = Object.values(FANS).map((meter) => readings(meter, node));
        const cooled = current.filter(([atS]) => fans.every((fan) => ranAt(fan, atS)));
        return [
          lifeOf(LIFE, capacity, current),
          cooled.length > 0
            ? lifeOf(COOLED, capacity, cooled)
            : missing(COOLED, "data", "the two fans were never seen to run together"),
        ];
      },
    };
  },
});
