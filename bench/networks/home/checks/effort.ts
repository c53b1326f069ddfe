import * as z from "zod";
import { type Estimate, missing } from "../../../checks/check.ts";
import { defineStoredCheck, pairs } from "../../../checks/kit/index.ts";
import { text } from "../../../core/schema.ts";
import { fitMean, type Mean } from "../../../stats/fit.ts";
import { AEE_WINDOW_S } from "./aee-reference.ts";
import type { EventLog } from "./log.ts";
import { recoverBeats } from "./recover.ts";
import { sessionPlot } from "./session-plot.ts";
import { NO_EVENT, type Stream, Streams } from "./streams.ts";

const NAME = "effort.rise";
const SIGNALS = { aee: "AEE", beat: "heart rate" };
/** A sensor that reports nothing in an activity this long is to blame for that. */
const TELLING_PHASE_S = 4 * AEE_WINDOW_S;
/** The high-pass filter takes this long to forget the posture before, so this much of a phase is left out. */
const SETTLING_S = 5 * AEE_WINDOW_S;
/** The end of a phase that counts even if the filter is still settling. */
const KEPT_S = 7 * AEE_WINDOW_S;

interface Phase {
  readonly label: string;
  readonly fromS: number;
  readonly toS: number;
}

/** AEE over the windows that lie inside the phase, or heart rate over its second half, when a heart has caught up. */
function levelIn({ fromS, toS }: Phase, kind: Stream["kind"], log: EventLog): Mean {
  const settledS = Math.max(fromS + AEE_WINDOW_S, Math.min(fromS + SETTLING_S, toS - KEPT_S));
  if (kind === "aee") return fitMean(log.between(settledS, toS).map(({ value }) => value));
  return fitMean(recoverBeats(log.between((fromS + toS) / 2, toS)).flatMap(({ rr }) => (rr ? 60 / rr : [])));
}

/** A rise is a share of the higher level, because AEE at rest is close to nothing. */
function risePercent(easy: number, hard: number): number {
  const [low, high] = [Math.max(0, easy), Math.max(0, hard)];
  if (low === high) return 0;
  return high > low ? 100 * (1 - low / high) : -100 * (1 - high / low);
}

/** Whether a sensor follows a series of activities. Each is a `record` step with a `label`. */
export const effort = defineStoredCheck({
  name: "effort",
  kinds: ["aee", "beat"],
  always: true,
  measurements: {
    [NAME]: {
      title: "Rise with effort",
      causes: ["a stuck sensor", "activities that differed too little"],
      unit: "%",
      meaning: "how far AEE or heart rate is higher in the harder of two successive activities",
    },
  },
  settings: {
    /** Labels, from the least effort to the most. Any other activity is only plotted. */
    order: z
      .array(text)
      .min(2, "name two activities or more")
      .default(["sitting", "slow-walk", "fast-walk", "slow-run"]),
  },
  start(context) {
    const { order } = context.settings;
    const streams = new Streams(context);
    const phases = (): Phase[] =>
      context.timeline.recordings.map(({ label = "", fromS, toS = fromS }) => ({ label, fromS, toS }));

    const rise = (node: string, kind: Stream["kind"], [from, to]: [Phase, Phase]): Estimate => {
      const part = `${SIGNALS[kind]}, ${from.label} to ${to.label}`;
      const ranked = order.indexOf(from.label) < order.indexOf(to.label) ? [from, to] : [to, from];
      const [easy, hard] = ranked.map((phase) => levelIn(phase, kind, streams[kind].of(node))) as [Mean, Mean];
      const silent = ranked.find((_, index) => [easy, hard][index]?.n === 0);
      if (silent) {
        const blame = silent.toS - silent.fromS >= TELLING_PHASE_S ? "board" : "data";
        return { ...missing(NAME, blame, `no ${SIGNALS[kind]} came for "${silent.label}"`), part };
      }
      return {
        name: NAME,
        part,
        value: risePercent(easy.mean, hard.mean),
        n: Math.min(easy.n, hard.n),
        interval(rule) {
          const [[easyLow, easyHigh], [hardLow, hardHigh]] = [easy.interval(rule), hard.interval(rule)];
          return [risePercent(easyHigh, hardLow), risePercent(easyLow, hardHigh)];
        },
      };
    };

    return {
      measure(node) {
        const changes = pairs(phases().filter(({ label }) => order.includes(label))).filter(
          ([a, b]) => a.label !== b.label,
        );
        if (changes.length === 0)
          return [missing(NAME, "data", `two recordings need labels from: ${order.join(", ")}`)];
        const kinds = streams.kindsOf(node);
        if (kinds.length === 0) return [missing(NAME, "board", NO_EVENT)];
        return kinds.flatMap((kind) => changes.map((change) => rise(node, kind, change)));
      },
      overview: () => sessionPlot(streams, context),
    };
  },
});
