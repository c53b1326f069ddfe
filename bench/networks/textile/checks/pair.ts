import type { BoardInfo, Estimate } from "../../../checks/check.ts";
import { allMissing, defineStoredCheck } from "../../../checks/kit/index.ts";
import { accel } from "../../../core/kinds.ts";
import { fitMean, type Mean } from "../../../stats/fit.ts";
import { FEWEST_SAMPLES, spoilable } from "./common.ts";

/** A partner that reads more than this has too high a gain: gravity gives 1 g at most, and TEX-13 allows 0.1 g more. */
const MOST_LEAN_G = 1.1;

type Way = "forward" | "leftward";
type Place = { opposite: string } & Record<Way, readonly [sign: number, axis: "x" | "y"]>;

/** For each `location`: the one across the body, and the axes that point forward and to the wearer's left there. */
const PLACES = new Map<string | undefined, Place>([
  ["front", { opposite: "back", forward: [1, "x"], leftward: [1, "y"] }],
  ["back", { opposite: "front", forward: [-1, "x"], leftward: [-1, "y"] }],
  ["left", { opposite: "right", forward: [-1, "y"], leftward: [1, "x"] }],
  ["right", { opposite: "left", forward: [1, "y"], leftward: [-1, "x"] }],
]);

const measurements = {
  "pair.difference": {
    title: "Difference from the opposite node",
    causes: ["a faulty or wrongly mounted accelerometer", "a wrong location in the rig"],
    ...spoilable("g", "its reading along a forward lean, less the opposite node's", "accel", "x", "y"),
  },
  "pair.largest": {
    title: "Difference from the opposite node, on x or y",
    causes: [
      "a faulty or wrongly mounted accelerometer",
      "a wrong location in the rig",
      "a roll to the right, not the left",
    ],
    ...spoilable("g", "the larger of pair.difference and the same for a lean to the left", "accel", "x", "y"),
  },
};

/** Nodes across the body face opposite ways, so a lean gives them readings of opposite sign. */
export const pair = defineStoredCheck({
  name: "pair",
  kinds: ["accel"],
  measurements,
  start({ boards, keep }) {
    const samples = keep(accel, (sample) => sample);
    const leanOf = ({ node, location }: BoardInfo, way: Way): Mean | undefined => {
      const [sign = 0, axis] = PLACES.get(location)?.[way] ?? [];
      const own = samples.of(node);
      return axis && own.length >= FEWEST_SAMPLES
        ? fitMean(own.map((sample) => sign * (sample[axis] ?? Number.NaN)))
        : undefined;
    };

    const difference = (name: string, board: BoardInfo, way: Way): (Estimate & { value: number })[] => {
      const own = leanOf(board, way);
      if (!own) return [];
      const opposite = boards.filter(({ location }) => location === PLACES.get(board.location)?.opposite);
      const partner = opposite.find(({ reference }) => reference) ?? opposite[0];
      const theirs = partner && leanOf(partner, way);
      // Only a known-good partner may fail a node. If another partner could, the node's own reading stands in for it.
      const isPaired =
        theirs && (partner?.reference === true || (theirs.mean >= own.mean && theirs.mean <= MOST_LEAN_G));
      const other = isPaired ? theirs : own;
      return [
        {
          name,
          value: own.mean + other.mean,
          n: own.n,
          note: isPaired ? `against ${partner?.name}` : "twice its own reading",
          interval(rule) {
            const [[low, high], [otherLow, otherHigh]] = [own.interval(rule), other.interval(rule)];
            return [low + otherLow, high + otherHigh];
          },
        },
      ];
    };

    return {
      measure(node) {
        const board = boards.find((one) => one.node === node);
        if (!board || !PLACES.has(board.location))
          return allMissing(
            Object.keys(measurements),
            "data",
            "its location in the rig is not front, back, left or right",
          );
        const bothWays = (["forward", "leftward"] as const).flatMap((way) => difference("pair.largest", board, way));
        return [
          ...difference("pair.difference", board, "forward"),
          ...bothWays.sort((a, b) => b.value - a.value).slice(0, 1),
        ];
      },
    };
  },
});
