import { type BoardInfo, missing } from "../../../checks/check.ts";
import { defineStoredCheck } from "../../../checks/kit/index.ts";
import { accel } from "../../../core/kinds.ts";
import { fitMean, type Mean } from "../../../stats/fit.ts";
import { spoilable } from "./common.ts";

/** For each `location`: the one across the body, and the axis that points forward there. */
const PLACES = new Map<string | undefined, { opposite: string; axis: "x" | "y"; sign: number }>([
  ["front", { opposite: "back", axis: "x", sign: 1 }],
  ["back", { opposite: "front", axis: "x", sign: -1 }],
  ["left", { opposite: "right", axis: "y", sign: -1 }],
  ["right", { opposite: "left", axis: "y", sign: 1 }],
]);

/** Nodes across the body face opposite ways, so leaning forward gives them readings of opposite sign. */
export const pair = defineStoredCheck({
  name: "pair",
  kinds: ["accel"],
  measurements: {
    "pair.difference": spoilable("g", "its reading along the lean, less the opposite node's", "accel", "x", "y"),
  },
  start({ boards, keep }) {
    const samples = keep(accel, (sample) => sample);
    const leanOf = ({ node, location }: BoardInfo): Mean | undefined => {
      const place = PLACES.get(location);
      const own = samples.of(node);
      return place && own.length > 1
        ? fitMean(own.map((sample) => place.sign * (sample[place.axis] ?? NaN)))
        : undefined;
    };
    return {
      measure(node) {
        const name = "pair.difference";
        const board = boards.find((one) => one.node === node);
        const place = PLACES.get(board?.location);
        if (!board || !place)
          return [missing(name, "data", "its location in the rig is not front, back, left or right")];
        const own = leanOf(board);
        if (!own) return [];
        const opposite = boards.filter(({ location }) => location === place.opposite);
        const partner = opposite.find(({ reference }) => reference) ?? opposite[0];
        const theirs = partner && leanOf(partner);
        // Only a partner that is known to be good may fail a node. So a weaker one gives way to the node's mirror image.
        const isPaired = theirs !== undefined && (partner?.reference === true || theirs.mean >= own.mean);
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
      },
    };
  },
});
