import { entry } from "../core/collections.ts";
import { sync } from "../core/kinds.ts";
import { type Plot, thinDots } from "../core/plot.ts";
import { isKind } from "../core/records.ts";
import { fitLine, type Line } from "../stats/fit.ts";
import { type Interval, scaled } from "../stats/interval.ts";
import { type Check, defineCheck, type Estimate, missing } from "./check.ts";
import { Presence } from "./presence.ts";
import { type Segment, Stamps } from "./stamps.ts";

/** A log does not say when its boards were switched, so a few resets are taken on trust. */
const RESETS_IN_A_LOG = 2;
const MILLION = 1e6;
/** The root mean square of rounding to a tick, in ticks. */
const ROUNDING_RMS = 1 / Math.sqrt(12);

/** A check on each stretch of each board's stamps between resets. */
export function stampCheck(
  measure: (segment: Segment, tickS: number) => Estimate[],
  plots: (segment: Segment) => Plot[],
): Check {
  const boards = new Map<string, Stamps>();
  const presence = new Presence();
  let explainedResets = 0;
  return {
    record(record, t) {
      if (!isKind(record, sync)) return;
      entry(boards, record.node, () => new Stamps()).add(record);
      presence.record(record, t);
    },
    event(event) {
      presence.event(event);
      if (event.type === "start" && Number.isNaN(event.t)) explainedResets = RESETS_IN_A_LOG;
      if (event.type === "power" || (event.type === "command" && event.name !== "identify")) explainedResets++;
    },
    measure(node) {
      const { segments = [], tickS = 0 } = boards.get(node) ?? {};
      const isSplit = segments.length > 1;
      // Each stretch of a clock that keeps jumping may look perfect.
      const jumpy =
        segments.length - 1 > explainedResets ? `a clock jumped ${segments.length - 1} times, unasked` : undefined;
      return segments.flatMap((segment, index) =>
        measure(segment, tickS).map((estimate) => ({
          ...estimate,
          segment: isSplit ? index + 1 : undefined,
          caveat: isSplit ? `a clock was reset: stretch ${index + 1} of ${segments.length}` : undefined,
          doubt: estimate.doubt ?? jumpy ?? presence.doubt(node),
        })),
      );
    },
    plots(node) {
      const [longest] = (boards.get(node)?.segments ?? []).toSorted((a, b) => b.master.length - a.master.length);
      return longest && longest.master.length > 2 ? plots(longest) : [];
    },
  };
}

/** A slope in parts per million. Stamps with no noise to dither them cannot show less than a tick over the whole span. */
function drift(name: string, line: Line, times: readonly number[], tickS: number): Estimate {
  if (!Number.isFinite(line.slope)) return missing(name, "data", "a slope needs stamps from two different times");
  const spanS = Math.abs((times.at(-1) ?? 0) - (times[0] ?? 0));
  const floor = Math.max(0, tickS - line.rms / ROUNDING_RMS) / spanS;
  const widen = ([low, high]: Interval): Interval => [
    Math.min(low, line.slope - floor),
    Math.max(high, line.slope + floor),
  ];
  return {
    name,
    value: line.slope * MILLION,
    n: line.n,
    convergence: 1.5,
    interval: (rule) => scaled(widen(line.slopeInterval(rule)), MILLION),
  };
}

function timePlot(title: string, name: string, times: readonly number[], seconds: (index: number) => number): Plot {
  const points = thinDots(times.length, (index) => [times[index] as number, seconds(index) * 1000]);
  const x = { name: "master time", unit: "s" };
  return { type: "xy", title, x, y: { name, unit: "ms" }, series: [{ name, style: "dots", points }] };
}

export const clock = defineCheck({
  name: "clock",
  kinds: ["sync"],
  general: true,
  measurements: {
    "clock.drift": {
      title: "Oscillator error",
      causes: ["a wrong or damaged crystal", "wrong load capacitors", "firmware that runs from the RC oscillator"],
      unit: "ppm",
      meaning: "slope of local - master on master; positive when the board runs fast",
      needs: ["sync"],
      disturbs: true,
    },
    "clock.residual": {
      title: "Clock jitter",
      causes: ["an unstable oscillator", "a noisy supply", "time stamps taken late"],
      unit: "s",
      meaning: "root mean square about that line",
      needs: ["sync"],
    },
  },
  start: () =>
    stampCheck(
      ({ master, offset }, tickS) => {
        const line = fitLine(master, offset);
        const residual = { name: "clock.residual", value: line.rms, n: line.n, interval: line.rmsInterval };
        return [drift("clock.drift", line, master, tickS), ...(Number.isFinite(line.rms) ? [residual] : [])];
      },
      ({ master, offset }) => {
        const { slope, meanX, meanY } = fitLine(master, offset);
        const residual = (index: number): number =>
          (offset[index] as number) - meanY - slope * ((master[index] as number) - meanX);
        return [
          timePlot("Clock offset", "local - master", master, (index) => offset[index] as number),
          timePlot("Clock residual", "residual", master, residual),
        ];
      },
    ),
});

export const synchronisation = defineCheck({
  name: "sync",
  kinds: ["sync"],
  general: true,
  measurements: {
    "sync.drift": {
      title: "Network time drift",
      causes: ["firmware that does not correct its clock", "missed beacons"],
      unit: "us/s",
      meaning: "slope of the board's own adjusted - master",
      needs: ["sync", "adjusted"],
      vulnerable: true,
    },
    "sync.error": {
      title: "Network time error",
      causes: ["missed beacons", "an oscillator far off frequency", "time stamps taken late"],
      unit: "s",
      meaning: "largest absolute adjusted - master",
      needs: ["sync", "adjusted"],
      vulnerable: true,
    },
  },
  start: () =>
    stampCheck(
      ({ master, offset, error, errorAt }, tickS) => {
        if (error.length === 0) return [];
        const largest = error.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
        // A board that drifts by more than a tick between stamps, and never errs, was read just after its corrections.
        const driftPerStamp = Math.abs(offset.at(-1) ?? 0) / master.length;
        const doubt =
          largest === 0 && driftPerStamp > tickS
            ? "adjusted equals master at every stamp: read it between beacons, or before a beacon's correction"
            : undefined;
        const lacking =
          error.length < 0.9 * master.length
            ? `only ${error.length} of ${master.length} stamps give the board's network time`
            : undefined;
        return [
          { ...drift("sync.drift", fitLine(errorAt, error), errorAt, tickS), doubt: lacking },
          { name: "sync.error", value: largest, n: error.length, doubt: lacking ?? doubt },
        ];
      },
      ({ error, errorAt }) =>
        error.length > 0
          ? [timePlot("Network time error", "adjusted - master", errorAt, (index) => error[index] as number)]
          : [],
    ),
});
