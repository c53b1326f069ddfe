import { missing } from "../../../checks/check.ts";
import { defineStoredCheck } from "../../../checks/kit/index.ts";

const NAME = "quiet.packets";

/** Packets sent when none may be. Silence proves something only of a board that is heard at another time in the test. */
export const quiet = defineStoredCheck({
  name: "quiet",
  kinds: ["packet"],
  measurements: {
    [NAME]: { unit: "", meaning: "packets heard in recordings labelled quiet", needs: ["packet"], silence: "awaited" },
  },
  start({ bench, timeline }) {
    const counts = new Map<string, number>();
    return {
      record: ({ node }) => counts.set(node, (counts.get(node) ?? 0) + Number(bench.label === "quiet")),
      measure(node) {
        if (!timeline.recordings.some(({ label }) => label === "quiet"))
          return [missing(NAME, "data", 'no recording has "label: quiet"')];
        const value = counts.get(node);
        return [value === undefined ? missing(NAME, "data", "the board was never heard") : { name: NAME, value }];
      },
    };
  },
});
