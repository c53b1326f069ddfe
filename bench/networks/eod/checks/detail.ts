import { missing } from "../../../checks/check.ts";
import { defineStoredCheck, largest } from "../../../checks/kit/index.ts";
import { suitDetail } from "../kinds.ts";

const NAME = "suit.detail_error";
/** An answer may hold readings that are this old when it arrives. */
const FRESH_S = 3;

/** Whether the answer to `detail` holds what the skin sensors are on now, by the fixture's thermometer. */
export const detail = defineStoredCheck({
  name: "suit_detail",
  kinds: ["suit_detail"],
  always: true,
  measurements: {
    [NAME]: {
      title: "Error in the detailed data",
      causes: ["firmware that answers from an old or wrong buffer", "a skin sensor that is dead, or off the manikin"],
      unit: "degC",
      meaning: "largest distance of a sensor's reading, in an answer to `detail`, from the thermometer",
      needs: ["suit_detail"],
      meter: "thermometer",
    },
  },
  start({ damaged, keep, readings, timeline }) {
    const answers = keep(suitDetail, ({ sensor_skin: degC }, t) => ({ degC, t }));
    return {
      measure(node) {
        if (!timeline.hasSent("detail")) return [missing(NAME, "data", "the test sends no `detail`")];
        if (!answers.has(node))
          return damaged() > 0 ? [missing(NAME, "data", "an answer may have been damaged after the radio")] : [];
        const errors = answers.of(node).flatMap(({ degC, t }) => {
          const truths = readings("thermometer", node).filter(([atS]) => Math.abs(t - atS) <= FRESH_S);
          return truths.length > 0 ? [Math.min(...truths.map(([, truth]) => Math.abs(degC - truth)))] : [];
        });
        if (errors.length === 0) return [missing(NAME, "data", "the thermometer was not read when the answer came")];
        return [{ name: NAME, value: largest(errors), n: errors.length }];
      },
    };
  },
});
