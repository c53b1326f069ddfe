import { entry } from "../../core/collections.ts";
import { accel } from "../../core/kinds.ts";
import { isKind } from "../../core/records.ts";
import { lowerBound } from "../../stats/proportion.ts";
import { defineCheck, type Estimate, type MeasurementSpec, missing } from "../check.ts";
import { classPlot } from "./plot.ts";
import { type Activity, CLASSES, classify, classifyClearly, momentsOf } from "./rule.ts";
import { Recall, Score } from "./score.ts";
import { Trace, type Window } from "./trace.ts";

const HOPS_PER_WINDOW = 4;
/** A board may give no class for a few seconds, and for this share of a recording besides. */
const BLANK = { seconds: 2, share: 0.1 };

/**
 * The reference class of a stretch that is steady and clear of the thresholds. The board's windows are not aligned
 * with ours, and it may report a window late, so every window from two seconds before to one after must agree.
 */
function steadyClass(z: readonly number[], [from, to]: Window): Activity | undefined {
  const size = to - from;
  const last = Math.min(to, z.length - size);
  if (from < 2 * size) return undefined;
  const classes = new Set([classifyClearly(momentsOf(z, last, last + size))]);
  for (let start = from - 2 * size; start < last; start += Math.ceil(size / HOPS_PER_WINDOW)) {
    classes.add(classifyClearly(momentsOf(z, start, start + size)));
  }
  return classes.size === 1 ? [...classes][0] : undefined;
}

function score(traces: readonly Trace[]): Record<"accuracy" | "agreement" | "reference", Score> & { recall: Recall } {
  const recall = new Recall();
  const [accuracy, agreement, reference] = [new Score(), new Score(), new Score()];
  for (const trace of traces) {
    const { z, classes, labels } = trace;
    const against = ([from, to]: Window, truthOf: (index: number) => string | undefined): [string, string][] =>
      classes.slice(from, to).flatMap((answer, offset) => {
        const truth = truthOf(from + offset);
        return truth === undefined || answer === undefined ? [] : [[truth, answer]];
      });
    const windows = trace.seconds();
    // With no rate, each row is taken as an answer of its own.
    const answers = trace.rateHz() === undefined ? z.map((_, index): Window => [index, index + 1]) : windows;
    for (const window of answers) {
      const pairs = against(window, (index) => labels[index]);
      accuracy.add(pairs);
      recall.add(pairs);
    }
    for (const [from, to] of windows) {
      const steady = classes[from] === undefined ? undefined : steadyClass(z, [from, to]);
      agreement.add(against([from, to], () => steady));
      const truth = CLASSES.find((name) => labels.slice(from, to).every((label) => label === name));
      if (truth) reference.add([[truth, classify(momentsOf(z, from, to))]]);
    }
  }
  return { accuracy, agreement, reference, recall };
}

/** A board that gives no class is not right, and is not wrong either. */
function unanswered(traces: readonly Trace[]): string | undefined {
  const seconds = traces.flatMap((trace) =>
    trace.seconds().map(([from, to]) => trace.classes.slice(from, to).some(Boolean)),
  );
  const blank = seconds.filter((isAnswered) => !isAnswered).length;
  return blank > BLANK.seconds + BLANK.share * seconds.length
    ? `the board gave no class in ${blank} of ${seconds.length} seconds`
    : undefined;
}

const share = (meaning: string, ...fields: string[]): MeasurementSpec => ({
  unit: "%",
  meaning,
  needs: ["accel", ...fields],
  best: (samples, rateHz, rule) => [100 * lowerBound(samples / rateHz, samples / rateHz, rule), 100],
});

export const classifier = defineCheck({
  name: "classifier",
  kinds: ["accel"],
  general: true,
  measurements: {
    "classifier.accuracy": {
      ...share("the board's class against the label", "class"),
      title: "Activity recognition",
      causes: ["a faulty or wrongly mounted accelerometer", "wrong thresholds in the firmware"],
    },
    "classifier.recall": {
      ...share("for each label, the share of it that the board classes rightly", "class"),
      title: "Recognition of each activity",
      causes: ["a class that the firmware never gives", "wrong thresholds in the firmware"],
    },
    "classifier.agreement": {
      ...share("the board's class against the reference rule on its own samples", "class", "z"),
      title: "Agreement with the reference classifier",
      causes: ["wrong thresholds or a wrong window in the firmware"],
    },
    "classifier.reference_accuracy": {
      ...share("the reference rule against the label, on whole 1 s windows"),
      title: "Activity seen in the raw samples",
      causes: ["a faulty or wrongly mounted accelerometer", "a movement that did not match its label"],
    },
  },
  start({ bench }) {
    const recordings: Map<string, Trace>[] = [];
    const tracesOf = (node: string): Trace[] => recordings.flatMap((recording) => recording.get(node) ?? []);
    return {
      event(event) {
        if (event.type === "start") recordings.push(new Map());
      },
      record(record) {
        if (!isKind(record, accel)) return;
        entry(recordings.at(-1) as Map<string, Trace>, record.node, () => new Trace()).add(record, bench.label);
      },
      measure(node): Estimate[] {
        const traces = tracesOf(node);
        if (traces.length === 0) return [];
        const { accuracy, agreement, reference, recall } = score(traces);
        const noRate =
          traces[0]?.rateHz() === undefined
            ? "the sample rate is unknown: give --rate, or `rate` in the profile"
            : undefined;
        const scored = (from: Score, name: string, why: string): Estimate => ({
          ...(from.estimate(name)[0] ?? missing(name, "data", why)),
          doubt: from === reference ? undefined : unanswered(traces),
        });
        return [
          scored(accuracy, "classifier.accuracy", "no whole second has both a class and a label"),
          ...recall.estimates("classifier.recall").map((estimate) => ({ ...estimate, doubt: unanswered(traces) })),
          scored(
            agreement,
            "classifier.agreement",
            noRate ?? "no stretch with a class was steady and clear of the thresholds",
          ),
          scored(
            reference,
            "classifier.reference_accuracy",
            noRate ?? `no whole second is labelled ${CLASSES.join(", ")}`,
          ),
        ];
      },
      plots(node) {
        const { accuracy, reference } = score(tracesOf(node));
        const matrices = [
          ...accuracy.plot("Board's class against the label"),
          ...reference.plot("Reference rule against the label"),
        ];
        return [...matrices.slice(0, 1), ...classPlot(tracesOf(node))];
      },
    };
  },
});
