import type { Estimate } from "../../../checks/check.ts";
import { defineStoredCheck, excusing, PerNode } from "../../../checks/kit/index.ts";
import { sum } from "../../../core/collections.ts";
import { isKind, wrapped } from "../../../core/records.ts";
import { relay, turn } from "../kinds.ts";
import { SLOT_S, spoilable } from "./common.ts";

/** A hole this far behind the latest packet is final, and a fall of the counter by more is a restart. */
const REACH_PACKETS = 8;
/** A silence this many cycles long loses nothing: a packet waits for its slot, and its copy for a neighbour's. */
const GRACE_CYCLES = 2;

/** One node's packets through one recording, by whichever way they came. */
interface Stream {
  top: number;
  readonly holes: Set<number>;
  lastAtS: number;
}

interface Tally {
  direct: number;
  rescued: number;
  missing: number;
  delayS: number;
  /** This field and those below count what the node did as a forwarder. */
  recovered: number;
  reported: number;
  omitted: number;
}

const count = (meaning: string) => spoilable("", meaning, "turn");

/** Whether every packet's samples reach the base, directly or in another node's packet. */
export const forwarding = defineStoredCheck({
  name: "forwarding",
  kinds: ["turn", "relay"],
  general: true,
  measurements: {
    "forwarding.sent": {
      title: "Packets sent",
      causes: ["firmware that skips slots"],
      ...count("packets that the node sent"),
    },
    "forwarding.direct": {
      title: "Packets heard directly",
      causes: ["a damaged antenna or feed line", "a weak transmitter"],
      ...count("the node's packets that the base heard itself"),
    },
    "forwarding.missing": {
      title: "Packets lost for good",
      causes: ["a transmitter too weak for its neighbours", "firmware that skips slots"],
      ...count("the node's packets whose samples never reached the base"),
    },
    "forwarding.delay": {
      title: "Delay of forwarded packets",
      causes: ["a poor link to its neighbours", "neighbours that forward late"],
      ...spoilable("s", "the longest from a packet to its first forwarded copy", "relay", "age"),
    },
    "forwarding.recovered": {
      title: "Packets recovered for others",
      causes: ["firmware that does not forward", "a receiver that hears poorly"],
      ...count("packets of others that the base first had from this node"),
    },
    "forwarding.omitted": {
      title: "Packets not forwarded",
      causes: ["firmware that does not forward", "a buffer that is too small"],
      unit: "",
      meaning: "packets of others that it heard and did not forward",
      needs: ["turn"],
      disturbs: true,
    },
  },
  start({ bench, boards, damaged, live, latencyS }) {
    const tallies = new PerNode(
      (): Tally => ({ direct: 0, rescued: 0, missing: 0, delayS: 0, recovered: 0, reported: 0, omitted: 0 }),
    );
    const streams = new Map<string, Stream>();
    /** Packets that were due in recordings in which the node came by no way at all. */
    const unheard = new Map<string, number>();
    let [fromS, cycleS] = [Number.NaN, SLOT_S];

    /** Packets that were due in a silence at either end of a recording, or at a restart. */
    const dueIn = (silenceS: number): number =>
      live ? Math.max(0, Math.floor((silenceS - latencyS) / cycleS) - GRACE_CYCLES) : 0;

    /** Returns whether this is the first copy. */
    const arrive = (node: string, seq: number, period: number | undefined, t: number): boolean => {
      const tally = tallies.of(node);
      const stream = streams.get(node);
      const step = stream ? wrapped(seq - stream.top, period) : 0;
      if (!stream || step < -REACH_PACKETS) {
        tally.missing += dueIn(t - (stream?.lastAtS ?? fromS) - cycleS);
        streams.set(node, { top: seq, holes: new Set(), lastAtS: t });
        return true;
      }
      if (step <= 0) {
        const fills = stream.holes.delete(stream.top + step);
        tally.missing -= Number(fills);
        return fills;
      }
      tally.missing += step - 1;
      for (let back = 1; back < Math.min(step, REACH_PACKETS + 1); back++) stream.holes.add(stream.top + step - back);
      stream.top += step;
      stream.lastAtS = t;
      return true;
    };

    return {
      event(event) {
        if (event.type === "start") fromS = event.t;
        if (event.type !== "stop") return;
        for (const [node, { lastAtS }] of streams) tallies.of(node).missing += dueIn(event.until - lastAtS);
        for (const { node } of boards) {
          if (streams.has(node) || !bench.powered(node)) continue;
          unheard.set(node, (unheard.get(node) ?? 0) + dueIn(event.until - fromS - cycleS));
        }
        streams.clear();
      },
      record(record, t) {
        if (isKind(record, turn)) {
          cycleS = record.highest * SLOT_S;
          if (arrive(record.node, record.seq, record.layout.wrap.seq, t)) tallies.of(record.node).direct++;
        }
        if (!isKind(record, relay)) return;
        const forwarder = tallies.of(record.via);
        forwarder.reported++;
        if (record.carried === 0) forwarder.omitted++;
        // In the first cycle, the base may have heard the original just before the recording began.
        const isEarly = live ? t - fromS < cycleS + latencyS : !streams.has(record.node) && forwarder.direct <= 1;
        if (record.carried === 0 || isEarly || !arrive(record.node, record.seq, record.layout.wrap.seq, t)) return;
        const origin = tallies.of(record.node);
        forwarder.recovered++;
        origin.rescued++;
        origin.delayS = Math.max(origin.delayS, record.age ?? 0);
      },
      measure(node) {
        const tally = tallies.get(node);
        if (!tally) return [];
        const { direct, rescued, delayS, recovered, reported, omitted } = tally;
        const missing = tally.missing + (unheard.get(node) ?? 0);
        const isUntried = sum([...tallies.values()].map((one) => one.rescued + one.missing)) === 0;
        const estimates: Estimate[] = [
          { name: "forwarding.sent", value: direct + rescued + missing },
          { name: "forwarding.direct", value: direct },
          {
            name: "forwarding.missing",
            value: missing,
            interval: excusing(missing, damaged()),
            doubt: isUntried ? "no packet was lost, so nothing had to be forwarded" : undefined,
          },
          { name: "forwarding.delay", value: delayS, n: rescued },
          { name: "forwarding.recovered", value: recovered },
        ];
        return reported > 0 ? [...estimates, { name: "forwarding.omitted", value: omitted, n: reported }] : estimates;
      },
    };
  },
});
