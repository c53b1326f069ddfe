import { entry } from "../core/collections.ts";
import { sync } from "../core/kinds.ts";
import { type Plot, type PlotLimit, thinDots } from "../core/plot.ts";
import { isKind } from "../core/records.ts";
import { fitLine, type Line } from "../stats/fit.ts";
import { scaled } from "../stats/interval.ts";
import { slopeResolution, tickOf, undithered } from "../stats/resolution.ts";
import { type Step, stepsIn, withoutSteps } from "../stats/steps.ts";
import { type Check, type CheckContext, defineCheck, type Estimate, missing } from "./check.ts";
import { Jumps } from "./jumps.ts";
import { usualDrift } from "./kit/index.ts";
import { type Segment, StampStore } from "./stamps.ts";

const MILLION = 1e6;
/** A jump smaller than this, or than a few ticks, is part of a clock's noise. */
const LEAST_STEP_S = 5e-4;
const LEAST_STEP_TICKS = 2.5;
/** A clock whose stamps are all multiples of a longer time than this is taken to be read on a schedule. */
const COARSEST_TICK_S = 1e-3;
/** At least this share of the stamps must give the board's network time. */
const ADJUSTED_SHARE = 0.9;

/**
 * A check on each stretch of each board's stamps between resets. `measure` may tell `jumped` of further jumps that it
 * finds within a stretch.
 */
export function stampCheck(
  { shared = new Map() }: Pick<CheckContext, "shared">,
  measure: (segment: Segment, tickS: number, jumped: (count: number) => void) => Estimate[],
  plots: (segment: Segment) => Plot[],
): Check {
  const store = entry(shared, StampStore, () => new StampStore()) as StampStore;
  const { boards } = store;
  const jumps = new Jumps();
  return {
    record(record) {
      if (isKind(record, sync)) store.add(record);
    },
    event: (event) => jumps.event(event),
    measure(node) {
      const { segments = [], tickS = 0 } = boards.get(node) ?? {};
      let within = 0;
      const stretches = segments.map((segment) =>
        measure(segment, tickS, (count) => {
          within += count;
        }),
      );
      return jumps.across(node, stretches, within);
    },
    plots(node) {
      const [longest] = (boards.get(node)?.segments ?? []).toSorted((a, b) => b.master.length - a.master.length);
      return longest && longest.master.length > 2 ? plots(longest) : [];
    },
  };
}

/**
 * The smallest change of `offsets` that the stamps can show: the profile's tick, or a coarser one that the values keep
 * to. Stamps that all fall on their own schedule, such as whole seconds, show no tick, so then `fallbackS` serves.
 */
function resolutionOf(times: Float64Array, offsets: Float64Array, fallbackS: () => number, declaredS: number): number {
  const master = (index: number): number => times[index] as number;
  const board = (index: number): number => master(index) + (offsets[index] as number);
  const sharedS = tickOf(times.length, master, board);
  const spacingS = Math.abs(master(times.length - 1) - master(0)) / (times.length - 1);
  if (sharedS > spacingS / 2) return declaredS || Math.min(sharedS, fallbackS());
  const own = [master, board].map((clock) => tickOf(times.length, clock)).filter((tickS) => tickS <= COARSEST_TICK_S);
  return Math.max(declaredS, sharedS, ...own);
}

const localResolution = ({ master, offset }: Segment, declaredS: number): number =>
  resolutionOf(master, offset, () => Number.POSITIVE_INFINITY, declaredS);

/** A line through stamps, and how much of their tick no noise has averaged out. */
function fitStamps(times: Float64Array, offsets: Float64Array, tickS: number): Line & { roundingS: number } {
  const line = fitLine(times, offsets);
  const trend = (index: number): number => line.slope * ((times[index] as number) - (times[index - 1] as number));
  return { ...line, roundingS: tickS > 0 ? tickS * undithered(offsets, tickS, trend) : 0 };
}

/** A slope in parts per million. */
function drift(name: string, line: ReturnType<typeof fitStamps>, times: Float64Array): Estimate {
  if (!Number.isFinite(line.slope)) return missing(name, "data", "a slope needs stamps from two different times");
  const spanS = Math.abs((times.at(-1) ?? 0) - (times[0] ?? 0));
  return {
    name,
    value: line.slope * MILLION,
    n: line.n,
    resolution: slopeResolution(line.roundingS, line.rms, spanS) * MILLION,
    interval: (rule) => scaled(line.slopeInterval(rule), MILLION),
  };
}

function stepsText([first, ...others]: readonly Step[], master: Float64Array): string | undefined {
  if (!first) return undefined;
  const step = `${Number(first.size.toPrecision(3))} s, ${(master[first.index] as number).toFixed(1)} s in`;
  return others.length > 0
    ? `a clock stepped ${others.length + 1} times, first by ${step}. The drift is its rate between the steps`
    : `a clock stepped by ${step}. The drift is its rate without that step`;
}

function timePlot(
  title: string,
  name: string,
  limit: PlotLimit,
  times: Float64Array,
  seconds: (index: number) => number,
): Plot {
  const points = thinDots(times.length, (index) => [times[index] as number, seconds(index) * 1000]);
  const x = { name: "master time", unit: "s" };
  return { type: "xy", title, x, y: { name, unit: "ms", limits: [limit] }, series: [{ name, style: "dots", points }] };
}

/** `clock.drift` and `clock.residual`, from stamps that pair the board's clock with the master's. */
export const againstMaster = (context: Pick<CheckContext, "shared">): Check =>
  stampCheck(
    context,
    (segment, declaredS, jumped) => {
      const { master, offset } = segment;
      const tickS = localResolution(segment, declaredS);
      const steps = stepsIn(master, offset, Math.max(LEAST_STEP_S, LEAST_STEP_TICKS * tickS));
      jumped(steps.length);
      const line = fitStamps(master, offset, tickS);
      const steady = steps.length > 0 ? fitStamps(master, withoutSteps(offset, steps), tickS) : line;
      const { rms: value, n, rmsInterval: interval, roundingS } = line;
      const residual = { name: "clock.residual", value, n, interval, resolution: Math.max(0, roundingS / 2 - value) };
      const rate = { ...drift("clock.drift", steady, master), caveat: stepsText(steps, master) };
      return [rate, ...(Number.isFinite(value) ? [residual] : [])];
    },
    ({ master, offset }) => {
      const { slope, meanX, meanY } = fitLine(master, offset);
      const residual = (index: number): number =>
        (offset[index] as number) - meanY - slope * ((master[index] as number) - meanX);
      return [
        timePlot(
          "Clock offset",
          "local - master",
          { of: "clock.drift", as: "slope" },
          master,
          (index) => offset[index] as number,
        ),
        timePlot("Clock residual", "residual", { of: "clock.residual", as: "size" }, master, residual),
      ];
    },
  );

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
      usual: usualDrift,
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
  start: (context) =>
    stampCheck(
      context,
      (segment, declaredS) => {
        const { master, offset, error, errorAt } = segment;
        if (error.length === 0) return [];
        const tickS = resolutionOf(errorAt, error, () => localResolution(segment, 0), declaredS);
        const largest = error.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
        // A board that drifts by more than a tick between stamps, and never errs, was read just after its corrections.
        const driftPerStamp = Math.abs(offset.at(-1) ?? 0) / master.length;
        const doubt =
          largest === 0 && driftPerStamp > tickS
            ? "adjusted equals master at every stamp: read it between beacons, or before a beacon's correction"
            : undefined;
        const lacking =
          error.length < ADJUSTED_SHARE * master.length
            ? `only ${error.length} of ${master.length} stamps give the board's network time`
            : undefined;
        return [
          { ...drift("sync.drift", fitStamps(errorAt, error, tickS), errorAt), doubt: lacking },
          { name: "sync.error", value: largest, n: error.length, resolution: tickS, doubt: lacking ?? doubt },
        ];
      },
      ({ error, errorAt }) =>
        error.length > 0
          ? [
              timePlot(
                "Network time error",
                "adjusted - master",
                { of: "sync.error", as: "size" },
                errorAt,
                (index) => error[index] as number,
              ),
            ]
          : [],
    ),
});
