import { groupBy, unique } from "../../../core/collections.ts";
import { InputError } from "../../../core/errors.ts";
import { excerpt } from "../../../core/text.ts";
import { answerOf, Learner } from "../checks/models/c45.ts";
import { Features, WINDOW } from "../checks/models/features.ts";
import { MODEL_FORMAT } from "../checks/models/file.ts";
import { nodesOf } from "../checks/models/posture.ts";
import { POSTURE_CHANNELS, posture } from "../kinds.ts";
import { Training, type TrainOptions } from "./report.ts";
import { readTables } from "./tables.ts";

const MAX_CLASSES = 100;
/** Columns that would give the answer away, or that count the rows. */
const NOT_CHANNELS = /^(?:|node|time.*|subject|label|class|activity|trial|seq|sample|index)$/i;

interface Samples {
  channels: readonly string[];
  /** Each channel's value, and then its variance. */
  features: number[][];
  readonly labels: string[];
  readonly subjects: string[];
}

function channelsAmong(names: readonly string[]): string[] {
  const known = names.filter((name) => POSTURE_CHANNELS.includes(name));
  const channels = known.length > 0 ? known : names.filter((name) => !NOT_CHANNELS.test(name));
  if (channels.length === 0) throw new InputError("no column holds an acceleration");
  return channels;
}

async function readSamples(paths: string[], chosen: readonly string[], training: Training): Promise<Samples> {
  const samples: Samples = { channels: chosen, features: [], labels: [], subjects: [] };
  await readTables(paths, posture, training, (columns) => {
    if (samples.channels.length === 0) samples.channels = channelsAmong(columns.names);
    const { channels } = samples;
    if (samples.features.length === 0) samples.features = channels.flatMap(() => [[], []]);
    const [subjectOf, labelOf] = [columns.word("subject"), columns.word("label")];
    const readers = channels.map((name) => columns.number(name));
    const timeOf = columns.has("time") ? columns.number("time") : () => Number.NaN;
    const features = new Features(channels.length);
    let last = { subject: "", label: "", timeS: Number.NaN };
    return (row) => {
      const [subject, label, timeS] = [subjectOf(row), labelOf(row), timeOf(row)];
      const sample = readers.map((read) => read(row));
      const broken = channels.find((_, channel) => !Number.isFinite(sample[channel]));
      if (subject === undefined || label === undefined || broken !== undefined) {
        features.restart();
        return broken ? `${broken} is not a number` : `${subject === undefined ? "subject" : "label"} has no value`;
      }
      // A window that spans two postures has no one label.
      if (subject !== last.subject || label !== last.label || timeS < last.timeS) features.restart();
      last = { subject, label, timeS };
      if (!features.push(sample)) return undefined;
      for (let channel = 0; channel < channels.length; channel++) {
        samples.features[2 * channel]?.push(features.value(channel));
        samples.features[2 * channel + 1]?.push(features.variance(channel));
      }
      samples.labels.push(last.label);
      samples.subjects.push(last.subject);
      return undefined;
    };
  });
  return samples;
}

export async function trainPosture(paths: string[], options: TrainOptions & { channels?: string }): Promise<number> {
  const training = new Training(options);
  const chosen = unique(options.channels?.split(",").map((name) => name.trim()) ?? []);
  const { channels, features: columns, labels, subjects } = await readSamples(paths, chosen, training);
  const names = unique(labels).sort();
  if (names.length === 0) throw new InputError(`no subject keeps one label for the ${WINDOW + 2} rows of a window`);
  if (names.length === 1) throw new InputError(`every window is labelled "${names[0]}", so there is nothing to learn`);
  if (names.length > MAX_CLASSES)
    throw new InputError(`there are ${names.length} labels, and the most is ${MAX_CLASSES}`);
  training.terminal.line(`learning ${names.length} postures from ${channels.join(", ")}`, "dim");
  const foreign = channels.filter((name) => !POSTURE_CHANNELS.includes(name));
  if (foreign.length > 0) {
    training.terminal.warn(
      `a suite or analyze can use this model only if its columns have names such as chest_x, and these do not: ${excerpt(foreign.join(", "))}`,
    );
  }

  const features = columns.map((column) => new Float32Array(column.splice(0)));
  const classes = Uint16Array.from(labels, (label) => names.indexOf(label));
  const learner = new Learner({ features, classes, classCount: names.length });
  const bySubject = groupBy(subjects.keys(), (index) => subjects[index] as string);
  await training.validate([...bySubject.keys()], function* (subject) {
    const tree = learner.learn((index) => subjects[index] !== subject);
    const own = bySubject.get(subject) ?? [];
    for (let from = 0; from < own.length; from += WINDOW) {
      yield own.slice(from, from + WINDOW).map((index) => {
        const answer = answerOf(tree, (feature) => features[feature]?.[index] as number);
        return [labels[index] as string, names[answer] as string] as const;
      });
    }
  });
  const nodes = nodesOf(learner.learn(), names);
  return training.finish(
    { format: MODEL_FORMAT, kind: "posture" },
    { channels, nodes },
    `a tree of ${nodes.length} nodes`,
  );
}
