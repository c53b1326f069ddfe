import { lineThrough, pointsOf } from "../../../checks/kit/index.ts";
import type { Plot, XY } from "../../../core/plot.ts";
import type { Stamped } from "./log.ts";
import type { Beat } from "./recover.ts";

export const MINUTES = { name: "time", unit: "min" };

export function heartRatePlot(beats: readonly Beat[]): Plot[] {
  const originS = beats[0]?.time ?? 0;
  const rates = (isRecovered: boolean): XY[] =>
    pointsOf(
      beats.filter((beat) => beat.rr && beat.isRecovered === isRecovered),
      ({ time, rr }) => [(time - originS) / 60, 60 / (rr as number)],
    );
  const series = [
    { name: "received", style: "line", points: rates(false) } as const,
    { name: "recovered", style: "dots", points: rates(true) } as const,
  ].filter(({ points }) => points.length > 0);
  const y = { name: "heart rate", unit: "bpm", limits: [{ of: "heart.rate" }] };
  return series.length > 0 ? [{ type: "xy", title: "Heart rate", x: MINUTES, y, series }] : [];
}

export function aeePlot(events: readonly Stamped[]): Plot[] {
  const originS = events[0]?.time ?? 0;
  const series = [lineThrough("AEE", events, ({ time, value }) => [(time - originS) / 60, value])];
  const y = { name: "AEE", unit: "g*s", limits: [{ of: "aee.mean" }] };
  return events.length > 1 ? [{ type: "xy", title: "Energy expenditure", x: MINUTES, y, series }] : [];
}
