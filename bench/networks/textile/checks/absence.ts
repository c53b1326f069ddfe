/** A node that leaves the air and comes back: cut off by an attenuator, or asleep. */

import { defineCheck, missing } from "../../../checks/check.ts";
import { entry } from "../../../core/collections.ts";
import { isKind } from "../../../core/records.ts";
import { parseQuantity } from "../../../core/units.ts";
import { turn } from "../kinds.ts";
import { delay, type Moment, type Sighting, spoilable, stopped, unended } from "./common.ts";

/** A shorter silence is no absence: the node's own time-out is this long. */
const ABSENT_S = 1;

interface Heard extends Sighting {
  readonly softId: number;
}

export const rejoin = defineCheck({
  name: "rejoin",
  kinds: ["turn"],
  always: true,
  measurements: {
    "rejoin.time": spoilable("s", "the end of a cut to the node's first packet", "turn"),
    "rejoin.id_change": spoilable("", "its soft ID after the cut, less the one before", "turn"),
  },
  start({ bench, latencyS }) {
    const packets = new Map<string, Heard[]>();
    const cuts = new Map<string, Moment>();
    let untilS = Number.NaN;
    return {
      event(event) {
        if (event.type === "stop") untilS = event.until;
        if (event.type !== "attenuation" || event.cuts !== "all") return;
        for (const node of event.nodes) cuts.set(node, { earliest: event.from, latest: event.t });
      },
      record(record, t) {
        if (!isKind(record, turn)) return;
        entry(packets, record.node, (): Heard[] => []).push({ t, softId: record.soft_id, highest: record.highest });
      },
      measure(node) {
        const [restored, heard = []] = [cuts.get(node), packets.get(node)];
        // A node can be back before the attenuator has read back, or the operator has answered.
        const before = restored && heard.findLast(({ t }) => t <= restored.earliest);
        if (!restored || !before) return [];
        if (restored.earliest - before.t < ABSENT_S) {
          const why = "the attenuator did not cut the board off";
          return [missing("rejoin.time", "data", why), missing("rejoin.id_change", "data", why)];
        }
        const back = heard.find(({ t }) => t > restored.earliest);
        if (!back) return [unended("rejoin.time", restored, bench.now, latencyS, "packet")];
        const last = heard.at(-1) as Heard;
        return [
          { ...delay("rejoin.time", restored, back.t, latencyS), doubt: stopped(last, untilS, latencyS) },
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
    "wake.late": spoilable("s", "from when the `sleep` command's time was up, to the node's first packet", "turn"),
  },
  start({ bench, latencyS }) {
    const latest = new Map<string, Sighting>();
    const wokeAtS = new Map<string, number>();
    let order: { atS: number; dueS: number } | undefined;
    return {
      event(event) {
        if (event.type !== "command" || event.name !== "sleep" || event.args.for === undefined) return;
        order ??= { atS: event.t, dueS: event.t + parseQuantity(event.args.for, "s") };
      },
      record(record, t) {
        if (!order || !isKind(record, turn)) return;
        const { node, highest } = record;
        // Lost packets make short silences too, so it takes half of the time that was asked for.
        const hasSlept = t - (latest.get(node)?.t ?? order.atS) > (order.dueS - order.atS) / 2;
        if (hasSlept && !wokeAtS.has(node)) wokeAtS.set(node, t);
        latest.set(node, { t, highest });
      },
      measure(node) {
        if (!order) return [];
        const name = "wake.late";
        const { dueS } = order;
        const wokeS = wokeAtS.get(node);
        if (wokeS !== undefined) {
          const value = wokeS - dueS;
          const doubt = stopped(latest.get(node) as Sighting, bench.now, latencyS);
          return [{ name, value, n: 1, convergence: 0, doubt, interval: () => [value - latencyS, value] }];
        }
        if ((latest.get(node)?.t ?? order.atS) > dueS) return [missing(name, "board", "the board never went silent")];
        return [unended(name, { earliest: dueS, latest: dueS }, bench.now, latencyS, "packet")];
      },
    };
  },
});
