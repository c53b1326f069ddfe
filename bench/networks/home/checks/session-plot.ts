/** The paper's figures of a session: AEE, heart rate and the messages that came, on one time axis. */
import type { CheckContext } from "../../../checks/check.ts";
import {
  boardName,
  type ClassAt,
  classStrip,
  labelsOf,
  lineThrough,
  maxOf,
  minOf,
  type PerNode,
  type Stored,
} from "../../../checks/kit/index.ts";
import type { Plot, Series, Strip } from "../../../core/plot.ts";
import type { EventLog, Stamped } from "./log.ts";
import { MINUTES } from "./plots.ts";
import type { Streams } from "./streams.ts";

const MAX_BARS = 400;

/** Messages are counted on arrival, so an outage is a hole and its upload a spike. A long test averages over several minutes. */
function messageBars(arrivedMin: readonly number[], minutes: number): Series {
  const width = Math.ceil(minutes / MAX_BARS);
  const counts = new Array<number>(Math.ceil(minutes / width)).fill(0);
  for (const at of arrivedMin) {
    const bar = Math.floor(at / width);
    if (bar >= 0 && bar < counts.length) counts[bar] = (counts[bar] as number) + 1;
  }
  return {
    name: "event messages",
    style: "bars",
    points: counts.map((count, bar) => [(bar + 0.5) * width, count / width]),
  };
}

export function sessionPlot(streams: Streams, { boards, timeline }: Pick<CheckContext, "boards"> & Stored): Plot[] {
  const arrivedS = [...streams.aee.values(), ...streams.beat.values()].flatMap((log) => log.arrivals.map(({ t }) => t));
  // A log has no recording to take its ends from.
  const fromS = Number.isNaN(timeline.fromS) ? minOf(arrivedS) : timeline.fromS;
  const toS = Number.isNaN(timeline.toS) ? maxOf(arrivedS) : timeline.toS;
  const minuteOf = (t: number): number => (t - fromS) / 60;
  const minutes = Math.round(minuteOf(toS));
  if (!(minutes >= 2)) return [];

  const linesOf = (logs: PerNode<EventLog>, heightOf: (event: Stamped) => number): Series[] =>
    [...logs].map(([node, log]) => {
      const shown = log.between(fromS, toS).filter((event) => Number.isFinite(heightOf(event)));
      return lineThrough(boardName(boards, node), shown, (event) => [
        minuteOf(event.time - log.offsetS),
        heightOf(event),
      ]);
    });
  const labels = labelsOf(timeline.recordings, timeline.toS).map(([t, label]): ClassAt => [minuteOf(t), label]);
  const strips: Strip[] = [
    { y: { name: "AEE", unit: "g*s" }, series: linesOf(streams.aee, ({ value }) => value) },
    { y: { name: "heart rate", unit: "bpm" }, series: linesOf(streams.beat, ({ value }) => 60 / value) },
    { y: { name: "messages", unit: "/min" }, series: [messageBars(arrivedS.map(minuteOf), minutes)] },
    classStrip([["label", labels]]),
  ];
  const drawn = strips
    .map((strip) => ({ ...strip, series: strip.series.filter(({ points }) => points.length > 0) }))
    .filter(({ series }) => series.length > 0);
  return [{ type: "strips", title: "Events and their messages", x: MINUTES, strips: drawn }];
}
