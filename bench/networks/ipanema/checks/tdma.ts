import { defineCheck } from "../../../checks/check.ts";
import { PerNode } from "../../../checks/kit/index.ts";
import { isKind, wrapped } from "../../../core/records.ts";
import { duration, quantity } from "../../../core/schema.ts";
import { Histogram } from "../../../stats/histogram.ts";
import { slotUse } from "../kinds.ts";

const positive = quantity("s", { above: 0 });
/** Margins are kept to the microsecond, so that a packet that ends with its slot is inside it. */
const STEPS_PER_S = 1e6;

/** Where each packet lay in its sender's slot. Frames count from the beacon, and slots from `first` into each frame. */
export const tdma = defineCheck({
  name: "tdma",
  kinds: ["slot_use"],
  settings: { frame: positive.default(0.1), first: duration.default(0.02), slot: positive.default(0.004) },
  measurements: {
    "tdma.outside": {
      title: "Packets outside their slot",
      causes: ["a crystal that is far off", "firmware with other slot times than the suite's"],
      unit: "",
      meaning: "packets that were not wholly inside their own slot",
      needs: ["slot_use"],
      disturbs: true,
    },
    "tdma.margin": {
      title: "Margin in the slot",
      causes: ["a crystal that is far off", "firmware with other slot times than the suite's"],
      unit: "s",
      meaning: "least time between a packet and the edge of its slot; negative outside it",
      needs: ["slot_use"],
      disturbs: true,
    },
  },
  start({ settings: { frame, first, slot } }) {
    const margins = new PerNode(() => new Histogram());
    return {
      record(record) {
        if (!isKind(record, slotUse)) return;
        const intoSlotS = wrapped(record.since_beacon - first - (record.own_slot - 1) * slot, frame);
        const marginS = Math.min(intoSlotS, slot - intoSlotS - record.airtime);
        margins.of(record.node).add(Math.round(marginS * STEPS_PER_S) / STEPS_PER_S);
      },
      measure(node) {
        const histogram = margins.get(node);
        if (!histogram) return [];
        const entries = histogram.entries();
        const outside = entries.reduce((total, [marginS, count]) => total + (marginS < 0 ? count : 0), 0);
        return [
          { name: "tdma.outside", value: outside, n: histogram.n },
          { name: "tdma.margin", value: entries[0]?.[0] ?? null, n: histogram.n },
        ];
      },
    };
  },
});
