import { fitMean } from "../stats/fit.ts";
import type { Interval } from "../stats/interval.ts";
import { defineStoredCheck, pointsOf } from "./kit/index.ts";

/** What a board draws from a supply that can measure it, in `record: { read: current }`. */
export const current = defineStoredCheck({
  name: "current",
  kinds: [],
  measurements: {
    "current.mean": {
      title: "Mean supply current",
      causes: [
        "a solder bridge or a leaking part",
        "firmware that does not sleep",
        "an open supply contact, if it is too low",
      ],
      unit: "mA",
      meaning: "mean supply current",
      meter: "current",
    },
    "current.peak": {
      title: "Peak supply current",
      causes: ["a short circuit that comes and goes", "too much transmit power", "a missing decoupling capacitor"],
      unit: "mA",
      meaning: "highest reading of the supply current",
      meter: "current",
    },
  },
  start: ({ readings, meterStep }) => ({
    measure(node) {
      const milliamps = readings("current", node).map(([, amperes]) => amperes * 1000);
      if (milliamps.length === 0) return [];
      const { mean, n, interval } = fitMean(milliamps);
      const stepMa = meterStep("current") * 1000;
      // A steady current gives the same rounded reading every time, so averaging does not remove that error.
      const widened = ([low, high]: Interval): Interval => [low - stepMa / 2, high + stepMa / 2];
      const peak = milliamps.reduce((most, value) => Math.max(most, value));
      const ofPeak = stepMa > 0 ? () => widened([peak, peak]) : undefined;
      return [
        { name: "current.mean", value: mean, n, interval: (rule) => widened(interval(rule)) },
        { name: "current.peak", value: peak, n, convergence: 0, interval: ofPeak },
      ];
    },
    plots(node) {
      const own = readings("current", node);
      const points = pointsOf(own, ([t, amperes]) => [t - (own[0]?.[0] ?? 0), amperes * 1000]);
      const axes = { x: { name: "time", unit: "s" }, y: { name: "current", unit: "mA" } };
      const series = [{ name: "current", style: "line", points } as const];
      return own.length > 1 ? [{ type: "xy", title: "Supply current", ...axes, series }] : [];
    },
  }),
});
