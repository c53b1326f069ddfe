import { relay, turn } from "../../core/kinds/textile.ts";
import { isKind } from "../../core/records.ts";
import { defineCheck, type Estimate, missing } from "../check.ts";
import { delay, type Moment, spoilable, unended } from "./common.ts";

/** How long it takes the base to learn that a node is lying down, from its last `motion` before the recording. */
export const alarm = defineCheck({
  name: "alarm",
  kinds: ["turn", "relay"],
  always: true,
  measurements: {
    "alarm.delay": spoilable("s", "lying down to the base's first word of it, by any way", "turn", "class"),
    "alarm.forward_delay": spoilable("s", "another node's own alarm to this node's copy of one", "turn", "class"),
  },
  start({ bench, latencyS }) {
    const falls = new Map<string, { at: Moment; wasLying: boolean; toldAtS?: number }>();
    const isLying = new Map<string, boolean>();
    /** When each node's own packet first said so, and when each first forwarded another's. */
    const raisedAtS = new Map<string, number>();
    const forwardedAtS = new Map<string, number>();
    let hasBegun = false;

    const own = (node: string): Estimate[] => {
      const name = "alarm.delay";
      const fall = falls.get(node);
      if (!fall || !isLying.has(node)) return [];
      if (fall.wasLying) return [missing(name, "board", "it reported lying down before it was laid down")];
      if (fall.toldAtS === undefined) return [unended(name, fall.at, bench.now, latencyS, "alarm")];
      return [delay(name, fall.at, fall.toldAtS, latencyS)];
    };

    const forwarded = (node: string): Estimate[] => {
      const name = "alarm.forward_delay";
      const firstS = Math.min(...[...raisedAtS].flatMap(([other, t]) => (other === node ? [] : [t])));
      if (!Number.isFinite(firstS) || !isLying.has(node)) return [];
      const raised = { earliest: firstS - latencyS, latest: firstS };
      const copyS = forwardedAtS.get(node);
      if (copyS === undefined) return [unended(name, raised, bench.now, latencyS, "forwarded alarm")];
      return [delay(name, raised, Math.max(copyS, firstS), latencyS)];
    };

    return {
      event(event) {
        hasBegun ||= event.type === "start";
        if (event.type !== "stimulus" || event.name !== "motion" || hasBegun) return;
        const at = { earliest: event.from, latest: event.t };
        for (const node of event.nodes) falls.set(node, { at, wasLying: isLying.get(node) === true });
        raisedAtS.clear();
        forwardedAtS.clear();
      },
      record(record, t) {
        const isCopy = isKind(record, relay);
        if (isCopy ? record.carried === 0 : !isKind(record, turn)) return;
        const fall = falls.get(record.node);
        isLying.set(record.node, record.class === "lying");
        if (record.class !== "lying" || !fall) return;
        fall.toldAtS ??= t;
        const [firsts, node] = isCopy ? [forwardedAtS, record.via] : [raisedAtS, record.node];
        if (!firsts.has(node)) firsts.set(node, t);
      },
      measure: (node) => [...own(node), ...forwarded(node)],
    };
  },
});
