import { type Estimate, missing } from "../../../checks/check.ts";
import { defineStoredCheck, shareMissed } from "../../../checks/kit/index.ts";
import { entry } from "../../../core/collections.ts";
import { isKind } from "../../../core/records.ts";
import { turn } from "../kinds.ts";
import { FEWEST_WITNESSES, spoilable, typicalOf } from "./common.ts";
import { Links } from "./links.ts";

const NAME = "diversity.loss";
/** The `polarisation` that each value of the stimulus `fade` takes away. */
const FADED: Readonly<Record<string, number>> = { "feed-1": 0, "feed-2": 1 };

/** Whether a node still hears its neighbours while one feed of every antenna is faded out. */
export const diversity = defineStoredCheck({
  name: "diversity",
  kinds: ["turn", "relay"],
  measurements: {
    [NAME]: {
      title: "Loss with one feed faded",
      causes: ["firmware that listens on one feed only", "a broken antenna feed"],
      ...spoilable("%", "its neighbours' packets that it missed, with one feed faded out", "turn", "polarisation"),
    },
  },
  start(context) {
    /** For each fade: the links, and the nodes that the base still heard from the faded feed. */
    const fades = new Map<string, { links: Links; leaky: Set<string> }>();
    return {
      event(event) {
        if (event.type === "stop") for (const { links } of fades.values()) links.closeReport();
      },
      record(record) {
        const fade = context.bench.stimulus("fade", record.node) ?? "";
        if (!Object.hasOwn(FADED, fade)) return;
        const { links, leaky } = entry(fades, fade, () => ({ links: new Links(context), leaky: new Set<string>() }));
        links.record(record);
        if (isKind(record, turn) && record.polarisation === FADED[fade]) leaky.add(record.node);
      },
      measure(node) {
        if (fades.size === 0) return [missing(NAME, "data", 'no packet came while "fade" was feed-1 or feed-2')];
        return [...fades].map(([fade, { links, leaky }]): Estimate => {
          const part = `${fade} faded`;
          if (!links.into.has(node) && links.into.size > 0)
            return {
              ...missing(NAME, "board", "the base heard other nodes from their other feed, and not this one"),
              part,
            };
          const heard = [...(links.into.get(node)?.values() ?? [])].filter(
            ({ from, lost }) => lost.trials > 0 && links.into.has(from),
          );
          const link = typicalOf(heard, ({ lost }) => lost.missed / lost.trials);
          if (!link || heard.length < FEWEST_WITNESSES)
            return { ...missing(NAME, "data", "it takes two other nodes"), part };
          const doubt = leaky.has(node)
            ? "the base still heard its faded feed: the fixture does not fade it out"
            : undefined;
          return { ...shareMissed(NAME, link.lost), part, doubt };
        });
      },
    };
  },
});
