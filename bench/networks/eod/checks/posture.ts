import { defineCheck, type Estimate, type MeasurementSpec, missing } from "../../../checks/check.ts";
import { Score } from "../../../checks/classifier/score.ts";
import { allMissing, PerNode } from "../../../checks/kit/index.ts";
import { unique } from "../../../core/collections.ts";
import { isKind } from "../../../core/records.ts";
import { text } from "../../../core/schema.ts";
import { posture } from "../kinds.ts";
import { WINDOW } from "./models/features.ts";
import { withCaveat } from "./models/file.ts";
import { parsePostureModel } from "./models/posture.ts";
import { checkChannels, PostureTrace, type Verdicts } from "./posture-trace.ts";

/** A board may give its class this many samples late. */
const LAG_SAMPLES = 2;
/** This many of a board's answers count as one trial: a second, at the paper's rate. */
const BOARD_TRIAL_SAMPLES = 10;
const NO_CLASS = "no class";
const NO_MODEL = "it needs a model: `with: { posture: { model: FILE } }`";
const BAD_SENSOR = "an accelerometer that is stuck, swapped or mounted the wrong way";
const UNFIT_MODEL = "a model trained on other wearers or sensor positions";

type Stretches = readonly (readonly Verdicts[])[];
type Pairing = (sample: Verdicts, index: number, stretch: readonly Verdicts[]) => readonly (string | undefined)[];

/** `pair` gives a sample's truth and answer. A sample with no truth is left out. */
function scoreOf(stretches: Stretches, size: number, pair: Pairing): Score {
  const score = new Score();
  for (const stretch of stretches) {
    const pairs = stretch.flatMap((sample, index) => {
      const [truth, answer = NO_CLASS] = pair(sample, index, stretch);
      return truth === undefined ? [] : [[truth, answer] as const];
    });
    for (let from = 0; from < pairs.length; from += size) score.add(pairs.slice(from, from + size));
  }
  return score;
}

const accuracyOf = (stretches: Stretches, who: "board" | "reference", only?: string): Score =>
  scoreOf(stretches, who === "board" ? BOARD_TRIAL_SAMPLES : WINDOW, (sample) =>
    only === undefined || sample.label === only ? [sample.label, sample[who]] : [],
  );

const agreementOf = (stretches: Stretches): Score =>
  scoreOf(stretches, BOARD_TRIAL_SAMPLES, ({ board, reference }, index, stretch) => {
    const isRecent = stretch
      .slice(Math.max(0, index - LAG_SAMPLES), index)
      .some((earlier) => earlier.reference === board);
    return [isRecent && board !== undefined ? board : reference, board];
  });

/** The spikes that would have misled an unfiltered classifier while the reference held steady, and what the board did. */
function spikeChanges(stretches: Stretches): Estimate {
  let [spikes, changes] = [0, 0];
  for (const stretch of stretches) {
    for (let index = 1; index + WINDOW + LAG_SAMPLES < stretch.length; index++) {
      const [before, at] = [stretch[index - 1] as Verdicts, stretch[index] as Verdicts];
      if (before.unfiltered !== before.reference || at.unfiltered === at.reference) continue;
      const after = stretch.slice(index, index + WINDOW + LAG_SAMPLES);
      if (before.board === undefined || after.some(({ reference }) => reference !== before.reference)) continue;
      spikes++;
      if (after.some(({ board }) => board !== before.board)) changes++;
      index += WINDOW;
    }
  }
  const name = "posture.spike_changes";
  return spikes > 0
    ? { name, value: changes, n: spikes }
    : missing(name, "data", "no spike was large enough to matter");
}

const share = (meaning: string, ...fields: string[]): MeasurementSpec => ({
  unit: "%",
  meaning,
  needs: ["posture", ...fields],
});

export const postures = defineCheck({
  name: "posture",
  kinds: ["posture"],
  scope: "test",
  general: true,
  settings: { model: text.optional() },
  files: ["model"],
  measurements: {
    "posture.accuracy": {
      ...share("the board's posture against the label", "class"),
      title: "Postures right",
      causes: [BAD_SENSOR, UNFIT_MODEL],
    },
    "posture.recall": {
      ...share("the accuracy, for each posture", "class"),
      title: "Recall of each posture",
      causes: [BAD_SENSOR, UNFIT_MODEL],
    },
    "posture.agreement": {
      ...share("the board's posture against the model on its own samples", "class"),
      title: "Posture against the model",
      causes: ["firmware built from another model than the suite's", "a wrong filter or window in the firmware"],
    },
    "posture.spike_changes": {
      ...share("one-sample spikes that changed the board's posture", "class"),
      unit: "",
      title: "Postures changed by a spike",
      causes: ["firmware with no median filter"],
    },
    "posture.reference_accuracy": {
      ...share("the model against the label"),
      title: "Accuracy of the posture model",
      causes: [UNFIT_MODEL, BAD_SENSOR],
    },
    "posture.reference_recall": {
      ...share("the accuracy, for each posture"),
      title: "Model's recall of each posture",
      causes: [UNFIT_MODEL, BAD_SENSOR],
    },
  },
  start({ bench, layouts, settings }) {
    const model = settings.model === undefined ? undefined : parsePostureModel(settings.model);
    for (const { kind, fields } of layouts) if (kind === posture.name) checkChannels(model, fields);
    const traces = new PerNode(() => new PostureTrace(model));
    const classifiers = new Set<string>();

    /** The postures that the bench gave each board. */
    const shown = new PerNode(() => new Set<string>());

    const labelled = (node: string, who: "board" | "reference", prefix: string): Estimate[] => {
      const stretches = traces.get(node)?.stretches ?? [];
      const labels = unique(stretches.flatMap((stretch) => stretch.flatMap(({ label }) => label ?? [])));
      const [accuracy, recall] = [`posture.${prefix}accuracy`, `posture.${prefix}recall`];
      const why = "no whole window of samples has one label";
      if (labels.length === 0) return allMissing([accuracy, recall], "data", why);
      return [
        ...accuracyOf(stretches, who).estimate(accuracy),
        ...labels.flatMap((part) =>
          accuracyOf(stretches, who, part)
            .estimate(recall)
            .map((estimate) => ({ ...estimate, part })),
        ),
        ...[...(shown.get(node) ?? [])]
          .filter((part) => !labels.includes(part))
          .map((part) => ({ ...missing(recall, "data", "no whole window of samples came in this posture"), part })),
      ];
    };

    return {
      event(event) {
        if (event.type === "start") for (const trace of traces.values()) trace.interrupt();
      },
      record(record) {
        if (!isKind(record, posture)) return;
        const given = bench.label ?? bench.stimulus("posture", record.node);
        if (given !== undefined && record.label === undefined) shown.of(record.node).add(given);
        traces.of(record.node).add(record, record.label ?? given);
        if (record.layout.fields.includes("class")) classifiers.add(record.node);
      },
      measure(node) {
        const stretches = traces.get(node)?.stretches;
        if (!stretches) return [];
        const estimates = classifiers.has(node) ? labelled(node, "board", "") : [];
        if (!model) {
          const names = ["agreement", "spike_changes", "reference_accuracy", "reference_recall"];
          return [...estimates, ...names.map((name) => missing(`posture.${name}`, "data", NO_MODEL))];
        }
        const compared = classifiers.has(node)
          ? [...agreementOf(stretches).estimate("posture.agreement"), spikeChanges(stretches)]
          : [];
        return [...estimates, ...withCaveat(model, [...compared, ...labelled(node, "reference", "reference_")])];
      },
      plots(node) {
        const stretches = traces.get(node)?.stretches ?? [];
        if (classifiers.has(node)) return accuracyOf(stretches, "board").plot("Board's posture against the label");
        return model ? accuracyOf(stretches, "reference").plot("Model's posture against the label") : [];
      },
    };
  },
});
