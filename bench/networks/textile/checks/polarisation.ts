import { defineStoredCheck, LOSS, shareMissed } from "../../../checks/kit/index.ts";
import { entry } from "../../../core/collections.ts";
import { isKind } from "../../../core/records.ts";
import { Misses } from "../../../stats/misses.ts";
import { turn } from "../kinds.ts";
import { spoilable } from "./common.ts";

interface Copies {
  seq: number;
  /** The copies of the latest packet, on each polarisation. */
  counts: [number, number];
  readonly feeds: readonly [Misses, Misses];
  repeats: number;
}

/** Packets that are sent once from each of the antenna's two feeds. */
export const polarisation = defineStoredCheck({
  name: "polarisation",
  kinds: ["turn"],
  measurements: {
    "polarisation.loss": {
      title: "Copies missing from one feed",
      causes: ["a broken antenna feed", "a faulty antenna switch"],
      ...spoilable("%", "packets heard that did not come from this feed", "turn", "polarisation"),
      ...LOSS,
    },
    "polarisation.repeats": {
      title: "Surplus copies",
      causes: ["firmware that sends both copies from one feed"],
      ...spoilable("", "copies beyond one from each feed", "turn", "polarisation"),
    },
  },
  start({ damaged }) {
    const nodes = new Map<string, Copies>();
    return {
      record(record) {
        if (!isKind(record, turn) || record.polarisation === undefined) return;
        const { seq } = record;
        const feed = record.polarisation ? 1 : 0;
        // A recording that begins between two copies must not count the first as lost.
        const copies = entry(
          nodes,
          record.node,
          (): Copies => ({ seq, counts: [feed, 0], feeds: [new Misses(), new Misses()], repeats: 0 }),
        );
        if (seq !== copies.seq) {
          for (const [index, misses] of copies.feeds.entries()) {
            if (copies.counts[index]) misses.hit();
            else misses.miss();
          }
          copies.seq = seq;
          copies.counts = [0, 0];
        }
        if (copies.counts[feed]++ > 0) copies.repeats++;
      },
      measure(node) {
        const copies = nodes.get(node);
        if (!copies?.feeds[0].trials) return [];
        return [
          ...copies.feeds.map((misses, index) => ({
            ...shareMissed("polarisation.loss", misses, damaged()),
            part: `feed ${index + 1}`,
          })),
          { name: "polarisation.repeats", value: copies.repeats },
        ];
      },
    };
  },
});
