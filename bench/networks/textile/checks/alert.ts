import { defineCheck } from "../../../checks/check.ts";
import { entry } from "../../../core/collections.ts";
import { isKind } from "../../../core/records.ts";
import { turn } from "../kinds.ts";
import { type Sighting, spoilable, stopped } from "./common.ts";

/** Before and after the `alert` command. */
interface Sides {
  before?: number;
  after?: number;
}

/** The highest level before, and the lowest from its first rise on. */
interface Course extends Sides {
  hasRisen: boolean;
}

/** The alert level that the base raises, as the nodes' packets and their beepers show it. */
export const alert = defineCheck({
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
  start({ latencyS }) {
    const levels = new Map<string, Course>();
    const beepers = new Map<string, Sides>();
    const latest = new Map<string, Sighting>();
    let isRaised = false;
    let untilS = Number.NaN;
    return {
      event(event) {
        if (event.type === "stop") untilS = event.until;
        if (event.type === "command" && event.name === "alert") isRaised = true;
        if (event.type !== "reading" || event.meter !== "beeper") return;
        const beeper = entry(beepers, event.node, (): Sides => ({}));
        const when = isRaised ? "after" : "before";
        // A beeper may pulse, so one reading of sound is enough.
        beeper[when] = Math.max(beeper[when] ?? 0, Number(event.value > 0.5));
      },
      record(record, t) {
        if (!isKind(record, turn) || record.alert === undefined) return;
        const level = record.alert;
        latest.set(record.node, { t, highest: record.highest });
        const course = entry(levels, record.node, (): Course => ({ hasRisen: false }));
        if (!isRaised) course.before = Math.max(course.before ?? 0, level);
        else {
          course.after = course.hasRisen ? Math.min(course.after ?? level, level) : level;
          course.hasRisen ||= level > (course.before ?? 0);
        }
      },
      measure(node) {
        const [course, beeper, last] = [levels.get(node), beepers.get(node), latest.get(node)];
        const doubt = last && stopped(last, untilS, latencyS);
        return Object.entries({
          "alert.initial": course?.before,
          "alert.level": course?.after,
          "alert.ignored": course?.after === undefined ? undefined : Number(!course.hasRisen),
          "alert.beeper_before": beeper?.before,
          "alert.beeper": beeper?.after,
        }).flatMap(([name, value]) =>
          value === undefined ? [] : [{ name, value, doubt: name === "alert.level" ? doubt : undefined }],
        );
      },
    };
  },
});
