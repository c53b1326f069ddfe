import { sampleCorrelation } from "simple-statistics";
import type { Estimate, MeasurementSpec } from "../../../checks/check.ts";
import { defineStoredCheck } from "../../../checks/kit/index.ts";
import { entry, sum } from "../../../core/collections.ts";
import { accel, packet } from "../../../core/kinds.ts";
import type { XY } from "../../../core/plot.ts";
import { isKind, type RecordOf, wrapped } from "../../../core/records.ts";
import { text } from "../../../core/schema.ts";
import { ACTIVE_G, ActivityWindows, OPENING_S } from "./activity-rule.ts";

/** Any two points lie on a line, so a correlation needs this many nodes. */
const FEWEST_NODES = 3;
const PHASES = ["all", "gait"] as const;
type Phase = (typeof PHASES)[number];

interface Tally {
  heard: number;
  lost: number;
  levels: number;
  levelSumDbm: number;
}

/** One node's packets, second by second. A loss counts in the second of the packet that shows it. */
class Traffic {
  readonly seconds = new Map<number, Tally>();
  lastSeq: number | undefined;

  add({ seq, rssi, receiver, layout }: RecordOf<typeof packet>, t: number): void {
    if (receiver !== undefined) return;
    const step = this.lastSeq === undefined ? 1 : wrapped(seq - this.lastSeq, layout.wrap.seq);
    if (step === 0) return;
    this.lastSeq = seq;
    const tally = entry(this.seconds, Math.floor(t), () => ({ heard: 0, lost: 0, levels: 0, levelSumDbm: 0 }));
    tally.heard++;
    tally.lost += Math.max(0, step - 1);
    tally.levels += Number(rssi !== undefined);
    tally.levelSumDbm += rssi ?? 0;
  }

  over(counts: (second: number) => boolean): { per: number; rssi: number; n: number } {
    const tallies = [...this.seconds].flatMap(([second, tally]) => (counts(second) ? [tally] : []));
    const total = (key: keyof Tally): number => sum(tallies.map((tally) => tally[key]));
    const n = total("heard") + total("lost");
    return { per: (100 * total("lost")) / n, rssi: total("levelSumDbm") / total("levels"), n };
  }
}

const byPhase = (unit: string, meaning: string): MeasurementSpec => ({
  unit,
  meaning: `${meaning}, overall and during gait`,
  needs: ["packet", "rssi"],
  vulnerable: true,
});

/** The link at each place on the body. Gait is when the activity rule fires on one node: by default, the thigh's. */
export const worn = defineStoredCheck({
  name: "worn",
  kinds: ["packet", "accel"],
  settings: { gait_from: text.default("thigh") },
  measurements: {
    "worn.per": byPhase("%", "packets lost between those heard"),
    "worn.rssi": byPhase("dBm", "mean signal strength"),
    "worn.mean_per": byPhase("%", "the mean of worn.per over the nodes"),
    "worn.correlation": byPhase("", "Pearson's correlation of |RSSI| with PER over the nodes"),
  },
  start({ boards, collect, settings }) {
    const named = boards.find(({ name, location }) => [name, location].includes(settings.gait_from));
    const walker = named?.node ?? settings.gait_from;
    const windows = new ActivityWindows();
    const nodes = collect(packet, () => new Traffic());

    const table = (phase: Phase): Map<string, ReturnType<Traffic["over"]>> => {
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
            { name: "worn.per", part, value: own.per, n: own.n },
            { name: "worn.rssi", part, value: own.rssi, n: own.n },
            { name: "worn.mean_per", part, value: sum(pers) / rows.size, n: rows.size },
            { name: "worn.correlation", part, value: correlation, n: rows.size },
          ].filter(({ value }) => Number.isFinite(value));
        }),
      overview() {
        const series = PHASES.map((name) => {
          const points = [...table(name).values()].map(({ rssi, per }): XY => [rssi, per]);
          return { name, style: "dots" as const, points };
        }).filter(({ points }) => points.length > 1);
        const axes = { x: { name: "mean RSSI", unit: "dBm" }, y: { name: "PER", unit: "%" } };
        return series.length > 0 ? [{ type: "xy", title: "PER against RSSI, by location", ...axes, series }] : [];
      },
    };
  },
});
