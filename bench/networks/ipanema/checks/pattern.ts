import { defineCheck, type Estimate, type MeasurementSpec } from "../../../checks/check.ts";
import { allMissing, PerNode } from "../../../checks/kit/index.ts";
import { entry } from "../../../core/collections.ts";
import { packet } from "../../../core/kinds.ts";
import { isKind } from "../../../core/records.ts";
import { Histogram } from "../../../stats/histogram.ts";

/** A null could hide between angles that are further apart. */
const WIDEST_STEP_DEG = 30;

type Cut = readonly [angleDeg: number, rssi: Histogram];

/** The lowest or the highest median. Each end of its interval is the extreme of that end over the angles. */
function extreme(name: string, cuts: readonly Cut[], most: (...values: number[]) => number): Estimate & { at: number } {
  const medians = cuts.map(([, rssi]) => rssi.median());
  const value = most(...medians);
  const [at, { n }] = cuts[medians.indexOf(value)] as Cut;
  return {
    name,
    value,
    n,
    at,
    note: `at ${at} deg`,
    interval(rule) {
      const intervals = cuts.map(([, rssi]) => rssi.medianInterval(rule));
      return [most(...intervals.map(([low]) => low)), most(...intervals.map(([, high]) => high))];
    },
  };
}

function widestStep(anglesDeg: readonly number[]): number {
  const round = [...anglesDeg, (anglesDeg[0] ?? 0) + 360];
  return Math.max(...anglesDeg.map((angle, index) => (round[index + 1] as number) - angle));
}

const fromRssi = (unit: string, meaning: string): MeasurementSpec => ({ unit, meaning, needs: ["packet", "rssi"] });

/** Signal strength round a sweep of `angle`. */
export const pattern = defineCheck({
  name: "pattern",
  kinds: ["packet"],
  scope: "test",
  measurements: {
    "pattern.lowest": { ...fromRssi("dBm", "median RSSI at the worst angle"), vulnerable: true },
    "pattern.highest": fromRssi("dBm", "median RSSI at the best angle"),
    "pattern.null_depth": fromRssi("dB", "highest - lowest"),
    "pattern.null_angle": fromRssi("deg", "the worst angle"),
    "pattern.best_angle": fromRssi("deg", "the best angle"),
  },
  start({ bench }) {
    const visited = new Set<number>();
    const boards = new PerNode(() => new Map<number, Histogram>());
    const angleNow = (): number => ((Math.round(bench.angleDeg) % 360) + 360) % 360;
    const cutsOf = (node: string): Cut[] => [...(boards.get(node) ?? [])].sort(([a], [b]) => a - b);
    return {
      event(event) {
        if (event.type === "stop") visited.add(angleNow());
      },
      record(record) {
        if (!isKind(record, packet) || record.rssi === undefined || record.receiver !== undefined) return;
        entry(boards.of(record.node), angleNow(), () => new Histogram()).add(record.rssi);
      },
      measure(node) {
        const cuts = cutsOf(node);
        if (cuts.length === 0) return [];
        const gapDeg = widestStep([...visited].sort((a, b) => a - b));
        const doubt = gapDeg > WIDEST_STEP_DEG ? `the sweep leaves ${gapDeg} deg of the circle unseen` : undefined;
        const highest = { ...extreme("pattern.highest", cuts, Math.max), doubt };
        const best = [highest, { name: "pattern.best_angle", value: highest.at }];
        const silent = [...visited].filter((angle) => !boards.get(node)?.has(angle));
        if (silent.length > 0) {
          const note = `no packet came at ${silent.join(", ")} deg`;
          const unheard = allMissing(["pattern.lowest", "pattern.null_depth"], "board", note);
          return [...unheard, { name: "pattern.null_angle", value: silent[silent.length >> 1] ?? null }, ...best];
        }
        const lowest = { ...extreme("pattern.lowest", cuts, Math.min), doubt };
        const depth = { name: "pattern.null_depth", value: (highest.value ?? 0) - (lowest.value ?? 0), doubt };
        return [lowest, depth, { name: "pattern.null_angle", value: lowest.at }, ...best];
      },
      plots(node) {
        const points = cutsOf(node).map(([angle, rssi]) => [angle, rssi.median()] as const);
        const radius = { name: "RSSI", unit: "dBm" };
        return points.length > 2 ? [{ type: "polar", title: "Antenna pattern", radius, points }] : [];
      },
    };
  },
});
