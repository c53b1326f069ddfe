import { join } from "../core/kinds.ts";
import { isKind } from "../core/records.ts";
import { defineCheck, type Estimate, missing } from "./check.ts";
import { boardName } from "./kit/nodes.ts";

/** A board that is still heard this long after its power was cut has another supply. */
const RUN_DOWN_S = 0.3;

interface Join {
  readonly t: number;
  readonly softId: number | undefined;
  readonly duplicates: number;
  /** The air time of the packets that reached the host with it. More than the latency means that it was held up. */
  backlogS: number;
}

/** The supply came up between these two times. */
interface PowerOn {
  readonly earliest: number;
  readonly latest: number;
}

export const enumeration = defineCheck({
  name: "enumeration",
  kinds: ["join", "packet"],
  always: true,
  general: true,
  measurements: {
    "enumeration.time": {
      title: "Time to join",
      causes: ["no power or no firmware", "an oscillator that is slow to start", "a bad antenna or radio"],
      unit: "s",
      meaning: "power-on to the first join",
      needs: ["join"],
      vulnerable: true,
      silence: "awaited",
    },
    "enumeration.soft_id": {
      title: "Network ID taken",
      causes: ["an ID kept from an earlier network", "a board that does not hear its neighbours"],
      unit: "",
      meaning: "the network ID that the board took",
      needs: ["join", "soft_id"],
      vulnerable: true,
      silence: "awaited",
    },
    "enumeration.duplicates": {
      title: "Boards with the same network ID",
      causes: ["a board that does not hear its neighbours", "an ID fixed in the firmware"],
      unit: "",
      meaning: "other boards that already held the ID that this board took",
      needs: ["join", "soft_id"],
      disturbs: true,
      silence: "awaited",
    },
  },
  start({ bench, boards, latencyS, live }) {
    const poweredOn = new Map<string, PowerOn>();
    const joins = new Map<string, Join>();
    const switchedOffAtS = new Map<string, number>();
    /** The nodes that were heard while they were off, and whether they went on being heard afterwards. */
    const neverOff = new Map<string, boolean>();
    let watchedUntil = Number.NEGATIVE_INFINITY;

    const time = (node: string): Estimate => {
      const name = "enumeration.time";
      const [power, joined] = [poweredOn.get(node), joins.get(node)];
      if (!power) return missing(name, "data", "the board was not switched from off to on in this test");
      if (joined) {
        const value = joined.t - power.earliest;
        const low = Math.max(0, joined.t - Math.max(latencyS, joined.backlogS) - power.latest);
        return { name, value, n: 1, convergence: 0, interval: () => [low, value] };
      }
      if (neverOff.get(node))
        return missing(
          name,
          "data",
          "the board went on sending while it was switched off: check its relay, and take out any battery",
        );
      const waitedS = Math.max(0, (bench.recording ? bench.now : watchedUntil) - power.latest);
      const note = `no join in ${waitedS.toFixed(1)} s`;
      return { name, value: null, note, interval: () => [Math.max(0, waitedS - latencyS), Number.POSITIVE_INFINITY] };
    };

    return {
      record(record, t) {
        const joined = joins.get(record.node);
        if (!isKind(record, join)) {
          const {
            node,
            layout: { rateHz },
          } = record;
          if (bench.powered(node)) {
            if (neverOff.has(node) && t - (poweredOn.get(node)?.latest ?? t) > RUN_DOWN_S + latencyS)
              neverOff.set(node, true);
          } else if (t - (switchedOffAtS.get(node) ?? t) > RUN_DOWN_S) neverOff.set(node, false);
          if (joined && rateHz && record.receiver === undefined && t - joined.t <= latencyS)
            joined.backlogS += 1 / rateHz;
          return;
        }
        if (joined) return;
        const softId = record.soft_id;
        const holders = [...bench.joined].filter(([node, held]) => node !== record.node && held === softId);
        joins.set(record.node, { t, softId, duplicates: holders.length, backlogS: 0 });
      },
      event(event) {
        if (event.type === "stop") watchedUntil = event.t;
        if (event.type === "power" && !event.on) switchedOffAtS.set(event.node, event.t);
        if (event.type !== "power" || !event.on || bench.powered(event.node)) return;
        poweredOn.set(event.node, { earliest: event.from, latest: event.t + event.delayS });
        // A quick board can join before its supply has read back.
        if ((joins.get(event.node)?.t ?? 0) < event.from) joins.delete(event.node);
      },
      measure(node) {
        const joined = joins.get(node);
        const estimates = live ? [time(node)] : [];
        if (joined?.softId !== undefined) {
          estimates.push({ name: "enumeration.soft_id", value: joined.softId });
          estimates.push({ name: "enumeration.duplicates", value: joined.duplicates });
        } else if (!joined && !poweredOn.has(node)) {
          for (const name of ["enumeration.soft_id", "enumeration.duplicates"]) {
            estimates.push(missing(name, "data", "the board was not switched from off to on in this test"));
          }
        }
        return estimates;
      },
      overview() {
        const origin = Math.min(...[...poweredOn.values()].map((power) => power.earliest));
        const spans = [...poweredOn].flatMap(([node, power]) => {
          const joined = joins.get(node);
          return joined
            ? [{ name: boardName(boards, node), from: power.earliest - origin, to: joined.t - origin }]
            : [];
        });
        return spans.length > 0
          ? [
              {
                type: "timeline",
                title: "Power-on to join",
                x: { name: "time", unit: "s", limits: [{ of: "enumeration.time" }] },
                spans,
              },
            ]
          : [];
      },
    };
  },
});
