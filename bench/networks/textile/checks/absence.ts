/** A node that leaves the air and comes back: cut off by an attenuator, or asleep. */

import { defineCheck, missing } from "../../../checks/check.ts";
import { allMissing, defineStoredCheck, delay, type Moment, momentOf, unended } from "../../../checks/kit/index.ts";
import { isKind } from "../../../core/records.ts";
import { parseQuantity } from "../../../core/units.ts";
import { turn } from "../kinds.ts";
import { awaited } from "./common.ts";

/** A shorter silence is no absence: the node's own time-out is this long. */
const ABSENT_S = 1;
/** Lost packets make short silences too, so a sleep is a silence of more than this share of the time asked for. */
const SLEPT_SHARE = 0.5;

export const rejoin = defineStoredCheck({
  name: "rejoin",
  kinds: ["turn"],
  always: true,
  measurements: {
    "rejoin.time": {
      title: "Time to come back",
      causes: ["firmware that starts its enumeration again", "a receiver that hears poorly"],
      ...awaited("s", "the end of a cut to the node's first packet", "turn"),
    },
    "rejoin.id_change": {
      title: "Change of soft ID after a cut",
      causes: ["firmware that gives up its ID when it hears nobody"],
      ...awaited("", "its soft ID after the cut, less the one before", "turn"),
    },
  },
  start({ bench, keep, latencyS }) {
    const packets = keep(turn, ({ soft_id: softId }, t) => ({ t, softId }));
    const cuts = new Map<string, Moment>();
    return {
      event(event) {
        if (event.type !== "attenuation" || event.cuts !== "all") return;
        // A later setting that lowers nothing must not start the time again.
        for (const node of event.nodes)
          if (bench.riseDb(event, node) < 0 || !cuts.has(node)) cuts.set(node, momentOf(event));
      },
      measure(node) {
        const [restored, heard] = [cuts.get(node), packets.of(node)];
        const before = restored && heard.findLast(({ t }) => t <= restored.earliest);
        if (!restored || !before) return [];
        if (restored.earliest - before.t < ABSENT_S)
          return allMissing(["rejoin.time", "rejoin.id_change"], "data", "the attenuator did not cut the board off");
        const back = heard.find(({ t }) => t > restored.earliest);
        if (!back) return [unended("rejoin.time", restored, bench.now, latencyS, "packet")];
        const last = heard.at(-1) ?? back;
        return [
          delay("rejoin.time", restored, back.t, latencyS),
          { name: "rejoin.id_change", value: last.softId - before.softId },
        ];
      },
    };
  },
});

export const wake = defineCheck({
  name: "wake",
  kinds: ["turn"],
  always: true,
  measurements: {
    "wake.late": {
      title: "Waking on time",
      causes: ["a wake-up timer that is not set", "a faulty low-power oscillator"],
      ...awaited("s", "from when the `sleep` command's time was up, to the node's first packet", "turn"),
    },
  },
  start({ bench, latencyS }) {
    const latest = new Map<string, number>();
    const wokeAtS = new Map<string, number>();
    let order: { atS: number; dueS: number } | undefined;
    return {
      event(event) {
        if (event.type !== "command" || event.name !== "sleep" || event.args.for === undefined) return;
        order ??= { atS: event.t, dueS: event.t + parseQuantity(event.args.for, "s") };
      },
      record(record, t) {
        if (!order || !isKind(record, turn)) return;
        const { node } = record;
        const hasSlept = t - (latest.get(node) ?? order.atS) > SLEPT_SHARE * (order.dueS - order.atS);
        if (hasSlept && !wokeAtS.has(node)) wokeAtS.set(node, t);
        latest.set(node, t);
      },
      measure(node) {
        if (!order) return [];
        const name = "wake.late";
        const { dueS } = order;
        const wokeS = wokeAtS.get(node);
        if (wokeS !== undefined) {
          const value = wokeS - dueS;
          return [{ name, value, n: 1, convergence: 0, interval: () => [value - latencyS, value] }];
        }
        if ((latest.get(node) ?? order.atS) > dueS) return [missing(name, "board", "the board never went silent")];
        return [unended(name, { earliest: dueS, latest: dueS }, bench.now, latencyS, "packet")];
      },
    };
  },
});
