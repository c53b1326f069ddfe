import { entry } from "../core/collections.ts";
import { thin } from "../core/plot.ts";
import { fitMean } from "../stats/fit.ts";
import type { Interval } from "../stats/interval.ts";
import { defineCheck } from "./check.ts";

/** What a board draws from a supply that can measure it, in `record: { read: current }`. */
export const current = defineCheck({
  name: "current",
  kinds: [],
  measurements: {
    "current.mean": { unit: "mA", meaning: "mean supply current", meter: "current" },
    "current.peak": { unit: "mA", meaning: "highest reading of the supply current", meter: "current" },
  },
  start() {
    const boards = new Map<string, { times: number[]; milliamps: number[] }>();
    let stepMa = 0;
    return {
      record() {},
      event(event) {
        if (event.type !== "reading" || event.meter !== "current") return;
        const readings = entry(boards, event.node, () => ({ times: [], milliamps: [] }));
        stepMa = Math.max(stepMa, (event.step ?? 0) * 1000);
        readings.times.push(event.t);
        readings.milliamps.push(event.value * 1000);
      },
      measure(node) {
        const milliamps = boards.get(node)?.milliamps;
        if (!milliamps) return [];
        const { mean, n, interval } = fitMean(milliamps);
        // A steady current gives the same rounded reading every time, so averaging does not remove that error.
        const widened = ([low, high]: Interval): Interval => [low - stepMa / 2, high + stepMa / 2];
        const peak = milliamps.reduce((most, value) => Math.max(most, value));
        return [
          { name: "current.mean", value: mean, n, interval: (rule) => widened(interval(rule)) },
          {
            name: "current.peak",
            value: peak,
            n,
            convergence: 0,
            interval: stepMa > 0 ? () => widened([peak, peak]) : undefined,
          },
        ];
      },
      plots(node) {
        const { times = [], milliamps = [] } = boards.get(node) ?? {};
        const points = thin(times.length, (index) => [
          (times[index] as number) - (times[0] as number),
          milliamps[index] as number,
        ]);
        const axes = { x: { name: "time", unit: "s" }, y: { name: "current", unit: "mA" } };
        return times.length > 1
          ? [{ type: "xy", title: "Supply current", ...axes, series: [{ name: "current", style: "line", points }] }]
          : [];
      },
    };
  },
});
