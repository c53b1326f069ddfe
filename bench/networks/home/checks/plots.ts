import { pointsOf } from "../../../checks/kit/index.ts";
import type { Plot, XY } from "../../../core/plot.ts";
import type { Stamped } from "./log.ts";
import type { Beat } from "./recover.ts";

export const MINUTES = { name: "time", unit: "min" };

function overMinutes(points: readonly XY[], originS: number): XY[] {
  return pointsOf(points, ([time, value]) => [(time - originS) / 60, value]);
}

export function heartRatePlot(beats: readonly Beat[]): Plot[] {
  const rates = (isRecovered: boolean): XY[] =>
    overMinutes(
      beats.flatMap((beat): XY[] => (beat.rr && beat.isRecovered === isRecovered ? [[beat.time, 60 / beat.rr]] : [])),
      beats[0]?.time ?? 0,
    );
  const series = [
    { name: "received", style: "line", points: rates(false) } as const,
    { name: "recovered", style: "dots", points: rates(true) } as const,
  ].filter(({ points }) => points.length > 0);
  const y = { name: "heart rate", unit: "bpm", limits: [{ of: "heart.rate" }] };
  return series.length > 0 ? [{ type: "xy", title: "Heart rate", x: MINUTES, y, series }] : [];
}

export function aeePlot(events: readonly Stamped[]): Plot[] {
  const points = overMinutes(
    events.map(({ time, value }) => [time, value]),
    events[0]?.time ?? 0,
  );
  const series = [{ name: "AEE", style: "line", points } as const];
  const y = { name: "AEE", unit: "g*s", limits: [{ of: "aee.mean" }] };
  return points.length > 1 ? [{ type: "xy", title: "Energy expenditure", x: MINUTES, y, series }] : [];
}
