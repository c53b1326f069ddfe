import { missing } from "../../../checks/check.ts";
import { defineStoredCheck } from "../../../checks/kit/index.ts";
import { sum } from "../../../core/collections.ts";
import { beat } from "../kinds.ts";
import { EventLog } from "./log.ts";
import { heartRatePlot } from "./plots.ts";
import { recoverBeats } from "./recover.ts";

/** What any series of beats says, with no pulse source to compare it with. */
export const heart = defineStoredCheck({
  name: "heart",
  kinds: ["beat"],
  general: true,
  measurements: {
    "heart.beats": {
      title: "Beats counted",
      causes: ["a poor electrode contact", "a detector that misses or doubles beats"],
      unit: "",
      meaning: "distinct beats, recovered ones included",
      needs: ["beat"],
    },
    "heart.recovered": {
      title: "Beats rebuilt",
      causes: ["a poor radio link"],
      unit: "",
      meaning: "lost beats rebuilt from the next RR interval",
      needs: ["beat"],
    },
    "heart.rate": {
      title: "Heart rate",
      causes: ["a detector that misses or doubles beats", "a poor electrode contact"],
      unit: "bpm",
      meaning: "60 over the mean RR interval",
      needs: ["beat"],
    },
  },
  start({ collect }) {
    const logs = collect(beat, () => new EventLog("rr"));
    return {
      measure(node) {
        const beats = recoverBeats(logs.of(node).distinct());
        if (beats.length === 0) return [];
        const intervals = beats.flatMap(({ rr }) => rr ?? []);
        const holes = beats.length - 1 - intervals.length;
        const note = holes > 0 ? `leaves out gaps of more than one lost beat: ${holes}` : undefined;
        return [
          { name: "heart.beats", value: beats.length },
          { name: "heart.recovered", value: beats.filter(({ isRecovered }) => isRecovered).length },
          intervals.length > 0
            ? { name: "heart.rate", value: (60 * intervals.length) / sum(intervals), n: intervals.length, note }
            : missing("heart.rate", "data", "a rate needs two beats"),
        ];
      },
      plots: (node) => heartRatePlot(recoverBeats(logs.of(node).distinct())),
    };
  },
});
