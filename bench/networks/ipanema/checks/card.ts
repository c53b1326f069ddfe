import { missing } from "../../../checks/check.ts";
import { defineStoredCheck, PerNode } from "../../../checks/kit/index.ts";
import { packet } from "../../../core/kinds.ts";
import { isKind } from "../../../core/records.ts";
import { cardEntry } from "../kinds.ts";

const NAME = "card.differences";
/** A card that has sent nothing for this long has been read to its end. */
const FINISHED_S = 1;

/** One node's packets. `recorded` are those of the streamed ones that the card must hold. */
interface Copies {
  readonly streamed: Set<string>;
  readonly recorded: Set<string>;
  readonly stored: string[];
}

/** The master's memory card against its USB stream, for the packets between `open_log` and `read_log`. */
export const card = defineStoredCheck({
  name: "card",
  kinds: ["packet", "card_entry"],
  always: true,
  measurements: {
    [NAME]: {
      unit: "",
      meaning: "packets that the card lacks, holds twice, or holds with another number, time or RSSI",
      needs: ["card_entry"],
    },
  },
  start({ bench, damaged, timeline }) {
    const boards = new PerNode((): Copies => ({ streamed: new Set(), recorded: new Set(), stored: [] }));
    let lastEntryAtS = Number.NaN;
    return {
      record(record, t) {
        const own = boards.of(record.node);
        const key = `${record.seq ?? record.card_seq} ${record.time} ${record.rssi}`;
        if (isKind(record, cardEntry)) {
          own.stored.push(key);
          lastEntryAtS = t;
        } else if (isKind(record, packet)) {
          own.streamed.add(key);
          if (bench.recording && !timeline.hasSent("read_log")) own.recorded.add(key);
        }
      },
      measure(node) {
        const own = boards.get(node);
        if (!own?.recorded.size) return [missing(NAME, "data", "no packet was recorded before read_log")];
        if (Number.isNaN(lastEntryAtS)) return [missing(NAME, "data", "nothing was read from the card. Is one in?")];
        if (bench.now - lastEntryAtS < FINISHED_S) return [missing(NAME, "data", "the card was still being read")];
        const stored = new Set(own.stored);
        const lacking = [...own.recorded].filter((key) => !stored.has(key)).length;
        const strange = [...stored].filter((key) => !own.streamed.has(key)).length;
        // An entry that was altered is both lacking and strange.
        const value = Math.max(lacking, strange) + own.stored.length - stored.size;
        if (value > 0 && value <= damaged())
          return [missing(NAME, "data", "frames were damaged on the way to the host")];
        const note = value > 0 ? "the master's card is at fault, and not this node's radio" : undefined;
        return [{ name: NAME, value, n: own.recorded.size, note }];
      },
    };
  },
});
