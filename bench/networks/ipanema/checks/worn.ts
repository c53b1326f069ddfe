import { sampleCorrelation } from "simple-statistics";
import type { Estimate, MeasurementSpec } from "../../../checks/check.ts";
import { average, defineStoredCheck } from "../../../checks/kit/index.ts";
import { accel, packet } from "../../../core/kinds.ts";
import type { XY } from "../../../core/plot.ts";
import { isKind, type RecordOf, wrapped } from "../../../core/records.ts";
import { text } from "../../../core/schema.ts";
import type { Rule } from "../../../stats/interval.ts";
import { Misses } from "../../../stats/misses.ts";
import { ACTIVE_G, ActivityWindows, OPENING_S } from "./activity-rule.ts";

/** Any two points lie on a line, so a correlation needs this many nodes. */
const FEWEST_NODES = 3;
const PHASES = ["all", "gait"] as const;
type Phase = (typeof PHASES)[number];

interface Link {
  readonly misses: Misses;
  readonly per: number;
  readonly rssi: number;
}

/** One node's packets. A loss counts in the second of the packet that shows it. */
class Traffic {
  readonly #packets: { second: number; lostBefore: number; rssi: number | undefined }[] = [];
  lastSeq: number | undefined;

  add({ seq, rssi, receiver, layout }: RecordOf<typeof packet>, t: number): void {
    if (receiver !== undefined) return;
    const step = this.lastSeq === undefined ? 1 : wrapped(seq - this.lastSeq, layout.wrap.seq);
    if (step === 0) return;
    this.lastSeq = seq;
    this.#packets.push({ second: Math.floor(t), lostBefore: step - 1, rssi });
  }

  over(counts: (second: number) => boolean): Link {
    const misses = new Misses();
    const levels: number[] = [];
    for (const { second, lostBefore, rssi } of this.#packets) {
      if (!counts(second)) continue;
      misses.miss(lostBefore);
      misses.hit();
      if (rssi !== undefined) levels.push(rssi);
    }
    return { misses, per: (100 * misses.missed) / misses.trials, rssi: average(levels) };
  }
}

/**
 * The mean PER over the nodes, with none counted as worse than this one. For the worst node it is the plain mean, so a
 * limit on it holds the network to that mean, and yet no node fails for what a worse neighbour lost.
 */
function cappedMean(own: Link, links: readonly Link[], damaged: number): Omit<Estimate, "name"> {
  const capped = (read: (link: Link) => number): number =>
    average(links.map((link) => Math.min(read(link), read(own))));
  const bound = (rule: Rule, end: 0 | 1): number => capped(({ misses }) => 100 * misses.interval(rule, damaged)[end]);
  return {
    value: capped(({ per }) => per),
    n: own.misses.trials,
    interval: (rule) => [bound(rule, 0), bound(rule, 1)],
  };
}

const byPhase = (title: string, unit: string, meaning: string): MeasurementSpec => ({
  title,
  causes: ["a weak transmitter", "an antenna that the body detunes", "a node worn with its antenna against the skin"],
  unit,
  meaning: `${meaning}, overall and during gait`,
  needs: ["packet", "rssi"],
  vulnerable: true,
  silence: "counted",
});

/** The link at each place on the body. Gait is when the activity rule fires on one node: by default, the thigh's. */
export const worn = defineStoredCheck({
  name: "worn",
  kinds: ["packet", "accel"],
  settings: { gait_from: text.default("thigh") },
  measurements: {
    "worn.per": byPhase("Packets lost when worn", "%", "packets lost between those heard"),
    "worn.rssi": byPhase("Signal when worn", "dBm", "mean signal strength"),
    "worn.mean_per": byPhase("Mean loss over the body", "%", "the mean of worn.per over the nodes"),
    "worn.capped_mean_per": byPhase(
      "Mean loss over the body, up to this node's",
      "%",
      "worn.mean_per, with no node counted as worse than this one",
    ),
    "worn.correlation": byPhase(
      "Correlation of signal and loss",
      "",
      "Pearson's correlation of |RSSI| with PER over the nodes",
    ),
  },
  start({ boards, collect, damaged, settings }) {
    const named = boards.find(({ name, location }) => [name, location].includes(settings.gait_from));
    const walker = named?.node ?? settings.gait_from;
    const windows = new ActivityWindows();
    const nodes = collect(packet, () => new Traffic());

    const table = (phase: Phase): Map<string, Link> => {
      const active = windows.seconds(ACTIVE_G, OPENING_S).filter((second) => second.active);
      const gait = new Set(active.map(({ fromS }) => Math.round(fromS)));
      const counts = (second: number): boolean => phase === "all" || gait.has(second);
      const rows = [...nodes].map(([node, traffic]) => [node, traffic.over(counts)] as const);
      return new Map(rows.filter(([, { rssi }]) => Number.isFinite(rssi)));
    };

    return {
      event(event) {
        if (event.type === "start") for (const traffic of nodes.values()) traffic.lastSeq = undefined;
      },
      record(record, t) {
        if (isKind(record, accel) && record.node === walker) windows.add(record, t);
      },
      measure: (node) =>
        PHASES.flatMap((part): Estimate[] => {
          const rows = table(part);
          const own = rows.get(node);
          if (!own) return [];
          const pers = [...rows.values()].map(({ per }) => per);
          const levels = [...rows.values()].map(({ rssi }) => Math.abs(rssi));
          const correlation = rows.size >= FEWEST_NODES ? sampleCorrelation(levels, pers) : Number.NaN;
          return [
            { name: "worn.per", part, value: own.per, n: own.misses.trials },
            { name: "worn.rssi", part, value: own.rssi, n: own.misses.trials },
            { name: "worn.mean_per", part, value: average(pers), n: rows.size },
            { name: "worn.capped_mean_per", part, ...cappedMean(own, [...rows.values()], damaged()) },
            { name: "worn.correlation", part, value: correlation, n: rows.size },
          ].filter(({ value }) => Number.isFinite(value));
        }),
      overview() {
        const series = PHASES.map((name) => {
          const points = [...table(name).values()].map(({ rssi, per }): XY => [rssi, per]);
          return { name, style: "dots" as const, points };
        }).filter(({ points }) => points.length > 1);
        const axes = {
          x: { name: "mean RSSI", unit: "dBm" },
          y: { name: "PER", unit: "%", limits: [{ of: "link.per" }] },
        };
        return series.length > 0 ? [{ type: "xy", title: "PER against RSSI, by location", ...axes, series }] : [];
      },
    };
  },
});
