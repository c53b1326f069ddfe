import { defineStoredCheck, PerNode } from "../../../checks/kit/index.ts";
import { isKind } from "../../../core/records.ts";
import { turn } from "../kinds.ts";
import { spoilable } from "./common.ts";

/** A beeper's meter reads above this while it sounds. */
const SOUNDING = 0.5;

/** A level before and after the `alert` command. */
interface Sides {
  before?: number;
  after?: number;
}

/** The highest level before, and the lowest from its first rise on. */
interface Course extends Sides {
  hasRisen: boolean;
}

/** The alert level that the base raises, as the nodes' packets and their beepers show it. */
export const alert = defineStoredCheck({
  name: "alert",
  kinds: ["turn"],
  measurements: {
    "alert.initial": spoilable("", "the highest level before the base raised it", "turn", "alert"),
    "alert.level": spoilable("", "the lowest level once it had risen", "turn", "alert"),
    "alert.ignored": {
      unit: "",
      meaning: "1 if the node never showed that it had heard the base",
      needs: ["turn", "alert"],
      disturbs: true,
    },
    "alert.beeper_before": { unit: "", meaning: "1 if the beeper sounded before", meter: "beeper", vulnerable: true },
    "alert.beeper": { unit: "", meaning: "1 if the beeper sounded after", meter: "beeper", vulnerable: true },
  },
  start({ timeline }) {
    const levels = new PerNode((): Course => ({ hasRisen: false }));
    const beepers = new PerNode((): Sides => ({}));
    return {
      event(event) {
        if (event.type !== "reading" || event.meter !== "beeper") return;
        const beeper = beepers.of(event.node);
        const when = timeline.hasSent("alert") ? "after" : "before";
        // A beeper may pulse, so one reading of sound is enough.
        beeper[when] = Math.max(beeper[when] ?? 0, Number(event.value > SOUNDING));
      },
      record(record) {
        if (!isKind(record, turn) || record.alert === undefined) return;
        const level = record.alert;
        const course = levels.of(record.node);
        if (!timeline.hasSent("alert")) course.before = Math.max(course.before ?? 0, level);
        else {
          course.after = course.hasRisen ? Math.min(course.after ?? level, level) : level;
          course.hasRisen ||= level > (course.before ?? 0);
        }
      },
      measure(node) {
        const [course, beeper] = [levels.get(node), beepers.get(node)];
        return Object.entries({
          "alert.initial": course?.before,
          "alert.level": course?.after,
          "alert.ignored": course?.after === undefined ? undefined : Number(!course.hasRisen),
          "alert.beeper_before": beeper?.before,
          "alert.beeper": beeper?.after,
        }).flatMap(([name, value]) => (value === undefined ? [] : [{ name, value }]));
      },
    };
  },
});
