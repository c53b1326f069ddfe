import { type Estimate, missing } from "../../../checks/check.ts";
import { average, boardName, defineStoredCheck, fitPoints, quantityOf } from "../../../checks/kit/index.ts";
import { groupBy, sum } from "../../../core/collections.ts";
import { accel } from "../../../core/kinds.ts";
import type { XY } from "../../../core/plot.ts";
import { wrapped } from "../../../core/records.ts";
import { scaled } from "../../../stats/interval.ts";
import { FEWEST_WITNESSES, RATE_HZ, SLOT_S, spoilable, typicalOf } from "./common.ts";

const NAME = "synchrony.drift";
const BLOCK_S = 1;
const FEWEST_BLOCKS = 5;
/** A weaker swing than this has too noisy a phase. */
const LEAST_SWING_G = 0.1;

/** How far a sine in each whole block of samples lags behind their stamps, in seconds, by the block's number. */
function lagsOf(samples: readonly XY[], frequencyHz: number): Map<number, number> {
  const omega = 2 * Math.PI * frequencyHz;
  const lags = new Map<number, number>();
  for (const [number, block] of groupBy(samples, ([timeS]) => Math.floor((timeS + SLOT_S / 2) / BLOCK_S))) {
    if (block.length !== RATE_HZ * BLOCK_S) continue;
    const mean = average(block.map(([, z]) => z));
    const along = (wave: (angle: number) => number): number =>
      (2 * sum(block.map(([timeS, z]) => (z - mean) * wave(omega * timeS)))) / block.length;
    const [sine, cosine] = [along(Math.sin), along(Math.cos)];
    if (Math.hypot(sine, cosine) >= LEAST_SWING_G) lags.set(number, Math.atan2(sine, cosine) / omega);
  }
  return lags;
}

/**
 * Whether the nodes keep sampling together. On one shaker they feel one sine, and its phase in a node's samples shows
 * when they were really taken, whatever their stamps say.
 */
export const synchrony = defineStoredCheck({
  name: "synchrony",
  kinds: ["accel"],
  measurements: {
    [NAME]: {
      title: "Drift of sampling",
      causes: ["firmware that sets its sampling clock only once"],
      ...spoilable("ppm", "how fast its sampling runs ahead of the other nodes', on one shaker", "accel", "time"),
    },
  },
  start({ boards, keep, timeline }) {
    let originS: number | undefined;
    const samples = keep(accel, ({ time = Number.NaN, z, layout }): XY => {
      originS ??= time;
      return [wrapped(time - originS, layout.wrap.time), z];
    });
    const frequencyOf = (node: string): number | undefined =>
      quantityOf(/^sine\s+(.+?Hz)\s+.+g(?:\s+z)?$/.exec(timeline.stimulus("motion", node) ?? "")?.[1], "Hz");

    /** The node's lead over each other node, against time. */
    const leadsOf = (node: string): { other: string; points: XY[] }[] => {
      const frequencyHz = frequencyOf(node);
      if (!frequencyHz) return [];
      const own = lagsOf(samples.of(node), frequencyHz);
      return [...samples.keys()]
        .filter((other) => other !== node && frequencyOf(other) === frequencyHz)
        .map((other) => {
          const theirs = lagsOf(samples.of(other), frequencyHz);
          let leadS = 0;
          const points = [...own].flatMap(([number, lagS]): XY[] => {
            const otherS = theirs.get(number);
            if (otherS === undefined) return [];
            leadS += wrapped(lagS - otherS - leadS, 1 / frequencyHz);
            return [[number * BLOCK_S, leadS]];
          });
          return { other, points };
        })
        .filter(({ points }) => points.length >= FEWEST_BLOCKS);
    };

    return {
      measure(node): Estimate[] {
        const lines = leadsOf(node).map(({ points }) => fitPoints(points));
        const line = typicalOf(lines, ({ slope }) => Math.abs(slope));
        if (!line || lines.length < FEWEST_WITNESSES)
          return [missing(NAME, "data", 'it takes three nodes at 25 Hz on one shaker, such as "sine 9 Hz 1.5 g"')];
        return [
          {
            name: NAME,
            value: 1e6 * line.slope,
            n: line.n,
            convergence: 1.5,
            interval: (rule) => scaled(line.slopeInterval(rule), 1e6),
          },
        ];
      },
      plots(node) {
        const series = leadsOf(node).map(({ other, points }) => ({
          name: `against ${boardName(boards, other)}`,
          style: "line" as const,
          points: points.map(([timeS, leadS]): XY => [timeS, 1000 * (leadS - (points[0] as XY)[1])]),
        }));
        const limits = [{ of: NAME, as: "slope" } as const];
        const axes = { x: { name: "network time", unit: "s" }, y: { name: "lead gained", unit: "ms", limits } };
        return series.length > 0 ? [{ type: "xy", title: "Sampling against the other nodes", ...axes, series }] : [];
      },
    };
  },
});
