import { defineCheck, type Estimate, missing } from "../../../checks/check.ts";
import { entry, sum } from "../../../core/collections.ts";
import { isKind } from "../../../core/records.ts";
import { fitMean } from "../../../stats/fit.ts";
import { Histogram } from "../../../stats/histogram.ts";
import { aee } from "../kinds.ts";
import { AEE_WINDOW_S, aeeOfSine } from "./aee-reference.ts";
import { ENOUGH_HEARD, EventLogs, pairs } from "./log.ts";
import { aeePlot } from "./plots.ts";
import { shakerSine } from "./sources.ts";
import { holesIn } from "./streams.ts";
import { Watch } from "./watch.ts";

export const energy = defineCheck({
  name: "aee",
  kinds: ["aee"],
  general: true,
  measurements: {
    "aee.mean": { unit: "g*s", meaning: "mean energy expenditure of a window", needs: ["aee"] },
    "aee.period": { unit: "s", meaning: "median time between the stamps of two AEE values", needs: ["aee"] },
    "aee.error": { unit: "%", meaning: "mean error of AEE against the reference, on a shaker", needs: ["aee"] },
  },
  start({ bench, live }) {
    const logs = new EventLogs();
    const watch = new Watch(bench);
    const references = new Map<string, number>();

    const error = (node: string, doubt: string | undefined): Estimate => {
      const name = "aee.error";
      const sine = shakerSine(watch, node);
      if (!sine) return missing(name, "data", 'the stimulus "motion" is not a sine, such as "sine 2 Hz 0.5 g"');
      const reference = entry(references, JSON.stringify(sine), () => aeeOfSine(sine));
      const steady = logs.of(node).between(watch.steadyFromS("motion", node) + AEE_WINDOW_S, watch.toS);
      if (steady.length === 0) return missing(name, "data", "no whole window was spent on the shaker");
      const { mean, n, interval } = fitMean(steady.map(({ value }) => 100 * (value / reference - 1)));
      return { name, value: mean, n, interval, doubt, note: `the reference is ${reference.toPrecision(4)} g*s` };
    };

    return {
      event: (event) => watch.event(event),
      record(record, t) {
        if (isKind(record, aee)) logs.of(record.node).add(record, t, record.aee);
      },
      measure(node) {
        const log = logs.of(node);
        const events = log.distinct();
        if (events.length === 0) return [];
        const { holes, received } = holesIn({ kind: "aee", log, periodS: AEE_WINDOW_S }, watch.fromS, watch.toS);
        const due = received + sum(holes.map(({ count }) => count));
        // One value may be lost on the air.
        const isSparse = live && received < Math.min(due - 1, ENOUGH_HEARD * due);
        const doubt =
          log.stopped(watch.toS, 2 * AEE_WINDOW_S) ?? (isSparse ? `only ${received} of ${due} values came` : undefined);
        const { mean, n, interval } = fitMean(events.map(({ value }) => value));
        const gaps = new Histogram();
        for (const [before, after] of pairs(events)) gaps.add(Math.round(1e6 * (after.time - before.time)) / 1e6);
        return [
          { name: "aee.mean", value: mean, n, interval, doubt },
          // With fewer gaps, one lost value would move the median.
          ...(gaps.n >= 3 ? [{ name: "aee.period", value: gaps.median(), n: gaps.n, doubt }] : []),
          error(node, doubt),
        ];
      },
      plots: (node) => aeePlot(logs.of(node).distinct()),
    };
  },
});
