import type { Estimate } from "../../../checks/check.ts";
import { defineStoredCheck, LOSS, PerNode, shareMissed } from "../../../checks/kit/index.ts";
import { sync } from "../../../core/kinds.ts";
import { isKind, wrapped } from "../../../core/records.ts";
import { mapping, text } from "../../../core/schema.ts";
import { Histogram } from "../../../stats/histogram.ts";
import { around, type Interval } from "../../../stats/interval.ts";
import { Misses } from "../../../stats/misses.ts";
import { sessionPlot } from "./session-plot.ts";
import { holesIn, type Stream, Streams } from "./streams.ts";

/** How AEE values and beats get to the gateway while their node is in range. */
export const events = defineStoredCheck({
  name: "events",
  kinds: ["aee", "beat", "sync"],
  measurements: {
    "events.lost": {
      title: "Events lost",
      causes: ["a poor radio link", "firmware that drops events from its queue"],
      ...LOSS,
      meaning: "AEE values or beats lost, before any are rebuilt",
      vulnerable: true,
    },
    "events.age": {
      title: "Age of events on arrival",
      causes: ["firmware that stamps events with its own clock", "a backlog of events"],
      unit: "s",
      meaning: "median of the gateway's time when an event arrives, less the event's stamp",
      needs: ["sync"],
    },
  },
  settings: {
    /** Where a suite looks for each kind of sensor. One that is elsewhere would miss its tests, so it must not pass. */
    locations: mapping({ aee: text, beat: text }).optional(),
  },
  start(context) {
    const { boards, damaged, latencyS, live, timeline } = context;
    const { locations } = context.settings;
    const streams = new Streams(context);
    const ages = new PerNode(() => new Histogram());
    let gateway: { master: number; t: number } | undefined;

    const lost = (stream: Stream, node: string): Estimate[] => {
      const fromS = Math.max(timeline.fromS, streams.steadyFromS(stream, node));
      const { holes, received } = holesIn(stream, fromS, timeline.toS);
      const misses = new Misses();
      for (const { count, after } of [...holes, { count: 0, after: received }]) {
        misses.hit(after - (misses.trials - misses.missed));
        misses.miss(count);
      }
      return misses.trials > 0 ? [shareMissed("events.lost", misses, damaged())] : [];
    };

    const misplacement = (node: string): string | undefined => {
      const wanted = locations ? streams.kindsOf(node).map((kind) => locations[kind]) : [];
      const { location = "" } = boards.find((board) => board.node === node) ?? {};
      return wanted.length === 0 || wanted.includes(location)
        ? undefined
        : `its own tests leave this board out: give it "location: ${wanted[0]}" in the rig`;
    };

    const age = (node: string): Estimate[] => {
      const own = ages.get(node);
      if (!own) return [];
      const value = own.median();
      // The event and the gateway's time each reach the host late, by anything up to the latency.
      const interval = (): Interval => around(value, latencyS);
      return [{ name: "events.age", value, n: own.n, convergence: 0, interval, doubt: misplacement(node) }];
    };

    return {
      record(record, t) {
        if (isKind(record, sync)) gateway = { master: record.master, t };
        else if (live && gateway && typeof record.time === "number") {
          const ageS = wrapped(gateway.master + t - gateway.t - record.time, record.layout.wrap.time);
          ages.of(record.node).add(Math.round(1000 * ageS) / 1000);
        }
      },
      measure: (node) => [
        ...streams.measure(node, ["events.lost"], (stream) => lost(stream, node)),
        ...(streams.kindsOf(node).length > 0 ? age(node) : streams.measure(node, ["events.age"], () => [])),
      ],
      overview: () => sessionPlot(streams, context),
    };
  },
});
