import { type Estimate, type MeasurementSpec, missing } from "../../../checks/check.ts";
import { defineStoredCheck, NO_RATE, PerNode, pointsOf, SampleTimes } from "../../../checks/kit/index.ts";
import { accel } from "../../../core/kinds.ts";
import { isKind } from "../../../core/records.ts";
import { duration, quantity } from "../../../core/schema.ts";
import { ACTIVE_G, ActivityWindows, OPENING_S, type Second } from "./activity-rule.ts";

const MOVING = ["walking", "running"];
const RESTING = ["still", "standing", "sitting", "lying"];
/** Samples must fill this share of a recording's seconds, or a wrong answer could hide in the rest. */
const LEAST_COVER_SHARE = 0.9;
/** A recording's last second may hold too few samples to count. */
const PARTIAL_S = 1;

/** The seconds with one of these labels in which the rule gave the wrong answer. */
function wrong(name: string, seconds: readonly Second[], labels: readonly string[], truth: boolean): Estimate {
  const labelled = seconds.filter(({ label }) => labels.includes(label ?? ""));
  if (labelled.length === 0) return missing(name, "data", `no second is labelled ${labels.join(", ")}`);
  return { name, value: labelled.filter(({ active }) => active !== truth).length, n: labelled.length };
}

const time = (meaning: string): MeasurementSpec => ({ unit: "s", meaning, needs: ["accel"] });

export const activity = defineStoredCheck({
  name: "activity",
  kinds: ["accel"],
  settings: { threshold: quantity("g", { above: 0 }).default(ACTIVE_G), opening: duration.default(OPENING_S) },
  measurements: {
    "activity.time": {
      ...time("time in which the board's samples show physical activity"),
      title: "Time active",
      causes: ["a stuck or noisy accelerometer", "a wearer who did not do as asked"],
    },
    "activity.missed": {
      ...time("time labelled walking or running that they do not show as active"),
      title: "Activity missed",
      causes: ["a stuck accelerometer", "a wearer who stopped, or held that limb still"],
    },
    "activity.spurious": {
      ...time("time labelled as rest that they show as active"),
      title: "False activity",
      causes: ["a loose or noisy accelerometer", "a wearer who moved"],
    },
  },
  start({ bench, live, perRecording, settings: { threshold, opening } }) {
    const recordings = perRecording(() => ({
      nodes: new PerNode(() => ({ windows: new ActivityWindows(), times: new SampleTimes() })),
    }));
    const secondsOf = (node: string): Second[][] =>
      recordings.map(({ nodes }) => nodes.get(node)?.windows.seconds(threshold, opening) ?? []);
    const uncovered = (byRecording: readonly Second[][]): string | undefined =>
      recordings.flatMap(({ fromS, toS = fromS }, index) => {
        const lengthS = toS - fromS;
        const coveredS = byRecording[index]?.length ?? 0;
        const isShort = live && coveredS < LEAST_COVER_SHARE * lengthS - PARTIAL_S;
        return isShort ? [`its samples cover ${coveredS} s of a recording of ${lengthS.toFixed(0)} s`] : [];
      })[0];
    return {
      record(record) {
        const recording = recordings.at(-1);
        if (!isKind(record, accel) || !recording) return;
        const own = recording.nodes.of(record.node);
        own.windows.add(record, own.times.next(record), record.label ?? bench.label);
      },
      measure(node) {
        if (!recordings.some(({ nodes }) => nodes.has(node))) return [];
        const byRecording = secondsOf(node);
        const seconds = byRecording.flat();
        if (seconds.length === 0) return [missing("activity.time", "data", NO_RATE)];
        const doubt = uncovered(byRecording);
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
          const points = pointsOf(own, ({ at, deviationG }) => [at, deviationG]);
          return { name: isActive ? "active" : "at rest", style: "dots" as const, points };
        });
        const axes = { x: { name: "time recorded", unit: "s" }, y: { name: "deviation of magnitude", unit: "g" } };
        return [{ type: "xy", title: "Activity", ...axes, series, levels: [{ name: "threshold", y: threshold }] }];
      },
    };
  },
});
