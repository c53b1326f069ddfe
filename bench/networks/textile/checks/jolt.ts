import { median } from "simple-statistics";
import { missing } from "../../../checks/check.ts";
import { boardName, defineStoredCheck, lineThrough, maxOf } from "../../../checks/kit/index.ts";
import { sum } from "../../../core/collections.ts";
import { accel } from "../../../core/kinds.ts";
import { wrapped } from "../../../core/records.ts";
import { AXES, type Sample, spoilable } from "./common.ts";

const LEAST_JOLT_G = 0.3;
/** A jolt lasts while it is above this share of its peak. */
const HEIGHT_SHARE = 0.5;
/** With fewer nodes than this, no majority says which one is out of time. */
const FEWEST_NODES = 3;
/** A node is not blamed for missing a jolt that came this near to an end of its samples. */
const EDGE_S = 0.3;

/** The middle of the strongest departure from rest, weighted by how far each sample is above half its height. */
function joltTime(samples: readonly Sample[], timeOf: (sample: Sample) => number): number | undefined {
  const rest = AXES.map((axis) => median(samples.map((sample) => sample[axis] ?? 0)));
  const sizes = samples.map((sample) =>
    Math.hypot(...AXES.map((axis, i) => (sample[axis] ?? 0) - (rest[i] as number))),
  );
  const peak = maxOf(sizes);
  if (peak < LEAST_JOLT_G) return undefined;
  const edge = HEIGHT_SHARE * peak;
  let from = sizes.indexOf(peak);
  let to = from + 1;
  while ((sizes[from - 1] ?? 0) > edge) from--;
  while ((sizes[to] ?? 0) > edge) to++;
  // A jolt that the recording cut short has no middle.
  if (from === 0 || to === sizes.length) return undefined;
  const weights = sizes.slice(from, to).map((size) => size - edge);
  return sum(weights.map((weight, i) => weight * timeOf(samples[from + i] as Sample))) / sum(weights);
}

/** Whether one jolt to all the nodes has one time in their samples. */
export const jolt = defineStoredCheck({
  name: "jolt",
  kinds: ["accel"],
  measurements: {
    "jolt.offset": {
      title: "Timing of samples",
      causes: ["firmware that stamps its samples late", "a node that is loose on the fixture"],
      ...spoilable("ms", "the jolt's time in this node's samples, less that in the others'", "accel", "time"),
    },
  },
  start({ boards, damaged, keep }) {
    const samples = keep(accel, (sample) => sample);
    let originS: number | undefined;
    const timeOf = ({ time = Number.NaN, layout }: Sample): number => wrapped(time - (originS ?? 0), layout.wrap.time);
    return {
      record(record) {
        originS ??= record.time as number | undefined;
      },
      measure(node) {
        const name = "jolt.offset";
        if (samples.of(node).length === 0) return [];
        const times = [...samples].flatMap(([node, own]) => {
          const atS = joltTime(own, timeOf);
          return atS === undefined ? [] : [{ node, atS }];
        });
        const own = times.find((one) => one.node === node);
        if (!own && damaged() > 0) return [missing(name, "data", "frames were damaged on the way to the host")];
        const stampsS = samples.of(node).map(timeOf);
        const [firstS, lastS] = [stampsS[0] as number, stampsS.at(-1) as number];
        const covered = times.filter(({ atS }) => atS - firstS > EDGE_S && lastS - atS > EDGE_S);
        if (!own && covered.length >= FEWEST_NODES - 1)
          return [missing(name, "board", "the others felt a jolt, and it did not")];
        if (!own || times.length < FEWEST_NODES)
          return [missing(name, "data", "it takes three nodes that felt the jolt")];
        // When two nodes disagree, the one further from the group's median is blamed.
        const middleS = median(times.map(({ atS }) => atS));
        const nearer = times.filter(({ atS }) => Math.abs(atS - middleS) <= Math.abs(own.atS - middleS));
        const offsetS = nearer.map(({ atS }) => own.atS - atS).reduce((a, b) => (Math.abs(b) > Math.abs(a) ? b : a));
        return [{ name, value: 1000 * offsetS }];
      },
      overview() {
        const series = [...samples].map(([node, own]) =>
          lineThrough(boardName(boards, node), own, (sample) => [timeOf(sample), sample.z]),
        );
        const axes = { x: { name: "network time", unit: "s" }, y: { name: "z", unit: "g" } };
        return series.length > 0 ? [{ type: "xy", title: "Vertical acceleration of each node", ...axes, series }] : [];
      },
    };
  },
});
