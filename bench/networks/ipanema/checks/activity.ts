import { defineCheck, type Estimate, type MeasurementSpec, missing } from "../../../checks/check.ts";
import { Presence } from "../../../checks/presence.ts";
import { entry } from "../../../core/collections.ts";
import { accel } from "../../../core/kinds.ts";
import { thin } from "../../../core/plot.ts";
import { isKind } from "../../../core/records.ts";
import { duration, quantity } from "../../../core/schema.ts";
import { ACTIVE_G, ActivityWindows, OPENING_S, type Second } from "./activity-rule.ts";
import { NO_RATE, SampleTimes } from "./sample-times.ts";

const MOVING = ["walking", "running"];
const RESTING = ["still", "standing", "sitting", "lying"];
/** Samples must fill this share of a recording's seconds, or a wrong answer could hide in the rest. */
const LEAST_COVER = 0.9;

/** The seconds with one of these labels in which the rule gave the wrong answer. */
function wrong(name: string, seconds: readonly Second[], labels: readonly string[], truth: boolean): Estimate {
  const labelled = seconds.filter(({ label }) => labels.includes(label ?? ""));
  if (labelled.length === 0) return missing(name, "data", `no second is labelled ${labels.join(", ")}`);
  return { name, value: labelled.filter(({ active }) => active !== truth).length, n: labelled.length };
}

const time = (meaning: string): MeasurementSpec => ({ unit: "s", meaning, needs: ["accel"] });

export const activity = defineCheck({
  name: "activity",
  kinds: ["accel"],
  settings: { threshold: quantity("g", { above: 0 }).default(ACTIVE_G), opening: duration.default(OPENING_S) },
  measurements: {
    "activity.time": time("time in which the board's samples show physical activity"),
    "activity.missed": time("time labelled walking or running that they do not show as active"),
    "activity.spurious": time("time labelled as rest that they show as active"),
  },
  start({ bench, live, settings: { threshold, opening } }) {
    const recordings: Map<string, { windows: ActivityWindows; times: SampleTimes }>[] = [];
    const presence = new Presence();
    const secondsOf = (node: string): Second[][] =>
      recordings.map((recording) => recording.get(node)?.windows.seconds(threshold, opening) ?? []);
    const lengthsS: number[] = [];
    let fromS = Number.NaN;
    const uncovered = (byRecording: readonly Second[][]): string | undefined =>
      lengthsS.flatMap((lengthS, index) => {
        const coveredS = byRecording[index]?.length ?? 0;
        const isShort = coveredS < LEAST_COVER * lengthS - 1;
        return isShort ? [`its samples cover ${coveredS} s of a recording of ${lengthS.toFixed(0)} s`] : [];
      })[0];
    return {
      event(event) {
        if (event.type === "start") {
          recordings.push(new Map());
          fromS = event.t;
        }
        if (event.type === "stop" && live) lengthsS.push(event.until - fromS);
        presence.event(event);
      },
      record(record, t) {
        const recording = recordings.at(-1);
        if (!isKind(record, accel) || !recording) return;
        const own = entry(recording, record.node, () => ({ windows: new ActivityWindows(), times: new SampleTimes() }));
        own.windows.add(record, own.times.next(record), record.label ?? bench.label);
        presence.record(record, t);
      },
      measure(node) {
        if (!recordings.some((recording) => recording.has(node))) return [];
        const byRecording = secondsOf(node);
        const seconds = byRecording.flat();
        if (seconds.length === 0) return [missing("activity.time", "data", NO_RATE)];
        const doubt = presence.doubt(node) ?? uncovered(byRecording);
        return [
          { name: "activity.time", value: seconds.filter(({ active }) => active).length, n: seconds.length },
          wrong("activity.missed", seconds, MOVING, true),
          wrong("activity.spurious", seconds, RESTING, false),
        ].map((estimate) => ({ ...estimate, doubt }));
      },
      plots(node) {
        const seconds = secondsOf(node).flat();
        if (seconds.length < 2) return [];
        const series = [true, false].map((isActive) => {
          const own = seconds.flatMap(({ active, deviationG }, at) =>
            active === isActive ? [{ at, deviationG }] : [],
          );
          const points = thin(own.length, (index) => [own[index]?.at ?? 0, own[index]?.deviationG ?? 0]);
          return { name: isActive ? "active" : "at rest", style: "dots" as const, points };
        });
        const axes = { x: { name: "time recorded", unit: "s" }, y: { name: "deviation of magnitude", unit: "g" } };
        return [{ type: "xy", title: "Activity", ...axes, series, levels: [{ name: "threshold", y: threshold }] }];
      },
    };
  },
});
