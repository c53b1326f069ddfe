import { type Estimate, missing } from "../../../checks/check.ts";
import {
  type Arrival,
  allMissing,
  defineStoredCheck,
  excusing,
  largest,
  maxOf,
  PerNode,
  pointsOf,
  Spells,
  stepsOf,
  withMadeTimes,
} from "../../../checks/kit/index.ts";
import { entry, sum, unique } from "../../../core/collections.ts";
import { isKind, type RecordOf, wrapped } from "../../../core/records.ts";
import { heat, suitUnit } from "../kinds.ts";

/** Data that was made this long before the link came back is old. */
const FRESH_S = 2;
/** A unit that has existed this long is in the suit's queue, and could have been sent. */
const QUEUED_S = 0.5;
/** A suit has this long to find its link again. */
const RECONNECT_S = 10;
/** A working suit's newest unit is never this old. */
const STALE_S = 5;
const NAMES = ["suit.lost", "suit.before_alert", "suit.old_before_new"];

type UnitArrival = Arrival<RecordOf<typeof suitUnit>>;
type Unit = UnitArrival & { readonly madeS: number };

/** Unit numbers that never came, from the first that did. */
function missingNumbers(units: readonly Unit[]): number {
  const first = units[0]?.record.unit_seq ?? 0;
  const numbers = unique(units.map(({ record }) => wrapped(record.unit_seq - first, record.layout.wrap.unit_seq)));
  const later = numbers.filter((number) => number >= 0);
  return largest(later) + 1 - later.length;
}

/** Holes in the temperature samples. A suit that stops sampling in an outage leaves none in its unit numbers. */
function missingSamples(samples: readonly Arrival[]): number {
  const rateHz = samples[0]?.record.layout.rateHz;
  const made = withMadeTimes(samples).map(({ madeS }) => madeS);
  const times = made.filter((madeS) => madeS >= (made[0] as number)).sort((a, b) => a - b);
  return sum(stepsOf(times).map((stepS) => Math.max(0, Math.round(stepS * (rateHz ?? 0)) - 1)));
}

/**
 * How many `lesser` units arrived while an `urgent` one was waiting in the suit. Units that reach the host together may
 * have been sent at any time since the link came back, so they are not sure to have passed one that was made after that.
 */
function overtakers(
  units: readonly Unit[],
  lesser: (unit: Unit) => boolean,
  urgent: (unit: Unit) => boolean,
  { restoredS, latencyS }: { restoredS: number; latencyS: number },
): Omit<Estimate, "name"> {
  let [count, sure] = [0, 0];
  const later: Unit[] = [];
  for (const unit of units.toReversed()) {
    if (urgent(unit)) later.push(unit);
    else if (lesser(unit)) {
      const passed = later.filter(({ madeS }) => madeS + QUEUED_S <= unit.t);
      if (passed.length > 0) count++;
      if (passed.some(({ madeS, t }) => madeS + QUEUED_S <= restoredS || t > unit.t + latencyS)) sure++;
    }
  }
  if (sure === count) return { value: count };
  const note = `${count - sure} may only have been held up after the radio`;
  return { value: count, convergence: 0, interval: () => [sure, count], note };
}

function judgeOutage(
  units: readonly Unit[],
  samples: readonly Arrival[],
  { fromS: cutS, toS: restoredS }: { fromS?: number; toS?: number },
  nowS: number,
  damaged: number,
  latencyS: number,
): Estimate[] {
  const none = (blame: "board" | "data", why: string): Estimate[] => allMissing(NAMES, blame, why);
  if (cutS === undefined || restoredS === undefined)
    return none("data", "the test does not cut the link and restore it");
  if (!units.some(({ t }) => t <= cutS)) return none("data", "nothing was heard before the outage");
  if (units.some(({ t }) => t > cutS + FRESH_S && t < restoredS))
    return none("data", "the attenuator did not cut the link");
  const after = units.filter(({ t }) => t >= restoredS);
  const isAlert = ({ record }: Unit): boolean => record.priority === "alert";
  const isOld = (unit: Unit): boolean => !isAlert(unit) && unit.madeS < restoredS - FRESH_S;
  const isNew = (unit: Unit): boolean => !isAlert(unit) && !isOld(unit);
  if (after.length === 0) return none(nowS - restoredS > RECONNECT_S ? "board" : "data", "the link never came back");
  if (after.some((unit) => isOld(unit) && unit.t > nowS - FRESH_S)) {
    return none("data", "old data was still arriving at the end: record for longer, unless the suit restarted");
  }
  if (!after.some(isNew)) return none("board", "no new data came after the outage");

  const lost = Math.max(missingNumbers(units), missingSamples(samples));
  const interval = excusing(lost, damaged);
  // After a restart, new numbers and stamps fill the holes, and every unit seems to have been made long ago.
  const madeAtS = after.map(({ madeS }) => madeS);
  const ageS = nowS - maxOf(madeAtS, restoredS - FRESH_S);
  const doubt =
    ageS > STALE_S
      ? `the newest unit was ${ageS.toFixed(0)} s old at the end: the suit stopped or restarted`
      : undefined;
  const link = { restoredS, latencyS };
  return [
    {
      name: "suit.lost",
      value: lost,
      n: units.length + lost,
      doubt,
      convergence: 0,
      interval,
      note: interval && `up to ${damaged} were damaged after the radio`,
    },
    after.some((unit) => isAlert(unit) && unit.madeS + QUEUED_S <= restoredS) && after.some(isOld)
      ? { name: "suit.before_alert", doubt, ...overtakers(after, (unit) => !isAlert(unit), isAlert, link) }
      : missing("suit.before_alert", "data", "the outage did not leave both an alert and data waiting"),
    after.some(isOld)
      ? { name: "suit.old_before_new", doubt, ...overtakers(after, isOld, isNew, link) }
      : missing("suit.old_before_new", "data", "no data from the outage arrived"),
  ];
}

/** What a suit delivers once the attenuator has been raised and lowered again. */
export const outage = defineStoredCheck({
  name: "suit_outage",
  kinds: ["suit_unit", "heat"],
  always: true,
  measurements: {
    "suit.lost": {
      title: "Data lost over an outage",
      causes: ["a buffer that is too small", "firmware that does not send again until confirmed"],
      unit: "",
      meaning: "data units that never arrived, over an outage",
      needs: ["suit_unit"],
    },
    "suit.before_alert": {
      title: "Data sent before an alert",
      causes: ["firmware with one queue for everything"],
      unit: "",
      meaning: "data units delivered after an outage while an alert waited",
      needs: ["suit_unit", "priority"],
    },
    "suit.old_before_new": {
      title: "Old data sent before new",
      causes: ["firmware that empties its buffer oldest first"],
      unit: "",
      meaning: "old data units delivered while new ones waited",
      needs: ["suit_unit"],
    },
  },
  start({ bench, damaged, keep, latencyS, timeline }) {
    const samples = keep(heat, (record, t) => (timeline.hasStarted ? { record, t } : undefined));
    /** The first copy of each unit. */
    const arrivals = new PerNode(() => new Map<string, UnitArrival>());
    const unitsOf = (node: string): Unit[] => withMadeTimes([...arrivals.of(node).values()]);
    const cuts = new Spells();
    return {
      event(event) {
        if (timeline.hasStarted) cuts.followOutages(event, bench);
      },
      record(record, t) {
        if (timeline.hasStarted && isKind(record, suitUnit))
          entry(arrivals.of(record.node), `${record.unit_seq} ${record.time}`, () => ({ record, t }));
      },
      measure(node) {
        if (arrivals.of(node).size === 0) return [];
        return judgeOutage(unitsOf(node), samples.of(node), cuts.get(node) ?? {}, bench.now, damaged(), latencyS);
      },
      plots(node) {
        const units = unitsOf(node);
        const fromS = units[0]?.t ?? 0;
        const series = unique(units.map(({ record }) => record.priority)).map((priority) => {
          const own = units.filter(({ record }) => record.priority === priority);
          const points = pointsOf(own, ({ t, madeS }) => [t - fromS, madeS - fromS]);
          return { name: priority ?? "data", style: "dots", points } as const;
        });
        const axes = { x: { name: "arrived", unit: "s" }, y: { name: "made", unit: "s" } };
        return series.length > 0 ? [{ type: "xy", title: "Delivery over an outage", ...axes, series }] : [];
      },
    };
  },
});
