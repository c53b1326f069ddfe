import { type Estimate, missing } from "../../../checks/check.ts";
import { defineStoredCheck, delay, type Moment, momentOf, unended } from "../../../checks/kit/index.ts";
import { isKind } from "../../../core/records.ts";
import { relay, turn } from "../kinds.ts";
import { awaited } from "./common.ts";

/** A node's class as it reached the base: in its own packet, or `via` another's. */
interface Word {
  readonly node: string;
  readonly via: string | undefined;
  readonly isLying: boolean;
  readonly t: number;
}

/** How long it takes the base to learn that a node is lying down, from its last `motion` before the recording. */
export const alarm = defineStoredCheck({
  name: "alarm",
  kinds: ["turn", "relay"],
  always: true,
  measurements: {
    "alarm.delay": awaited("s", "lying down to the base's first word of it, by any way", "turn", "class"),
    "alarm.forward_delay": awaited("s", "another node's own alarm to this node's copy of one", "turn", "class"),
  },
  start({ bench, latencyS, timeline }) {
    const falls = new Map<string, Moment>();
    const words: Word[] = [];

    /** An alarm can come before the fixture or the operator has answered, so it counts from the request. */
    const isAlarm = ({ node, isLying, t }: Word): boolean =>
      isLying && t > (falls.get(node)?.earliest ?? Number.POSITIVE_INFINITY);

    const own = (node: string): Estimate[] => {
      const name = "alarm.delay";
      const fall = falls.get(node);
      const said = words.filter((word) => word.node === node);
      if (!fall || said.length === 0) return [];
      if (said.findLast(({ t }) => t <= fall.earliest)?.isLying)
        return [missing(name, "board", "it reported lying down before it was laid down")];
      const told = said.find(isAlarm);
      return [told ? delay(name, fall, told.t, latencyS) : unended(name, fall, bench.now, latencyS, "alarm")];
    };

    const forwarded = (node: string): Estimate[] => {
      const name = "alarm.forward_delay";
      const first = words.find((word) => isAlarm(word) && word.via === undefined && word.node !== node);
      if (!first || !words.some((word) => word.node === node)) return [];
      const raised = { earliest: first.t - latencyS, latest: first.t };
      const copy = words.find((word) => isAlarm(word) && word.via === node);
      if (!copy) return [unended(name, raised, bench.now, latencyS, "forwarded alarm")];
      return [delay(name, raised, Math.max(copy.t, first.t), latencyS)];
    };

    return {
      event(event) {
        if (event.type !== "stimulus" || event.name !== "motion" || timeline.hasStarted) return;
        for (const node of event.nodes) falls.set(node, momentOf(event));
      },
      record(record, t) {
        const isCopy = isKind(record, relay);
        if (isCopy ? record.carried === 0 : !isKind(record, turn)) return;
        words.push({ node: record.node, via: isCopy ? record.via : undefined, isLying: record.class === "lying", t });
      },
      measure: (node) => [...own(node), ...forwarded(node)],
    };
  },
});
