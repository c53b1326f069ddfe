/** A node that leaves the air and comes back: cut off by an attenuator, or asleep. */
import { turn } from "../../core/kinds/textile.ts";
import { isKind } from "../../core/records.ts";
import { parseQuantity } from "../../core/units.ts";
import { defineCheck, missing } from "../check.ts";
import { delay, type Moment, spoilable, unended } from "./common.ts";

/** A shorter silence is no absence: the node's own time-out is this long. */
const ABSENT_S = 1;

interface Heard {
  readonly t: number;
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
    const latest = new Map<string, Heard>();
    const cuts = new Map<string, { restored: Moment; before: Heard | undefined; backAtS?: number }>();
    return {
      event(event) {
        if (event.type !== "attenuation" || event.cuts !== "all") return;
        const restored = { earliest: event.from, latest: event.t };
        for (const node of event.nodes) cuts.set(node, { restored, before: latest.get(node) });
      },
      record(record, t) {
        if (!isKind(record, turn)) return;
        latest.set(record.node, { t, softId: record.soft_id });
        const cut = cuts.get(record.node);
        if (cut) cut.backAtS ??= t;
      },
      measure(node) {
        const { restored, before, backAtS } = cuts.get(node) ?? {};
        if (!restored || !before) return [];
        if (restored.earliest - before.t < ABSENT_S) {
          const why = "the attenuator did not cut the board off";
          return [missing("rejoin.time", "data", why), missing("rejoin.id_change", "data", why)];
        }
        if (backAtS === undefined) return [unended("rejoin.time", restored, bench.now, latencyS, "packet")];
        return [
          delay("rejoin.time", restored, backAtS, latencyS),
          { name: "rejoin.id_change", value: (latest.get(node) as Heard).softId - before.softId },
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
    const heardAtS = new Map<string, number>();
    const wokeAtS = new Map<string, number>();
    let order: { atS: number; dueS: number } | undefined;
    return {
      event(event) {
        if (event.type !== "command" || event.name !== "sleep" || event.args.for === undefined) return;
        order ??= { atS: event.t, dueS: event.t + parseQuantity(event.args.for, "s") };
      },
      record({ node }, t) {
        if (!order || wokeAtS.has(node)) return;
        // Lost packets make short silences too, so it takes half of the time that was asked for.
        if (t - (heardAtS.get(node) ?? order.atS) > (order.dueS - order.atS) / 2) wokeAtS.set(node, t);
        heardAtS.set(node, t);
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
        if ((heardAtS.get(node) ?? order.atS) > dueS) return [missing(name, "board", "the board never went silent")];
        return [unended(name, { earliest: dueS, latest: dueS }, bench.now, latencyS, "packet")];
      },
    };
  },
});
