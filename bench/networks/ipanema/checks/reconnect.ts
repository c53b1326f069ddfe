import { type Estimate, missing } from "../../../checks/check.ts";
import { defineStoredCheck, delay, type Moment, momentOf, unended } from "../../../checks/kit/index.ts";
import { packet } from "../../../core/kinds.ts";

const NAME = "reconnect.time";
/** A link that was silent for less than this was not cut. */
const CUT_S = 2;

/** How long a board takes to send data again, once the attenuator that cut it off is turned down. */
export const reconnect = defineStoredCheck({
  name: "reconnect",
  kinds: ["packet"],
  always: true,
  measurements: {
    [NAME]: {
      title: "Time to reconnect",
      causes: ["firmware that does not register again once it is lost", "a deaf receiver"],
      unit: "s",
      meaning: "end of an outage to the next packet",
      needs: ["packet"],
      vulnerable: true,
      silence: "awaited",
    },
  },
  start({ bench, keep, latencyS }) {
    const arrivals = keep(packet, (_, t) => t);
    const returns = new Map<string, Moment>();
    return {
      event(event) {
        if (event.type !== "attenuation") return;
        for (const node of event.nodes) if (bench.riseDb(event, node) < 0) returns.set(node, momentOf(event));
      },
      measure(node): Estimate[] {
        const [back, times] = [returns.get(node), arrivals.of(node)];
        if (!back) return [missing(NAME, "data", "the test did not turn the attenuation down")];
        const heardAt = times.find((t) => t > back.earliest);
        if (heardAt === undefined) return [unended(NAME, back, bench.now, latencyS, "packet")];
        const wasCut = !times.some((t) => t <= back.earliest && t >= back.earliest - CUT_S);
        const doubt = wasCut ? undefined : "the attenuator did not cut the link. Does the signal leak round it?";
        return [{ ...delay(NAME, back, heardAt, latencyS), doubt }];
      },
    };
  },
});
