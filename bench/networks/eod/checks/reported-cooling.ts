import { missing } from "../../../checks/check.ts";
import { defineStoredCheck, withMadeTimes } from "../../../checks/kit/index.ts";
import { heat } from "../kinds.ts";
import { FANS, isRunning } from "./motors.ts";

const NAME = "heat.false_cooling";
/** A report is true if the fans bore it out at any reading this near in time. A fan takes time to start and to stop. */
const NEAR_S = 3;

/** Whether the cooling that a suit reports, and so predicts for, is what the fixture's meters see. */
export const reportedCooling = defineStoredCheck({
  name: "suit_reported_cooling",
  kinds: ["heat"],
  measurements: {
    [NAME]: {
      title: "False reports of cooling",
      causes: [
        "a fan that is unplugged, blocked or has a flat battery",
        "the two fans' leads swapped",
        "firmware that reports what it has not done",
      ],
      unit: "",
      meaning: "samples that report a cooling whose fan is at rest, or none while a fan runs",
      needs: ["heat", "cooling"],
      meter: FANS.chest,
    },
  },
  start({ keep, readings }) {
    const boards = keep(heat, (record, t) => ({ record, t }));
    return {
      measure(node) {
        if (!boards.has(node)) return [];
        const compared = withMadeTimes(boards.of(node)).flatMap(({ madeS, record: { cooling } }) => {
          const [chest = [], head = []] = [FANS.chest, FANS.head].map((meter) =>
            readings(meter, node).flatMap(([atS, value]) =>
              Math.abs(atS - madeS) <= NEAR_S ? [isRunning(value)] : [],
            ),
          );
          if (cooling === undefined || chest.length === 0 || head.length === 0) return [];
          const isTrue = {
            chest: chest.includes(true),
            head: head.includes(true),
            none: chest.includes(false) && head.includes(false),
          }[cooling];
          return isTrue === undefined ? [] : [{ cooling, isTrue }];
        });
        if (compared.length === 0)
          return [
            missing(
              NAME,
              "data",
              `it needs a cooling of none, chest or head, and "read: [${Object.values(FANS).join(", ")}]"`,
            ),
          ];
        const wrong = compared.filter(({ isTrue }) => !isTrue);
        const note = wrong[0] && `the first of them reports "${wrong[0].cooling}"`;
        return [{ name: NAME, value: wrong.length, n: compared.length, note }];
      },
    };
  },
});
