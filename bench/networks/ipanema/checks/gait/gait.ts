import type { Estimate } from "../../../../checks/check.ts";
import { defineStoredCheck, meanEstimate, NO_RATE, SampleTimes } from "../../../../checks/kit/index.ts";
import { entry } from "../../../../core/collections.ts";
import { InputError } from "../../../../core/errors.ts";
import { isKind, type RecordOf } from "../../../../core/records.ts";
import { choice } from "../../../../core/schema.ts";
import { force } from "../../kinds.ts";
import { agreement, bySpeed, strideTime, type Trial } from "./agreement.ts";
import { boutsOf } from "./bouts.ts";
import { type GaitRule, insoleEvents, plateEvents, RULES, type Stride, stridesOf } from "./events.ts";
import { BY_SPEED, OVERALL, SENSORS } from "./measurements.ts";
import { gaitPlots } from "./plots.ts";
import { shapeVariation } from "./shape.ts";

const STEPS_PER_STRIDE = 2;
const NO_STRIDE = "no whole stride was found";

/** One foot through one recording. */
class Walk {
  readonly insole = { times: [] as number[], force: [] as number[] };
  /** The reference, from a column beside the samples, or from a meter that the host reads. */
  readonly column = { times: [] as number[], force: [] as number[] };
  readonly meter = { times: [] as number[], force: [] as number[] };
  readonly extremes = new Map<string, { low: number; high: number }>();
  /** The host's clock less the samples', from the sample that came soonest. */
  #hostAheadS = Number.POSITIVE_INFINITY;
  readonly #clock = new SampleTimes();

  constructor(readonly speed: string | undefined) {}

  add(record: RecordOf<typeof force>, t: number): void {
    const timeS = this.#clock.next(record);
    this.insole.times.push(timeS);
    this.insole.force.push(record.force);
    this.#hostAheadS = Math.min(this.#hostAheadS, t - timeS);
    if (record.plate !== undefined) {
      this.column.times.push(timeS);
      this.column.force.push(record.plate);
    }
    for (const sensor of SENSORS) {
      const value = record[sensor];
      if (value === undefined) continue;
      const seen = entry(this.extremes, sensor, () => ({ low: value, high: value }));
      [seen.low, seen.high] = [Math.min(seen.low, value), Math.max(seen.high, value)];
    }
  }

  trial(rule: GaitRule): Trial {
    const metered = { ...this.meter, times: this.meter.times.map((t) => t - this.#hostAheadS) };
    const reference = this.column.times.length > 0 ? this.column : metered;
    const bouts = boutsOf(this.insole.times, this.insole.force);
    const events = insoleEvents(bouts, rule);
    return {
      speed: this.speed,
      bouts,
      events,
      insole: events.flatMap(stridesOf),
      plate: plateEvents(boutsOf(reference.times, reference.force)).flatMap(stridesOf),
    };
  }
}

function describe(strides: readonly Stride[]): Estimate[] {
  const n = strides.length;
  const time = meanEstimate("gait.stride_time", strides.map(strideTime), NO_STRIDE);
  const stances = strides.flatMap(({ stance }) => stance ?? []);
  const estimates = [{ name: "gait.strides", value: n }, time, meanEstimate("gait.stance", stances, NO_STRIDE)];
  if (time.value !== null) {
    const rate = 60 / time.value;
    estimates.push(
      { name: "gait.stride_rate", value: rate, n },
      { name: "gait.cadence", value: STEPS_PER_STRIDE * rate, n },
    );
  }
  if (n > 1) estimates.push({ name: "gait.shape_variation", value: shapeVariation(strides), n });
  return estimates;
}

/** The measurements that are given again for each speed, under a name of their own so that their limits are their own. */
function eachSpeed(trials: readonly Trial[]): Estimate[] {
  return bySpeed(trials).flatMap(([part, own]) =>
    [...describe(own.flatMap(({ insole }) => insole)), ...agreement(own)]
      .map((estimate) => ({ ...estimate, name: `${estimate.name}_by_speed`, part }))
      .filter(({ name }) => name in BY_SPEED),
  );
}

/** A dead sensor in the middle of the foot moves neither heel strike nor toe off, so each is looked at too. */
function weakestSensor({ extremes }: Walk): (Estimate & { value: number })[] {
  const swings = SENSORS.flatMap((sensor) => {
    const seen = extremes.get(sensor);
    return seen ? [{ sensor, swing: seen.high - seen.low }] : [];
  }).sort((a, b) => a.swing - b.swing);
  const [weakest, strongest] = [swings[0], swings.at(-1)];
  if (!weakest || !strongest || weakest === strongest) return [];
  const value = weakest.swing > 0 ? (100 * weakest.swing) / strongest.swing : 0;
  return [{ name: "gait.weakest_sensor", value, note: `the ${weakest.sensor} sensor` }];
}

export const gait = defineStoredCheck({
  name: "gait",
  kinds: ["force"],
  scope: "test",
  general: true,
  settings: { rule: choice("gait rule", RULES).default("gated") },
  measurements: { ...OVERALL, ...BY_SPEED },
  start({ bench, live, perRecording, settings }) {
    const recordings = perRecording(() => ({ walks: new Map<string, Walk>() }));
    const walkOf = (node: string): Walk =>
      entry(
        recordings.at(-1)?.walks ?? new Map<string, Walk>(),
        node,
        () => new Walk(bench.label ?? bench.stimulus("motion", node)),
      );
    const walksOf = (node: string): Walk[] =>
      recordings.flatMap(({ walks }) => walks.get(node) ?? []).filter(({ insole }) => insole.times.length > 0);
    return {
      event(event) {
        if (event.type !== "reading" || event.meter !== "force_plate") return;
        const { meter } = walkOf(event.node);
        meter.times.push(event.t);
        meter.force.push(event.value);
      },
      record(record, t) {
        if (!isKind(record, force)) return;
        if (!live && !record.layout.rateHz && !record.layout.fields.includes("time")) {
          throw new InputError(`force samples need their times, and ${NO_RATE}`);
        }
        walkOf(record.node).add(record, t);
      },
      measure(node) {
        const walks = walksOf(node);
        const trials = walks.map((walk) => walk.trial(settings.rule));
        if (!trials.some(({ bouts }) => bouts.length > 0)) return [];
        // With no one walking, the sensors show only their noise.
        const isWalked = trials.map(({ insole, plate }) => insole.length + plate.length > 0);
        const sensors = walks.filter((_, index) => isWalked[index]).flatMap(weakestSensor);
        const silent = recordings.length - walks.length;
        const absence = silent > 0 ? `no force sample came in ${silent} of ${recordings.length} recordings` : undefined;
        return [
          ...describe(trials.flatMap(({ insole }) => insole)),
          ...sensors.sort((a, b) => a.value - b.value).slice(0, 1),
          ...agreement(trials),
          ...eachSpeed(trials),
        ].map((estimate) => ({ ...estimate, doubt: absence }));
      },
      plots: (node) => gaitPlots(walksOf(node).map((walk) => walk.trial(settings.rule))),
    };
  },
});
