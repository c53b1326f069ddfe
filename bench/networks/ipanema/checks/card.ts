/** The master's memory card against its USB stream, for what came between `open_log` and `read_log`. */
import { type Check, type CheckContext, type Estimate, missing } from "../../../checks/check.ts";
import { defineStoredCheck, PerNode, type Stored } from "../../../checks/kit/index.ts";
import { entry, sum } from "../../../core/collections.ts";
import type { AnyRecord } from "../../../core/records.ts";
import { CARD_READINGS, cardEntry, cardSample } from "../kinds.ts";

/** A card that has sent nothing for this long has been read to its end. */
const FINISHED_S = 1;
/** One damaged frame can take this many readings with it: a frame of 255 bytes, at two bytes each. */
const MOST_READINGS_A_FRAME = 127;
const CAUSES = ["a worn or loose card in the master", "a fault in the master's logging firmware"];

/** One thing that both copies should hold. `subject` says what it is, and `text` all that is known of it. */
type Item = readonly [subject: string, text: string];

/** One node's items of one subject. `recorded` are those of the streamed ones that the card must hold. */
class Copies {
  readonly streamed = new Set<string>();
  readonly recorded = new Set<string>();
  readonly stored: string[] = [];

  differences(): number {
    const stored = new Set(this.stored);
    const lacking = [...this.recorded].filter((text) => !stored.has(text)).length;
    const strange = [...stored].filter((text) => !this.streamed.has(text)).length;
    // An item that was altered is both lacking and strange.
    return Math.max(lacking, strange) + this.stored.length - stored.size;
  }
}

function comparison(
  name: string,
  itemsPerFrame: number,
  { bench, damaged, timeline }: Pick<CheckContext, "bench"> & Stored,
  itemsOf: (record: AnyRecord) => Item[],
): Pick<Check, "record" | "measure"> {
  const boards = new PerNode(() => new Map<string, Copies>());
  const onCard = new Set<string>();
  let lastEntryAtS = Number.NaN;
  return {
    record(record, t) {
      const own = boards.of(record.node);
      const isFromCard = record.layout.kind === cardEntry.name || record.layout.kind === cardSample.name;
      const isDue = bench.recording && !timeline.hasSent("read_log");
      if (isFromCard) lastEntryAtS = t;
      for (const [subject, text] of itemsOf(record)) {
        const copies = entry(own, subject, () => new Copies());
        if (isFromCard) {
          copies.stored.push(text);
          onCard.add(subject);
        } else {
          copies.streamed.add(text);
          if (isDue) copies.recorded.add(text);
        }
      }
    },
    measure(node): Estimate[] {
      const own = boards.get(node);
      const unknown = (why: string): Estimate[] => [missing(name, "data", why)];
      const due = [...(own ?? [])].filter(([, { recorded }]) => recorded.size > 0);
      if (own?.size !== 0 && due.length === 0) return unknown("no packet was recorded before read_log");
      if (Number.isNaN(lastEntryAtS)) return unknown("nothing was read from the card. Is one in?");
      if (bench.now - lastEntryAtS < FINISHED_S) return unknown("the card was still being read");
      if (due.length === 0) return [{ name, value: 0, note: "the node has no sensors" }];
      // A profile may read more from the stream than from the card.
      const compared = due.flatMap(([subject, copies]) => (onCard.has(subject) ? [copies] : []));
      if (compared.length === 0) return unknown("the card gave none of this node's kinds of reading");
      const value = sum(compared.map((copies) => copies.differences()));
      const n = sum(compared.map(({ recorded }) => recorded.size));
      if (value > 0 && value <= damaged() * itemsPerFrame) return unknown("frames were damaged on the way to the host");
      return [
        { name, value, n, note: value > 0 ? "the master's card is at fault, and not this node's radio" : undefined },
      ];
    },
  };
}

export const card = defineStoredCheck({
  name: "card",
  kinds: ["packet", "card_entry"],
  always: true,
  measurements: {
    "card.differences": {
      title: "Packets wrong on the memory card",
      causes: CAUSES,
      unit: "",
      meaning: "packets that the card lacks, holds twice, or holds with another number, time or RSSI",
      needs: ["card_entry"],
    },
  },
  start: (context) =>
    comparison("card.differences", 1, context, ({ seq, card_seq, time, rssi }) => [
      ["packet", `${seq ?? card_seq} ${time} ${rssi}`],
    ]),
});

export const cardSamples = defineStoredCheck({
  name: "card_samples",
  kinds: ["packet", "card_entry", "accel", "gyro", "barometer", "force", "card_sample"],
  always: true,
  measurements: {
    "card.wrong_readings": {
      title: "Readings wrong on the memory card",
      causes: CAUSES,
      unit: "",
      meaning: "sensor readings that the card lacks, holds twice, or holds with another value or time",
      needs: ["card_sample"],
    },
  },
  start: (context) =>
    comparison("card.wrong_readings", MOST_READINGS_A_FRAME, context, (record) =>
      CARD_READINGS.filter((name) => record[name] !== undefined).map((name) => [
        name,
        `${record.time ?? record.card_time} ${record[name]}`,
      ]),
    ),
});
