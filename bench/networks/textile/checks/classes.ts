/** The class in each packet's header. The class arrives with any number of nodes, unlike a full second of samples. */

import { defineCheck, type Estimate, missing } from "../../../checks/check.ts";
import { classifyClearly } from "../../../checks/classifier/rule.ts";
import { type ClassAt, defineStoredCheck, Lists, labelsOf, PerNode } from "../../../checks/kit/index.ts";
import { entry, sum } from "../../../core/collections.ts";
import { accel } from "../../../core/kinds.ts";
import { isKind } from "../../../core/records.ts";
import { meanOf } from "../../../stats/correlation.ts";
import { turn } from "../kinds.ts";
import { type Sample, spoilable } from "./common.ts";
import { classesPlot } from "./walk-plots.ts";

/** A node reports lying at an angle if more than this share of its packets say so. */
const MAJORITY_PERCENT = 50;
/** No two listeners have the same packets in a second, so a listener may lack this share of any one node's samples. */
const UNHEARD_SHARE = 0.5;

interface Answer {
  readonly answer: string;
  readonly truth: string | undefined;
}

/** Counts a node's wrong answers. A recording in which it gave none could hide any number of wrong ones. */
function countWrong(name: string, recordings: readonly (readonly Answer[])[]): Estimate[] {
  const judged = recordings.flat().filter(({ truth }) => truth !== undefined);
  const wrong = judged.filter(({ answer, truth }) => answer !== truth);
  const note = wrong[0] && `"${wrong[0].answer}" for "${wrong[0].truth}"`;
  const silent = recordings.filter((answers) => answers.length === 0).length;
  const doubt = silent > 0 ? `the board gave no class in ${silent} of ${recordings.length} recordings` : undefined;
  return judged.length > 0 ? [{ name, value: wrong.length, n: judged.length, note, doubt }] : [];
}

/** The rule on the mean over all nodes, unless that is so near the threshold that unheard samples could change it. */
function groupClass(byNode: Lists<Sample>): string | undefined {
  const means = [...byNode.values()].map((samples) => meanOf(samples.map(({ z }) => z)));
  const [found, ...others] = means.map((own) =>
    classifyClearly({ mean: (sum(means) - UNHEARD_SHARE * own) / (means.length - UNHEARD_SHARE), deviation: 0 }),
  );
  if (!found || others.some((other) => other !== found)) return undefined;
  return found === "lying" ? found : "upright";
}

export const classes = defineStoredCheck({
  name: "classes",
  kinds: ["turn", "accel"],
  measurements: {
    "classes.wrong": {
      title: "Wrong activity classes",
      causes: [
        "a faulty or wrongly mounted accelerometer",
        "wrong thresholds in the firmware",
        "a movement that did not match its label",
      ],
      ...spoilable("", "packets whose class is not the label", "turn", "class"),
    },
    "classes.group_wrong": {
      title: "Wrong class of the whole group",
      causes: ["firmware that leaves the other nodes out of the mean"],
      ...spoilable("", "packets that go against the mean z of all nodes", "turn", "group"),
    },
  },
  start({ bench, boards, keep, perRecording, timeline }) {
    const arrivals = keep(accel, (record, t) => ({ record, t }));
    const said = keep(turn, (record, t): ClassAt => [t, record.class]);
    const recordings = perRecording(() => ({
      samples: new Lists<Sample>(),
      answers: new Lists<Answer>(),
      groups: new Lists<string>(),
    }));
    return {
      record(record) {
        const { samples, answers, groups } = recordings.at(-1) as (typeof recordings)[number];
        if (isKind(record, accel)) samples.add(record.node, record);
        if (!isKind(record, turn)) return;
        if (record.class) answers.add(record.node, { answer: record.class, truth: bench.label });
        if (record.group) groups.add(record.node, record.group);
      },
      measure(node) {
        const own = recordings.map(({ answers }) => answers.of(node));
        const ofGroup = recordings.map(({ samples, groups }) => {
          const truth = groupClass(samples);
          return groups.of(node).map((answer) => ({ answer, truth }));
        });
        return [...countWrong("classes.wrong", own), ...countWrong("classes.group_wrong", ofGroup)];
      },
      overview() {
        const labels = labelsOf(recordings, bench.now);
        return classesPlot({ boards, fromS: timeline.fromS, samples: arrivals }, said, labels);
      },
    };
  },
});

/** Finds the lying threshold in a sweep of `tilt`, which is 0° upright. */
export const lying = defineCheck({
  name: "lying",
  kinds: ["turn"],
  scope: "test",
  measurements: {
    "lying.angle": {
      title: "Lying threshold",
      causes: ["a wrong threshold in the firmware", "an offset or wrong gain on z"],
      ...spoilable("deg", "the angle to the ground below which it reports lying", "turn", "class"),
    },
  },
  start({ bench }) {
    /** What the packets said, by node and then by angle to the ground. */
    const votes = new PerNode(() => new Map<number, { lying: number; all: number }>());
    const sharesOf = (node: string): [angleDeg: number, percent: number][] =>
      [...(votes.get(node) ?? [])].map(([angleDeg, { lying, all }]) => [angleDeg, (100 * lying) / all]);
    return {
      record(record) {
        if (!isKind(record, turn) || record.class === undefined) return;
        const vote = entry(votes.of(record.node), 90 - bench.tiltDeg, () => ({ lying: 0, all: 0 }));
        vote.all++;
        vote.lying += Number(record.class === "lying");
      },
      measure(node): Estimate[] {
        const name = "lying.angle";
        const shares = sharesOf(node);
        if (shares.length === 0) return [];
        const down = Math.max(...shares.flatMap(([angle, percent]) => (percent > MAJORITY_PERCENT ? [angle] : [])));
        const up = Math.min(...shares.flatMap(([angle, percent]) => (percent > MAJORITY_PERCENT ? [] : [angle])));
        if (down > up) return [missing(name, "board", `it reported lying at ${down}°, and not at ${up}°`)];
        const note =
          up === Infinity ? `lying even at ${down}°` : down === -Infinity ? `not lying even at ${up}°` : undefined;
        return [{ name, value: note ? null : (down + up) / 2, convergence: 0, interval: () => [down, up], note }];
      },
      plots(node) {
        const points = sharesOf(node).sort(([a], [b]) => a - b);
        const axes = {
          x: { name: "angle to the ground", unit: "deg", limits: [{ of: "lying.angle" }] },
          y: { name: "packets that say lying", unit: "%" },
        };
        const series = [{ name: "lying", style: "line", points } as const];
        return points.length > 1 ? [{ type: "xy", title: "Lying threshold", ...axes, series }] : [];
      },
    };
  },
});
