import * as z from "zod";
import { type Estimate, missing } from "../../../checks/check.ts";
import { defineStoredCheck, PerNode } from "../../../checks/kit/index.ts";
import { isKind } from "../../../core/records.ts";
import { turn } from "../kinds.ts";
import { FEWEST_WITNESSES, spoilable } from "./common.ts";
import { BaseCuts } from "./cuts.ts";

/** A beeper's meter reads above this while it sounds. */
const SOUNDING = 0.5;

/** A level before and after the `alert` command. */
interface Sides {
  before?: number;
  after?: number;
}

/** A node's highest alert level before the command, and its lowest from the first rise on. */
interface Course extends Sides {
  hasRisen: boolean;
}

/** The alert level that the base raises, as the nodes' packets and their beepers show it. */
export const alert = defineStoredCheck({
  name: "alert",
  kinds: ["turn"],
  always: true,
  /** With `out_of_range`, `alert.level` passes only if the base could not hear the node. */
  settings: { out_of_range: z.boolean().default(false) },
  measurements: {
    "alert.initial": {
      title: "Alert level at the start",
      causes: ["firmware that does not clear the level at power-on"],
      ...spoilable("", "the highest alert level before the base raised it", "turn", "alert"),
    },
    "alert.level": {
      title: "Alert level reached",
      causes: ["firmware that ignores its neighbours' level, or forgets it"],
      ...spoilable("", "the lowest alert level once it had risen", "turn", "alert"),
    },
    "alert.relayed": {
      title: "Alert passed on",
      causes: ["firmware that does not pass the level on", "a transmitter too weak for its neighbours"],
      ...spoilable("", "1 if the level rose in a node that could have it only from this one", "turn", "alert"),
    },
    "alert.ignored": {
      title: "Alert from the base ignored",
      causes: ["a dead receiver", "a damaged antenna or feed line"],
      unit: "",
      meaning: "1 if the node never showed that it had heard the base",
      needs: ["turn", "alert"],
      disturbs: true,
    },
    "alert.beeper_before": {
      title: "Beeper before an alert",
      causes: ["a short at the beeper's pin"],
      unit: "",
      meaning: "1 if the beeper sounded before the alert",
      meter: "beeper",
      vulnerable: true,
    },
    "alert.beeper": {
      title: "Beeper after an alert",
      causes: ["an open or dead beeper pin", "firmware that does not drive it"],
      unit: "",
      meaning: "1 if the beeper sounded after the alert",
      meter: "beeper",
      vulnerable: true,
    },
  },
  start(context) {
    const { bench, settings, timeline } = context;
    const cuts = new BaseCuts(context);
    const levels = new PerNode((): Course => ({ hasRisen: false }));
    const beepers = new PerNode((): Sides => ({}));

    const relayed = (node: string): Estimate => {
      const name = "alert.relayed";
      const others = cuts.others(node);
      const leak = cuts.doubt(others);
      if (leak) return missing(name, "data", leak);
      const witnesses = others.flatMap((other) => levels.get(other) ?? []).filter(({ after }) => after !== undefined);
      if (witnesses.some(({ hasRisen }) => hasRisen)) return { name, value: 1 };
      const isSure = witnesses.filter(({ before }) => !before).length >= FEWEST_WITNESSES;
      return isSure ? { name, value: 0 } : missing(name, "data", "it takes two other nodes whose level was 0");
    };

    return {
      event(event) {
        cuts.event(event);
        if (event.type !== "reading" || event.meter !== "beeper") return;
        const beeper = beepers.of(event.node);
        const when = timeline.hasSent("alert") ? "after" : "before";
        // A beeper may pulse, so one reading of sound is enough.
        beeper[when] = Math.max(beeper[when] ?? 0, Number(event.value > SOUNDING));
      },
      record(record) {
        if (!bench.recording || !isKind(record, turn) || record.alert === undefined) return;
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
        const doubt = settings.out_of_range ? cuts.doubt([node]) : undefined;
        const seen = Object.entries({
          "alert.initial": course?.before,
          "alert.level": course?.after,
          "alert.ignored": course?.after === undefined ? undefined : Number(!course.hasRisen),
          "alert.beeper_before": beeper?.before,
          "alert.beeper": beeper?.after,
        }).flatMap(([name, value]) =>
          value === undefined ? [] : [{ name, value, doubt: name === "alert.level" ? doubt : undefined }],
        );
        return [...seen, relayed(node)];
      },
    };
  },
});
