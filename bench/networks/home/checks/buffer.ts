import { type Estimate, type MeasurementSpec, missing } from "../../../checks/check.ts";
import { allMissing, defineStoredCheck, excusing, flashReach, largest, Spells } from "../../../checks/kit/index.ts";
import { entry, sum } from "../../../core/collections.ts";
import { quantity } from "../../../core/schema.ts";
import { flashUse } from "../kinds.ts";
import { DELIVERY_S, type Stamped, spacingErrors, TWO_DELIVERIES_S, worstOf } from "./log.ts";
import { sessionPlot } from "./session-plot.ts";
import { holesIn, type Stream, Streams } from "./streams.ts";
import { wrongValues } from "./values.ts";

/** A 4-byte stamp, and a 4-byte AEE value or a 2-byte RR interval. */
const EVENT_BYTES = { aee: 8, beat: 6 };

/** How far the host's clock and the gateway's may run apart, as a share of the time that passes. */
const CLOCK_TOLERANCE_SHARE = 2e-4;

const measurements: Record<string, MeasurementSpec> = {
  "buffer.lost": {
    title: "Buffered events lost",
    causes: ["firmware that does not buffer, or does not use its flash", "a faulty flash chip"],
    unit: "",
    meaning: "events of the outage that never came",
    vulnerable: true,
  },
  "buffer.duplicates": {
    title: "Events uploaded twice",
    causes: ["firmware that misses acknowledgements"],
    unit: "",
    meaning: "further copies of events",
  },
  "buffer.wrong": {
    title: "Wrong buffered values",
    causes: ["faulty RAM or flash", "firmware that stores values wrongly", "a sensor that is wrong in range too"],
    unit: "",
    meaning: "buffered values that are not what the pulse source or the shaker gave",
  },
  "buffer.reach": {
    title: "Share of the flash tested",
    causes: ["firmware that lacks the `storage` command", "an outage that is too short"],
    unit: "%",
    meaning: "the furthest place in its flash from which it read an event back",
  },
  "buffer.held": {
    title: "Size of what was buffered",
    causes: ["firmware that does not use its flash", "an outage that is too short"],
    unit: "B",
    meaning: "size of the outage's events that came after it",
  },
  "buffer.stamp_error": {
    title: "Error of buffered stamps",
    causes: ["firmware that stamps events when it uploads them", "a faulty crystal"],
    unit: "s",
    meaning: "largest error of the time between the stamps of two buffered events",
  },
  "buffer.upload_time": {
    title: "Time to upload",
    causes: ["a poor radio link", "a slot with too little room"],
    unit: "s",
    meaning: "from the end of the outage to the last of its events",
  },
};
const NAMES = Object.keys(measurements);

/** Whether these arrivals cover more time than they took to come, as an upload does. */
function isCatchingUp(arrivals: readonly Stamped[]): boolean {
  const [first, last] = [arrivals[0], arrivals.at(-1)];
  return first !== undefined && last !== undefined && last.time - first.time > last.t - first.t + TWO_DELIVERIES_S;
}

/** What a node does out of range. The outage lasts from a rise of its attenuation to the next fall. */
export const buffer = defineStoredCheck({
  name: "buffer",
  kinds: ["aee", "beat", "packet", "flash_use"],
  // An upload does not pause between two record steps.
  always: true,
  measurements,
  settings: {
    /** The outage proves nothing unless its events are more than this. */
    beyond: quantity("B", { min: 0 }).default(0),
    /** How far a buffered value may be out. */
    rr_within: quantity("s", { min: 0 }).default(0.005),
    aee_within: quantity("%", { min: 0 }).default(5),
  },
  start(context) {
    const { bench, damaged, settings, timeline } = context;
    const streams = new Streams(context);
    const outages = new Spells();
    /** When each node was first heard again, once its outage had begun. */
    const heardAtS = new Map<string, number>();

    const reached = context.keep(flashUse, (use) => (100 * use.flash_address) / use.flash_size);

    const reach = (node: string): Estimate => {
      const name = "buffer.reach";
      if (!reached.has(node)) return missing(name, "data", "the board did not say where in its flash it stored");
      return flashReach(name, largest(reached.of(node)));
    };

    const measureOutage = (node: string, stream: Stream, fromS: number, toS: number): Estimate[] => {
      const { kind, log, periodS } = stream;
      const before = log.arrivals.filter(({ t }) => t <= fromS);
      if (isCatchingUp(before))
        return allMissing(NAMES, "data", "the board was still uploading older events before the outage");
      const isInside = (madeS: number): boolean => madeS > fromS && madeS <= toS;
      const steadyS = streams.steadyFromS(stream, node);
      const lost = sum(
        holesIn(stream, Math.max(timeline.fromS, steadyS), timeline.toS).holes.map(({ firstS, count }) => {
          const dueBy = (t: number): number => Math.min(count, Math.max(0, Math.floor((t - firstS) / periodS) + 1));
          return dueBy(toS) - dueBy(fromS);
        }),
      );
      const held = log.distinct().filter(({ time, t }) => isInside(time - log.offsetS) && t >= toS);
      const madeBytes = (held.length + lost) * EVENT_BYTES[kind];
      const doubt =
        madeBytes <= settings.beyond
          ? `the outage made ${madeBytes} B of events, and must make more than ${settings.beyond} B`
          : undefined;
      // The last event before the outage ties the stamps down.
      // Events near the outage's end may follow the step of a new beacon.
      const cleanToS = toS - DELIVERY_S - CLOCK_TOLERANCE_SHARE * (toS - fromS);
      const errors = spacingErrors(
        [...before.slice(-1), ...held.filter(({ time }) => time - log.offsetS <= cleanToS)].filter(
          ({ time }) => time - log.offsetS >= steadyS,
        ),
        periodS,
      );
      const isUnfinished = lost > 0 && isCatchingUp(log.arrivals.filter(({ t }) => t > timeline.toS - DELIVERY_S));
      const note = isUnfinished ? "the board was still uploading when the time was up" : undefined;
      const lastS = held.reduce((latest, { t }) => Math.max(latest, t), toS);
      const n = held.length + lost;
      const interval = excusing(lost, damaged());
      const excuse = interval && {
        interval,
        convergence: 0,
        note: `up to ${damaged()} were damaged after the radio, not lost by the board`,
      };
      return [
        { name: "buffer.lost", value: lost, n, doubt, note, ...excuse },
        { name: "buffer.duplicates", value: log.arrivals.length - log.distinct().length, doubt },
        wrongValues("buffer.wrong", held, {
          stream,
          node,
          timeline,
          within: { rr: settings.rr_within, aee: settings.aee_within },
        }),
        reach(node),
        { name: "buffer.held", value: held.length * EVENT_BYTES[kind], n: held.length },
        ...worstOf("buffer.stamp_error", errors, doubt),
        ...(held.length > 0 ? [{ name: "buffer.upload_time", value: lastS - toS, doubt }] : []),
      ];
    };

    return {
      event: (event) => outages.followOutages(event, bench),
      record(record, t) {
        const outage = outages.get(record.node);
        if (outage && t > outage.fromS + DELIVERY_S) entry(heardAtS, record.node, () => t);
      },
      measure(node) {
        const { fromS, toS } = outages.get(node) ?? {};
        const unjudged = (why: string): Estimate[] => allMissing(NAMES, "data", why);
        if (fromS === undefined || toS === undefined)
          return unjudged("the test made no outage: raise the attenuation, and lower it again");
        if ((heardAtS.get(node) ?? toS) < toS)
          return unjudged("the board was heard during the outage: shield it, or add attenuation");
        return streams.measure(node, NAMES, (stream) => measureOutage(node, stream, fromS, toS));
      },
      overview: () => sessionPlot(streams, context),
    };
  },
});
