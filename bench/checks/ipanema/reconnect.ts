import { defineCheck, type Estimate, missing } from "../check.ts";

const NAME = "reconnect.time";
/** A link that was silent for less than this was not cut. */
const CUT_S = 2;

interface Return {
  /** The attenuation came down between these two times. */
  readonly earliest: number;
  readonly latest: number;
  readonly wasCut: boolean;
  heardAt?: number;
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
    const lastHeard = new Map<string, number>();
    const returns = new Map<string, Return>();
    return {
      event(event) {
        if (event.type !== "attenuation") return;
        for (const node of event.nodes) {
          if (event.db + event.lossDb >= bench.attenuationDb(node)) continue;
          const wasCut = event.from - (lastHeard.get(node) ?? Number.NEGATIVE_INFINITY) > CUT_S;
          returns.set(node, { earliest: event.from, latest: event.t, wasCut });
        }
      },
      record({ node }, t) {
        const back = returns.get(node);
        if (back) back.heardAt ??= t;
        lastHeard.set(node, t);
      },
      measure(node): Estimate[] {
        const back = returns.get(node);
        if (!back) return [missing(NAME, "data", "the test did not turn the attenuation down")];
        const soonestS = Math.max(0, (back.heardAt ?? bench.now) - latencyS - back.latest);
        if (back.heardAt === undefined) {
          const note = `no packet in ${(bench.now - back.latest).toFixed(1)} s`;
          return [{ name: NAME, value: null, note, interval: () => [soonestS, Number.POSITIVE_INFINITY] }];
        }
        const value = back.heardAt - back.earliest;
        const doubt = back.wasCut ? undefined : "the attenuator did not cut the link. Does the signal leak round it?";
        return [{ name: NAME, value, n: 1, convergence: 0, doubt, interval: () => [soonestS, value] }];
      },
    };
  },
});
