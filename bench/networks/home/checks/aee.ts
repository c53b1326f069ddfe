import { type Estimate, missing } from "../../../checks/check.ts";
import { defineStoredCheck, meanEstimate, pairs } from "../../../checks/kit/index.ts";
import { entry, sum } from "../../../core/collections.ts";
import { Histogram } from "../../../stats/histogram.ts";
import { aee } from "../kinds.ts";
import { AEE_WINDOW_S, aeeOfSine } from "./aee-reference.ts";
import { ENOUGH_HEARD, EventLog, steadyFromS } from "./log.ts";
import { aeePlot } from "./plots.ts";
import { shakerSine } from "./sources.ts";
import { holesIn } from "./streams.ts";

/** With fewer gaps between values than this, one lost value would move their median. */
const FEWEST_GAPS = 3;

export const energy = defineStoredCheck({
  name: "aee",
  kinds: ["aee"],
  general: true,
  measurements: {
    "aee.mean": { unit: "g*s", meaning: "mean energy expenditure of a window", needs: ["aee"] },
    "aee.period": { unit: "s", meaning: "median time between the stamps of two AEE values", needs: ["aee"] },
    "aee.error": { unit: "%", meaning: "mean error of AEE against the reference, on a shaker", needs: ["aee"] },
  },
  start({ collect, live, timeline }) {
    const logs = collect(aee, () => new EventLog("aee"));
    const references = new Map<string, number>();

    const error = (node: string, doubt: string | undefined): Estimate => {
      const name = "aee.error";
      const sine = shakerSine(timeline, node);
      if (!sine) return missing(name, "data", 'the stimulus "motion" is not a sine, such as "sine 2 Hz 0.5 g"');
      const reference = entry(references, JSON.stringify(sine), () => aeeOfSine(sine));
      const steady = logs.of(node).between(steadyFromS(timeline, "motion", node) + AEE_WINDOW_S, timeline.toS);
      if (steady.length === 0) return missing(name, "data", "no whole window was spent on the shaker");
      const errors = steady.map(({ value }) => 100 * (value / reference - 1));
      return { ...meanEstimate(name, errors), doubt, note: `the reference is ${reference.toPrecision(4)} g*s` };
    };

    return {
      measure(node) {
        const log = logs.of(node);
        const events = log.distinct();
        if (events.length === 0) return [];
        const { holes, received } = holesIn({ kind: "aee", log, periodS: AEE_WINDOW_S }, timeline.fromS, timeline.toS);
        const due = received + sum(holes.map(({ count }) => count));
        // One value may be lost on the air.
        const isSparse = live && received < Math.min(due - 1, ENOUGH_HEARD * due);
        const doubt = isSparse ? `only ${received} of ${due} values came` : undefined;
        const values = events.map(({ value }) => value);
        const gaps = new Histogram();
        for (const [before, after] of pairs(events)) gaps.add(Math.round(1e6 * (after.time - before.time)) / 1e6);
        return [
          { ...meanEstimate("aee.mean", values), doubt },
          ...(gaps.n >= FEWEST_GAPS ? [{ name: "aee.period", value: gaps.median(), n: gaps.n, doubt }] : []),
          error(node, doubt),
        ];
      },
      plots: (node) => aeePlot(logs.of(node).distinct()),
    };
  },
});
