import { defineCheck, type Estimate, type MeasurementSpec, missing } from "../../../checks/check.ts";
import { allMissing, maxOf, PerNode, stepsOf } from "../../../checks/kit/index.ts";
import { entry } from "../../../core/collections.ts";
import { packet } from "../../../core/kinds.ts";
import type { XY } from "../../../core/plot.ts";
import { isKind } from "../../../core/records.ts";
import { Histogram } from "../../../stats/histogram.ts";
import { UNKNOWN } from "../../../stats/interval.ts";

/** A null could hide between angles that are further apart. */
const WIDEST_STEP_DEG = 30;

type Cut = readonly [angleDeg: number, rssi: Histogram];
type Turn = Map<number, Histogram>;

const isHeard = ([, rssi]: Cut): boolean => rssi.n > 0;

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
  return maxOf(stepsOf([...anglesDeg, (anglesDeg[0] ?? 0) + 360]));
}

function depthOf(lowest: Estimate, highest: Estimate): Estimate {
  return {
    name: "pattern.null_depth",
    value: (highest.value ?? 0) - (lowest.value ?? 0),
    n: lowest.n,
    note: lowest.note,
    interval(rule) {
      const [[lowFrom, lowTo], [highFrom, highTo]] = [
        lowest.interval?.(rule) ?? UNKNOWN,
        highest.interval?.(rule) ?? UNKNOWN,
      ];
      return [Math.max(0, highFrom - lowTo), highTo - lowFrom];
    },
  };
}

/** One turn, at one distance. `visited` has every angle at which the bench recorded, in order. */
function estimatesOf(visited: readonly Cut[]): Estimate[] {
  const cuts = visited.filter(isHeard);
  const silent = visited.filter((cut) => !isHeard(cut)).map(([angle]) => angle);
  const unheard = allMissing(
    ["pattern.lowest", "pattern.null_depth"],
    "board",
    `no packet came at ${silent.join(", ")} deg`,
  );
  if (cuts.length === 0) return [...unheard, missing("pattern.highest", "data", "no packet came at any angle")];
  const gapDeg = widestStep(visited.map(([angle]) => angle));
  const doubt = gapDeg > WIDEST_STEP_DEG ? `the sweep leaves ${gapDeg} deg of the circle unseen` : undefined;
  const highest = { ...extreme("pattern.highest", cuts, Math.max), doubt };
  const best = [highest, { name: "pattern.best_angle", value: highest.at }];
  if (silent.length > 0)
    return [...unheard, { name: "pattern.null_angle", value: silent[silent.length >> 1] ?? null }, ...best];
  const lowest = { ...extreme("pattern.lowest", cuts, Math.min), doubt };
  return [lowest, { ...depthOf(lowest, highest), doubt }, { name: "pattern.null_angle", value: lowest.at }, ...best];
}

const fromRssi = (unit: string, meaning: string): MeasurementSpec => ({ unit, meaning, needs: ["packet", "rssi"] });

/** Signal strength round a sweep of `angle`. Each distance of a test is a turn of its own. */
export const pattern = defineCheck({
  name: "pattern",
  kinds: ["packet"],
  scope: "test",
  measurements: {
    "pattern.lowest": {
      ...fromRssi("dBm", "median RSSI at the worst angle"),
      vulnerable: true,
      title: "Signal at the worst angle",
      causes: ["a badly soldered antenna", "metal or a lead near the antenna", "reflections in the room"],
    },
    "pattern.highest": {
      ...fromRssi("dBm", "median RSSI at the best angle"),
      title: "Signal at the best angle",
      causes: ["a node that is nearer the master than the suite says", "too much transmit power"],
    },
    "pattern.null_depth": {
      ...fromRssi("dB", "pattern.highest - pattern.lowest"),
      vulnerable: true,
      title: "Deepest antenna null",
      causes: ["metal or a lead near the antenna", "a cracked or detuned antenna", "reflections in the room"],
    },
    "pattern.null_angle": {
      ...fromRssi("deg", "the worst angle"),
      title: "Angle of the deepest null",
      causes: ["a node mounted the wrong way round", "metal or a lead near the antenna"],
    },
    "pattern.best_angle": {
      ...fromRssi("deg", "the best angle"),
      title: "Angle of the best signal",
      causes: ["a node mounted the wrong way round", "metal or a lead near the antenna"],
    },
  },
  start({ bench, boards }) {
    /** Each node's turns, by the `distance` stimulus as it was written. */
    const nodes = new PerNode(() => new Map<string | undefined, Turn>());
    const turnNow = (node: string): Turn => entry(nodes.of(node), bench.stimulus("distance", node), () => new Map());
    const rssiNow = (node: string): Histogram =>
      entry(turnNow(node), ((Math.round(bench.angleDeg) % 360) + 360) % 360, () => new Histogram());
    const turnsOf = (node: string): { part: string | undefined; cuts: Cut[] }[] =>
      [...nodes.of(node)].map(([distance, turn], _, all) => ({
        part: all.length > 1 ? distance : undefined,
        cuts: [...turn].sort(([a], [b]) => a - b),
      }));
    return {
      event(event) {
        if (event.type === "stop") for (const { node } of boards) rssiNow(node);
      },
      record(record) {
        if (isKind(record, packet) && record.rssi !== undefined && record.receiver === undefined)
          rssiNow(record.node).add(record.rssi);
      },
      measure(node) {
        const turns = turnsOf(node);
        if (!turns.some(({ cuts }) => cuts.some(isHeard))) return [];
        return turns.flatMap(({ part, cuts }) => estimatesOf(cuts).map((estimate) => ({ ...estimate, part })));
      },
      plots(node) {
        const curves = turnsOf(node)
          .map(({ part = "", cuts }) => ({
            name: part,
            points: cuts.filter(isHeard).map(([angle, rssi]): XY => [angle, rssi.median()]),
          }))
          .filter(({ points }) => points.length > 2);
        const radius = { name: "RSSI", unit: "dBm", limits: [{ of: "pattern.lowest" }, { of: "pattern.highest" }] };
        const points = curves[0]?.points;
        return points
          ? [{ type: "polar", title: "Antenna pattern", radius, points, ...(curves.length > 1 && { curves }) }]
          : [];
      },
    };
  },
});
