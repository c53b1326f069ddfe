import { missing } from "../../../checks/check.ts";
import { bracketed, defineStoredCheck, onsetOf } from "../../../checks/kit/index.ts";
import { quantity } from "../../../core/schema.ts";
import { THRESHOLD_DEGC } from "./models/heat.ts";
import { isRunning, ranAt } from "./motors.ts";
import { temperaturePlot } from "./skin.ts";

const NAME = "heat.cooling_lead";

/** Whether the jacket's fan starts ahead of danger, by the fixture's meters and not by the suit's word. */
export const cooling = defineStoredCheck({
  name: "suit_cooling",
  kinds: [],
  settings: { threshold: quantity("degC").default(THRESHOLD_DEGC) },
  measurements: {
    [NAME]: {
      title: "Lead of cooling over danger",
      causes: [
        "an unplugged fan, or a flat fan battery",
        "firmware that reacts and does not predict",
        "skin sensors that read low",
      ],
      unit: "s",
      meaning: "from the start of the jacket's fan until the thermometer passes the threshold",
      meter: "jacket_fan",
    },
  },
  start({ readings, settings: { threshold } }) {
    const startOf = (node: string): readonly [number, number] => onsetOf(readings("jacket_fan", node), isRunning);
    return {
      measure(node) {
        const crossing = onsetOf(readings("thermometer", node), (degC) => degC > threshold);
        const start = startOf(node);
        if (!crossing.every(Number.isFinite)) {
          return [missing(NAME, "data", `the thermometer was not seen to rise through ${threshold} °C`)];
        }
        const why = Number.isFinite(start[1]) ? "the fan was running from the start" : "the fan never started";
        const isCooling = ranAt(readings("jacket_fan", node), crossing[1]);
        const doubt = isCooling ? undefined : "the fan had stopped again when the threshold was passed";
        return [{ ...bracketed(NAME, [crossing[0] - start[1], crossing[1] - start[0]], why), doubt }];
      },
      plots(node) {
        const truth = readings("thermometer", node);
        const plot = temperaturePlot({
          thermometer: truth,
          "fan started": truth.filter(([t]) => t >= startOf(node)[1]),
        });
        return truth.length > 0 ? [{ ...plot, levels: [{ name: "threshold", y: threshold }] }] : [];
      },
    };
  },
});
