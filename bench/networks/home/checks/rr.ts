import { defineStoredCheck, pairs } from "../../../checks/kit/index.ts";
import { beat } from "../kinds.ts";
import { EventLog, worstOf } from "./log.ts";
import { SHORTEST_RR_S } from "./recover.ts";

/** A mean over several beats shows only where one interval differs from the one before by at least this share. */
const TELLING_CHANGE = 0.05;

/** Whether each RR interval is that beat's own. It needs a pulse whose rate changes, and no knowledge of that rate. */
export const intervals = defineStoredCheck({
  name: "rr",
  kinds: ["beat"],
  // The rate changes between two record steps.
  always: true,
  measurements: {
    "rr.error": {
      title: "RR intervals at a changing rate",
      causes: ["firmware that averages RR over several beats"],
      unit: "s",
      meaning: "largest difference between an RR interval and the time between its two beats' stamps",
      needs: ["beat", "rr"],
    },
  },
  start({ collect }) {
    const logs = collect(beat, () => new EventLog("rr"));
    return {
      measure(node) {
        const gaps = pairs(logs.of(node).distinct()).map(([before, { time, value }]) => {
          const gapS = time - before.time;
          // A gap that is much longer than its interval holds a lost beat.
          return gapS - value < SHORTEST_RR_S ? { gapS, errorS: value - gapS } : undefined;
        });
        const errors = gaps.flatMap((gap) => gap?.errorS ?? []);
        const hasChanged = pairs(gaps).some(([a, b]) => a && b && Math.abs(b.gapS / a.gapS - 1) >= TELLING_CHANGE);
        const doubt = hasChanged ? undefined : "the rate never changed from one beat to the next";
        return worstOf("rr.error", errors, doubt);
      },
    };
  },
});
