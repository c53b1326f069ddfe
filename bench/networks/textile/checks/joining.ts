import { defineCheck, type Estimate } from "../../../checks/check.ts";
import { delay, Lists, type Moment, unended } from "../../../checks/kit/index.ts";
import { join } from "../../../core/kinds.ts";
import { isKind } from "../../../core/records.ts";
import { duration } from "../../../core/schema.ts";
import { turn } from "../kinds.ts";
import { awaited } from "./common.ts";

interface Joined {
  readonly t: number;
  readonly step: number;
  readonly isFirst: boolean;
}

interface Attempt {
  readonly power: Moment;
  watchedUntilS?: number;
  joined?: Joined | undefined;
}

/** Nodes that are switched on one after another. A node that is switched on twice is judged by its worse time. */
export const joining = defineCheck({
  name: "joining",
  kinds: ["join", "turn"],
  always: true,
  settings: { timeout: duration.default(1) },
  measurements: {
    "joining.time": {
      title: "Time to join",
      causes: ["a slow start, such as from a weak supply", "a receiver that hears poorly"],
      ...awaited("s", "power-on to joining a network; the first node is allowed its time-out", "join"),
    },
    "joining.id_step": {
      title: "Soft ID taken",
      causes: ["a receiver that missed the highest node", "firmware that counts the base as a node"],
      ...awaited("", "the soft ID taken, less the highest before it", "join", "soft_id"),
    },
  },
  start({ bench, latencyS, settings }) {
    const attempts = new Lists<Attempt>();
    const announced = new Map<string, number>();
    /** A board can join before its switch, or the operator, has answered. */
    const early = new Lists<Joined>();

    const timeOf = ({ power, joined, watchedUntilS = bench.now }: Attempt): Estimate => {
      if (!joined) return unended("joining.time", power, watchedUntilS, latencyS, "join");
      return delay("joining.time", power, joined.t - (joined.isFirst ? settings.timeout : 0), latencyS);
    };

    return {
      event(event) {
        if (event.type !== "power" || event.on === bench.powered(event.node)) return;
        const last = attempts.of(event.node).at(-1);
        announced.delete(event.node);
        const joined = early.of(event.node).find(({ t }) => t > event.from);
        if (event.on)
          attempts.add(event.node, { power: { earliest: event.from, latest: event.t + event.delayS }, joined });
        else if (last) last.watchedUntilS = event.from;
      },
      record(record, t) {
        const isOn = bench.powered(record.node);
        if (isOn && isKind(record, turn)) announced.set(record.node, record.highest);
        if (!isKind(record, join)) return;
        const softId = record.soft_id ?? Number.NaN;
        const held = [...bench.joined].flatMap(([node, id]) =>
          node !== record.node && id && bench.powered(node) ? id : [],
        );
        // The others may know of a node that the base cannot hear, and may already count this one.
        const highest = Math.max(0, ...held, Math.min(softId - 1, Math.max(...announced.values())));
        const joined = { t, step: softId - highest, isFirst: held.length === 0 };
        const attempt = attempts.of(record.node).at(-1);
        if (!isOn) early.add(record.node, joined);
        else if (attempt) attempt.joined ??= joined;
      },
      measure(node) {
        const own = attempts.of(node);
        const rank = ({ value }: Estimate): number => value ?? Number.MAX_VALUE;
        const times = own.map(timeOf).sort((a, b) => rank(b) - rank(a));
        const steps = own.flatMap(({ joined }) => joined?.step ?? []);
        const step = steps.find((one) => one !== 1) ?? steps[0];
        return [...times.slice(0, 1), ...(step === undefined ? [] : [{ name: "joining.id_step", value: step }])];
      },
    };
  },
});
