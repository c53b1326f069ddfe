import { defineCheck, missing } from "../../../checks/check.ts";

const NAME = "quiet.packets";

/** Packets sent when none may be. Silence proves something only of a board that is heard at another time in the test. */
export const quiet = defineCheck({
  name: "quiet",
  kinds: ["packet"],
  measurements: { [NAME]: { unit: "", meaning: "packets heard in recordings labelled quiet", needs: ["packet"] } },
  start({ bench }) {
    const counts = new Map<string, number>();
    let wasQuiet = false;
    return {
      event(event) {
        wasQuiet ||= event.type === "start" && event.label === "quiet";
      },
      record: ({ node }) => counts.set(node, (counts.get(node) ?? 0) + Number(bench.label === "quiet")),
      measure(node) {
        if (!wasQuiet) return [missing(NAME, "data", 'no recording has "label: quiet"')];
        const value = counts.get(node);
        return [value === undefined ? missing(NAME, "data", "the board was never heard") : { name: NAME, value }];
      },
    };
  },
});
