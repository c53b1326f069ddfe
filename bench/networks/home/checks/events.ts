import { defineCheck, type Estimate } from "../../../checks/check.ts";
import { entry } from "../../../core/collections.ts";
import { sync } from "../../../core/kinds.ts";
import { isKind, wrapped } from "../../../core/records.ts";
import { mapping, text } from "../../../core/schema.ts";
import { Histogram } from "../../../stats/histogram.ts";
import { around, type Interval, scaled } from "../../../stats/interval.ts";
import { Misses } from "../../../stats/misses.ts";
import { messagesPlot } from "./plots.ts";
import { holesIn, type Stream, Streams } from "./streams.ts";

/** How AEE values and beats get to the gateway while their node is in range. */
export const events = defineCheck({
  name: "events",
  kinds: ["aee", "beat", "sync"],
  measurements: {
    "events.lost": { unit: "%", meaning: "AEE values or beats lost, before any are rebuilt", vulnerable: true },
    "events.age": {
      unit: "s",
      meaning: "median of the gateway's time when an event arrives, less the event's stamp",
      needs: ["sync"],
    },
  },
  settings: {
    /** Where a suite looks for each kind of sensor. One that is elsewhere would miss its tests, so it must not pass. */
    locations: mapping({ aee: text, beat: text }).optional(),
  },
  start({ bench, boards, latencyS, live, settings: { locations } }) {
    const streams = new Streams(bench);
    const { watch } = streams;
    const ages = new Map<string, Histogram>();
    let gateway: { master: number; t: number } | undefined;
    let corrupt = 0;

    const lost = (stream: Stream, node: string): Estimate[] => {
      const fromS = Math.max(watch.fromS, stream.kind === "beat" ? watch.steadyFromS("pulse", node) : watch.fromS);
      const { holes, received } = holesIn(stream, fromS, watch.toS);
      const misses = new Misses();
      for (const { count, after } of [...holes, { count: 0, after: received }]) {
        misses.hit(after - (misses.trials - misses.missed));
        misses.miss(count);
      }
      const { trials: n, missed } = misses;
      const interval: Estimate["interval"] = (rule) => scaled(misses.interval(rule, corrupt), 100);
      const convergence = missed === 0 ? 1 : 0.5;
      return n > 0 ? [{ name: "events.lost", value: (100 * missed) / n, n, convergence, interval }] : [];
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
      event: (event) => watch.event(event),
      corrupt() {
        corrupt++;
      },
      record(record, t) {
        streams.record(record, t);
        if (isKind(record, sync)) gateway = { master: record.master, t };
        else if (live && gateway && typeof record.time === "number") {
          const ageS = wrapped(gateway.master + t - gateway.t - record.time, record.layout.wrap.time);
          entry(ages, record.node, () => new Histogram()).add(Math.round(1000 * ageS) / 1000);
        }
      },
      measure: (node) => [
        ...streams.measure(node, ["events.lost"], (stream) => lost(stream, node)),
        ...(streams.kindsOf(node).length > 0 ? age(node) : streams.measure(node, ["events.age"], () => [])),
      ],
      plots: (node) =>
        streams.kindsOf(node).flatMap((kind) => messagesPlot(streams[kind].of(node), watch.fromS, watch.toS)),
    };
  },
});
