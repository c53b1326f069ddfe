import { type Estimate, MANY_BOARDS, missing } from "../../../checks/check.ts";
import { allMissing, defineStoredCheck } from "../../../checks/kit/index.ts";
import { sum } from "../../../core/collections.ts";

const DURING = "quiet.packets";
const AFTER = "quiet.packets_after";

/** Packets sent when none may be. Silence proves something only of a board that is heard at another time in the test. */
export const quiet = defineStoredCheck({
  name: "quiet",
  kinds: ["packet"],
  measurements: {
    [DURING]: {
      title: "Packets sent out of turn",
      causes: [
        "firmware that does not wait for the start beacon, or listen before it talks",
        "an interferer that is too weak at the node",
      ],
      unit: "",
      meaning: "packets heard in recordings labelled quiet",
      needs: ["packet"],
      silence: "awaited",
    },
    [AFTER]: {
      title: "Packets once the channel is free",
      causes: ["firmware that gives up for good on a busy channel", "an interferer that is still on"],
      unit: "",
      meaning: "packets heard in the recordings that follow the last one labelled quiet",
      needs: ["packet"],
      vulnerable: true,
      silence: "awaited",
    },
  },
  start({ perRecording }) {
    const recordings = perRecording(() => ({ counts: new Map<string, number>() }));
    const countIn = (some: typeof recordings, node: string): number =>
      sum(some.map(({ counts }) => counts.get(node) ?? 0));

    const after = (node: string): Estimate => {
      const later = recordings.slice(recordings.findLastIndex(({ label }) => label === "quiet") + 1);
      if (later.length === 0) return missing(AFTER, "data", "no recording follows the quiet one");
      if (later.every(({ counts }) => counts.size === 0) && recordings.some(({ counts }) => counts.size >= MANY_BOARDS))
        return missing(AFTER, "data", "no board was heard again. Is the channel still held busy?");
      return { name: AFTER, value: countIn(later, node) };
    };

    return {
      record({ node }) {
        const counts = recordings.at(-1)?.counts;
        counts?.set(node, (counts.get(node) ?? 0) + 1);
      },
      measure(node) {
        const during = recordings.filter(({ label }) => label === "quiet");
        if (during.length === 0) return allMissing([DURING, AFTER], "data", 'no recording has "label: quiet"');
        if (countIn(recordings, node) === 0) return allMissing([DURING, AFTER], "data", "the board was never heard");
        return [{ name: DURING, value: countIn(during, node) }, after(node)];
      },
    };
  },
});
