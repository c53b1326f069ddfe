import * as z from "zod";
import { type Estimate, missing } from "../../../checks/check.ts";
import {
  defineStoredCheck,
  delay,
  largest,
  type Moment,
  momentOf,
  stepsOf,
  unended,
} from "../../../checks/kit/index.ts";
import { accel } from "../../../core/kinds.ts";
import { isKind } from "../../../core/records.ts";
import { around } from "../../../stats/interval.ts";
import { flashStatus, relay, turn } from "../kinds.ts";
import { awaited } from "./common.ts";
import { BaseCuts } from "./cuts.ts";
import { fallOf } from "./fall.ts";

/** A node that was busy for less than this could keep an alarm waiting throughout, and still seem quick. */
const BUSY_S = 4;
const NOT_LAID_DOWN = "the node's samples never showed it lying down";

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
  kinds: ["turn", "relay", "accel", "flash_status"],
  always: true,
  /** With `out_of_range`, `alarm.delay` passes only if the base could not hear the node. */
  settings: { out_of_range: z.boolean().default(false) },
  measurements: {
    "alarm.delay": {
      title: "Time to raise an alarm",
      causes: ["a faulty or wrongly mounted accelerometer", "a wrong lying threshold or window"],
      ...awaited("s", "lying down to the base's first word of it, by any way", "turn", "class"),
    },
    "alarm.forward_delay": {
      title: "Time to forward an alarm",
      causes: ["firmware that drops its neighbours' alarms"],
      ...awaited("s", "another node's own alarm to this node's copy of one", "turn", "class"),
    },
    "alarm.relay_delay": {
      title: "Time to relay an alarm alone",
      causes: ["firmware that drops its neighbours' alarms", "a receiver that hears poorly"],
      ...awaited("s", "the fall of a node that the base cannot hear, to this node's word of it", "turn", "class"),
    },
    "alarm.longest_wait": {
      title: "Wait of an alarm behind other traffic",
      causes: ["firmware that gives alarms no priority"],
      ...awaited("s", "the longest that it forwarded no alarm, while it was sending its log", "flash_status"),
    },
  },
  start(context) {
    const { bench, keep, latencyS, settings, timeline } = context;
    const cuts = new BaseCuts(context);
    const samples = keep(accel, (record, t) => ({ record, t }));
    const pagesAtS = keep(flashStatus, (_, t) => t);
    const falls = new Map<string, Moment>();
    const words: Word[] = [];

    /** An alarm can come before the fixture or the operator has answered, so it counts from the request. */
    const isAlarm = ({ node, isLying, t }: Word): boolean =>
      isLying && t > (falls.get(node)?.earliest ?? Number.POSITIVE_INFINITY);

    /** The alarms of the other nodes that the base had from those nodes themselves. */
    const raisedByOthers = (node: string): Word[] =>
      words.filter((word) => isAlarm(word) && word.via === undefined && word.node !== node);

    /** From one node's fall to the first word of it among these. */
    const sinceFall = (name: string, node: string, said: readonly Word[]): Estimate[] => {
      const asked = falls.get(node);
      if (!asked) return [];
      const fall = fallOf(node, asked, samples, latencyS);
      const told = said.find(isAlarm);
      const { earliest, latest } = fall ?? asked;
      if (told) return [delay(name, { earliest: Math.min(earliest, told.t), latest }, told.t, latencyS)];
      return [fall ? unended(name, fall, bench.now, latencyS, "alarm") : missing(name, "data", NOT_LAID_DOWN)];
    };

    const own = (node: string): Estimate[] => {
      const name = "alarm.delay";
      const asked = falls.get(node);
      const said = words.filter((word) => word.node === node);
      if (!asked || said.length === 0) return [];
      if (said.findLast(({ t }) => t <= asked.earliest)?.isLying)
        return [missing(name, "board", "it reported lying down before it was laid down")];
      const doubt = settings.out_of_range ? cuts.doubt([node]) : undefined;
      return sinceFall(name, node, said).map((estimate) => ({ ...estimate, doubt }));
    };

    /** The quickest of the others' alarms, so that a neighbour which raises none is not held against this node. */
    const relayed = (node: string): Estimate[] => {
      const name = "alarm.relay_delay";
      const others = cuts.others(node);
      const leak = cuts.doubt(others);
      if (leak) return [missing(name, "data", leak)];
      const rank = ({ value, interval }: Estimate): number => value ?? (interval ? Number.MAX_VALUE : Infinity);
      return others
        .flatMap((other) =>
          sinceFall(
            name,
            other,
            words.filter((word) => word.node === other && word.via === node),
          ),
        )
        .sort((a, b) => rank(a) - rank(b) || 0)
        .slice(0, 1);
    };

    const whileBusy = (node: string): Estimate[] => {
      const name = "alarm.longest_wait";
      const raised = raisedByOthers(node);
      const pages = pagesAtS.of(node);
      const fromS = Math.max(raised[0]?.t ?? Infinity, pages[0] ?? Infinity);
      const toS = Math.min(raised.at(-1)?.t ?? 0, pages.at(-1) ?? 0);
      if (!(toS - fromS >= BUSY_S))
        return [missing(name, "data", `the node must send its log for ${BUSY_S} s while another is lying down`)];
      const copies = words.filter((word) => isAlarm(word) && word.via === node && word.t > fromS && word.t < toS);
      const value = largest(stepsOf([fromS, ...copies.map(({ t }) => t), toS]));
      return [{ name, value, n: copies.length, convergence: 0, interval: () => around(value, latencyS) }];
    };

    const forwarded = (node: string): Estimate[] => {
      const name = "alarm.forward_delay";
      const [first] = raisedByOthers(node);
      if (!first || !words.some((word) => word.node === node)) return [];
      const raised = { earliest: first.t - latencyS, latest: first.t };
      const copy = words.find((word) => isAlarm(word) && word.via === node);
      if (!copy) return [unended(name, raised, bench.now, latencyS, "forwarded alarm")];
      return [delay(name, raised, Math.max(copy.t, first.t), latencyS)];
    };

    return {
      event(event) {
        cuts.event(event);
        if (event.type !== "stimulus" || event.name !== "motion" || timeline.hasStarted) return;
        for (const node of event.nodes) falls.set(node, momentOf(event));
      },
      record(record, t) {
        const isCopy = isKind(record, relay);
        if (isCopy ? record.carried === 0 : !isKind(record, turn)) return;
        words.push({ node: record.node, via: isCopy ? record.via : undefined, isLying: record.class === "lying", t });
      },
      measure: (node) => [...own(node), ...forwarded(node), ...relayed(node), ...whileBusy(node)],
    };
  },
});
