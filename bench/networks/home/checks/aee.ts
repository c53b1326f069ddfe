import type { Estimate } from "../../../checks/check.ts";
import { allMissing, defineStoredCheck, meanEstimate, pairs } from "../../../checks/kit/index.ts";
import { entry, sum } from "../../../core/collections.ts";
import { Histogram } from "../../../stats/histogram.ts";
import { aee } from "../kinds.ts";
import { AEE_WINDOW_S, aeeOfSine, settlingS, unfilteredAee } from "./aee-reference.ts";
import { ENOUGH_HEARD, EventLog, type Stamped, steadyFromS } from "./log.ts";
import { aeePlot } from "./plots.ts";
import { NO_SINE, shakerSine } from "./sources.ts";
import { holesIn } from "./streams.ts";

/** With fewer gaps between values than this, one lost value would move their median. */
const FEWEST_GAPS = 3;
/** While a filter may still be settling, a value that the next undercuts by this share of the reference is left out. */
const FALLING_SHARE = 0.005;
/** So many values may be lost on the air, however short the recording. */
const EXCUSED_VALUES = 1;

export const energy = defineStoredCheck({
  name: "aee",
  kinds: ["aee"],
  general: true,
  measurements: {
    "aee.mean": {
      title: "Energy expenditure",
      causes: ["a faulty or wrongly mounted accelerometer", "a wrong scale in the firmware"],
      unit: "g*s",
      meaning: "mean energy expenditure of a window",
      needs: ["aee"],
    },
    "aee.period": {
      title: "Time between AEE values",
      causes: ["a wrong window or sample rate"],
      unit: "s",
      meaning: "median time between the stamps of two AEE values",
      needs: ["aee"],
    },
    "aee.error": {
      title: "Error of energy expenditure",
      causes: [
        "a dead axis or a wrong gain",
        "firmware that keeps gravity, or adds the axes",
        "a shaker that is off its setting",
      ],
      unit: "%",
      meaning: "mean error of AEE against the reference, on a shaker",
      needs: ["aee"],
    },
    "aee.passed": {
      title: "Vibration let through",
      causes: ["a missing low-pass filter"],
      unit: "%",
      meaning: "AEE on a shaker, as a share of what it would be with no filter",
      needs: ["aee"],
    },
  },
  start({ collect, live, timeline }) {
    const logs = collect(aee, () => new EventLog("aee"));
    const references = new Map<string, number>();

    const onShaker = (node: string, doubt: string | undefined): Estimate[] => {
      const names = ["aee.error", "aee.passed"];
      const sine = shakerSine(timeline, node);
      if (!sine) return allMissing(names, "data", NO_SINE);
      const reference = entry(references, JSON.stringify(sine), () => aeeOfSine(sine));
      const log = logs.of(node);
      const whole = log.between(steadyFromS(timeline, "motion", node) + AEE_WINDOW_S, timeline.toS);
      if (whole.length === 0) return allMissing(names, "data", "no whole window was spent on the shaker");
      const setAtS = timeline.setAtS("motion", node);
      const settledAtS = (Number.isFinite(setAtS) ? setAtS : timeline.fromS) + settlingS(sine) + AEE_WINDOW_S;
      const isSettling = ({ time, value }: Stamped, index: number): boolean =>
        time - log.offsetS < settledAtS && value - (whole[index + 1]?.value ?? value) > FALLING_SHARE * reference;
      const values = whole.slice(whole.findIndex((one, index) => !isSettling(one, index))).map(({ value }) => value);
      const errors = values.map((value) => 100 * (value / reference - 1));
      return [
        { ...meanEstimate("aee.error", errors), doubt, note: `the reference is ${reference.toPrecision(4)} g*s` },
        {
          ...meanEstimate(
            "aee.passed",
            values.map((value) => (100 * value) / unfilteredAee(sine)),
          ),
          doubt,
        },
      ];
    };

    return {
      measure(node) {
        const log = logs.of(node);
        const events = log.distinct();
        if (events.length === 0) return [];
        const { holes, received } = holesIn({ kind: "aee", log, periodS: AEE_WINDOW_S }, timeline.fromS, timeline.toS);
        const due = received + sum(holes.map(({ count }) => count));
        const isSparse = live && received < Math.min(due - EXCUSED_VALUES, ENOUGH_HEARD * due);
        const doubt = isSparse ? `only ${received} of ${due} values came` : undefined;
        const values = events.map(({ value }) => value);
        const gaps = new Histogram();
        for (const [before, after] of pairs(events)) gaps.add(Math.round(1e6 * (after.time - before.time)) / 1e6);
        return [
          { ...meanEstimate("aee.mean", values), doubt },
          ...(gaps.n >= FEWEST_GAPS ? [{ name: "aee.period", value: gaps.median(), n: gaps.n, doubt }] : []),
          ...onShaker(node, doubt),
        ];
      },
      plots: (node) => aeePlot(logs.of(node).distinct()),
    };
  },
});
