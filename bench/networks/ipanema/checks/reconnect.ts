import { defineCheck, type Estimate, missing } from "../../../checks/check.ts";
import { Presence } from "../../../checks/presence.ts";
import { entry } from "../../../core/collections.ts";

const NAME = "reconnect.time";
/** A link that was silent for less than this was not cut. */
const CUT_S = 2;

interface Return {
  /** The attenuation came down between these two times. */
  readonly earliest: number;
  readonly latest: number;
}

/** How long a board takes to send data again, once the attenuator that cut it off is turned down. */
export const reconnect = defineCheck({
  name: "reconnect",
  kinds: ["packet"],
  always: true,
  measurements: {
    [NAME]: { unit: "s", meaning: "end of an outage to the next packet", needs: ["packet"], vulnerable: true },
  },
  start({ bench, latencyS }) {
    const arrivals = new Map<string, number[]>();
    const returns = new Map<string, Return>();
    let presence = new Presence();
    return {
      event(event) {
        presence.event(event);
        if (event.type !== "attenuation") return;
        for (const node of event.nodes) {
          if (event.db + event.lossDb >= bench.attenuationDb(node)) continue;
          returns.set(node, { earliest: event.from, latest: event.t });
          // Silence while it was cut off is not held against a board.
          presence = new Presence();
        }
      },
      record(record, t) {
        entry(arrivals, record.node, (): number[] => []).push(t);
        presence.record(record, t);
      },
      measure(node): Estimate[] {
        const [back, times = []] = [returns.get(node), arrivals.get(node)];
        if (!back) return [missing(NAME, "data", "the test did not turn the attenuation down")];
        // A board can be back before the attenuator has read back, or the operator has answered.
        const heardAt = times.find((t) => t > back.earliest);
        const soonestS = Math.max(0, (heardAt ?? bench.now) - latencyS - back.latest);
        if (heardAt === undefined) {
          const note = `no packet in ${(bench.now - back.latest).toFixed(1)} s`;
          return [{ name: NAME, value: null, note, interval: () => [soonestS, Number.POSITIVE_INFINITY] }];
        }
        const value = heardAt - back.earliest;
        const wasCut = !times.some((t) => t <= back.earliest && t >= back.earliest - CUT_S);
        const doubt = wasCut
          ? presence.doubt(node)
          : "the attenuator did not cut the link. Does the signal leak round it?";
        return [{ name: NAME, value, n: 1, convergence: 0, doubt, interval: () => [soonestS, value] }];
      },
    };
  },
});
