import { pointsOf } from "../../../checks/kit/index.ts";
import type { Plot, XY } from "../../../core/plot.ts";
import type { EventLog, Stamped } from "./log.ts";
import type { Beat } from "./recover.ts";

const MINUTES = { name: "time", unit: "min" };
const MAX_BARS = 400;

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
  const y = { name: "heart rate", unit: "bpm" };
  return series.length > 0 ? [{ type: "xy", title: "Heart rate", x: MINUTES, y, series }] : [];
}

export function aeePlot(events: readonly Stamped[]): Plot[] {
  const points = overMinutes(
    events.map(({ time, value }) => [time, value]),
    events[0]?.time ?? 0,
  );
  const series = [{ name: "AEE", style: "line", points } as const];
  const y = { name: "AEE", unit: "g*s" };
  return points.length > 1 ? [{ type: "xy", title: "Energy expenditure", x: MINUTES, y, series }] : [];
}

/** Messages are counted on arrival, so an outage is a hole and its upload a spike. A long test averages over several minutes. */
export function messagesPlot({ arrivals }: EventLog, fromS: number, toS: number): Plot[] {
  const minutes = Math.round((toS - fromS) / 60);
  if (!(minutes >= 2)) return [];
  const width = Math.ceil(minutes / MAX_BARS);
  const counts = new Array<number>(Math.ceil(minutes / width)).fill(0);
  for (const { t } of arrivals) {
    const bar = Math.floor((t - fromS) / 60 / width);
    if (bar >= 0 && bar < counts.length) counts[bar] = (counts[bar] as number) + 1;
  }
  const points = counts.map((count, bar): XY => [bar * width, count / width]);
  const series = [{ name: "event messages", style: "bars", points } as const];
  return [{ type: "xy", title: "Messages a minute", x: MINUTES, y: { name: "messages", unit: "/min" }, series }];
}
