/** The accelerometer, gyroscope and barometer of an inertial node: their noise at rest, and the ends of their ranges. */

import type { BenchState } from "../../../checks/bench-state.ts";
import { type Check, defineCheck, type Estimate, missing } from "../../../checks/check.ts";
import {
  Lists,
  meanEstimate,
  NO_RATE,
  PerNode,
  quantityOf,
  SampleTimes,
  usualStep,
} from "../../../checks/kit/index.ts";
import { entry } from "../../../core/collections.ts";
import type { AnyRecord } from "../../../core/records.ts";
import { quantity } from "../../../core/schema.ts";
import { fitLine } from "../../../stats/fit.ts";
import { scaled } from "../../../stats/interval.ts";

/** The sensors, by kind of record. A stimulus acts along the axis that the `axis` stimulus names, or else z. */
const SENSORS = {
  accel: { fields: ["x", "y", "z"], unit: "g", stimulus: "centrifuge" },
  gyro: { fields: ["gx", "gy", "gz"], unit: "deg/s", stimulus: "spin" },
  barometer: { fields: ["pressure"], unit: "Pa", stimulus: "pressure" },
} as const;
type Sensor = keyof typeof SENSORS;
const PA_PER_HPA = 100;
const KINDS = Object.keys(SENSORS) as Sensor[];

class Readings {
  readonly times: number[] = [];
  readonly fields = new Lists<number>();
  /** The stimuli as they stood during the recording, because a test puts its stimulus back before it is measured. */
  level: string | undefined;
  axis: string | undefined;
  readonly #clock = new SampleTimes();

  add(record: AnyRecord & { node: string }, bench: BenchState): void {
    const { fields, stimulus } = SENSORS[record.layout.kind as Sensor];
    this.level = bench.stimulus(stimulus, record.node);
    this.axis = bench.stimulus("axis", record.node);
    this.times.push(this.#clock.next(record));
    for (const name of fields) {
      const value = record[name];
      if (typeof value === "number") this.fields.add(name, value);
    }
  }
}

function sensorCheck(bench: BenchState, measure: (sensor: Sensor, readings: Readings) => Estimate[]): Check {
  const boards = new PerNode(() => new Map<Sensor, Readings>());
  return {
    record(record) {
      entry(boards.of(record.node), record.layout.kind as Sensor, () => new Readings()).add(record, bench);
    },
    measure: (node) => [...(boards.get(node) ?? [])].flatMap(([sensor, readings]) => measure(sensor, readings)),
  };
}

export const noise = defineCheck({
  name: "noise",
  kinds: KINDS,
  /** The gyroscope's noise bandwidth, if it is not half the sample rate. */
  settings: { bandwidth: quantity("Hz", { above: 0 }).optional() },
  measurements: {
    "noise.accel": {
      title: "Accelerometer noise",
      causes: ["vibration on the bench", "a damaged sensor", "a noisy supply"],
      unit: "mg",
      meaning: "root mean square of each axis about its trend",
      needs: ["accel"],
    },
    "noise.gyro": {
      title: "Gyroscope noise",
      causes: ["vibration on the bench", "a damaged sensor", "a noisy supply"],
      unit: "deg/s/rtHz",
      meaning: "root mean square of each axis about its trend, over the root of the bandwidth",
      needs: ["gyro"],
    },
    "noise.barometer": {
      title: "Barometer noise",
      causes: ["a draught, or a door that opened", "light on the sensor", "a damaged sensor"],
      unit: "Pa",
      meaning: "root mean square of pressure about its trend",
      needs: ["barometer"],
    },
  },
  start: ({ bench, settings }) =>
    sensorCheck(bench, (sensor, { times, fields }) => {
      const name = `noise.${sensor}`;
      const bandwidthHz = settings.bandwidth ?? 0.5 / usualStep(times);
      const scale = { accel: 1000, gyro: 1 / Math.sqrt(bandwidthHz), barometer: 1 }[sensor];
      if (Number.isNaN(scale)) return [missing(name, "data", NO_RATE)];
      return [...fields].map(([axis, values]) => {
        const { rms, n, rmsInterval } = fitLine([...values.keys()], values);
        const part = sensor === "barometer" ? undefined : axis;
        const isFlat = values.every((value) => value === values[0]);
        const doubt = isFlat
          ? "the reading never changed: the sensor is stuck, or its steps hide its noise"
          : undefined;
        return { name, part, value: rms * scale, n, doubt, interval: (rule) => scaled(rmsInterval(rule), scale) };
      });
    }),
});

export const range = defineCheck({
  name: "range",
  kinds: KINDS,
  measurements: {
    "range.accel": {
      title: "Accelerometer error",
      causes: ["firmware set to a narrower range", "a damaged sensor", "a node mounted askew, or at the wrong radius"],
      unit: "%",
      meaning: "error of the mean reading against the centrifuge's setting",
      needs: ["accel"],
    },
    "range.gyro": {
      title: "Gyroscope error",
      causes: ["firmware set to a narrower range", "a damaged sensor", "a node mounted askew"],
      unit: "%",
      meaning: "error of the mean reading against the rate table's setting",
      needs: ["gyro"],
    },
    "range.barometer": {
      title: "Relative barometer error",
      causes: ["wrong calibration constants", "a blocked port, or a leaking chamber"],
      unit: "%",
      meaning: "error of mean pressure against the chamber's",
      needs: ["barometer"],
    },
    "range.barometer_error": {
      title: "Barometer error",
      causes: ["wrong calibration constants", "a blocked port, or a leaking chamber"],
      unit: "hPa",
      meaning: "mean pressure less the chamber's",
      needs: ["barometer"],
    },
  },
  start: ({ bench }) =>
    sensorCheck(bench, (sensor, { fields, level, axis = "z" }) => {
      const { fields: names, unit, stimulus } = SENSORS[sensor];
      const name = `range.${sensor}`;
      const truth = quantityOf(level, unit);
      if (!truth) return [missing(name, "data", `the stimulus "${stimulus}" was not set to a value`)];
      const field = sensor === "barometer" ? "pressure" : names.find((one) => one.endsWith(axis));
      const errors = fields.of(field ?? "").map((value) => value - truth);
      const inUnitsOf = (size: number): number[] => errors.map((error) => error / size);
      const relative = meanEstimate(name, inUnitsOf(truth / 100), `the ${sensor} records have no ${axis} axis`);
      return sensor === "barometer"
        ? [relative, meanEstimate("range.barometer_error", inUnitsOf(PA_PER_HPA))]
        : [relative];
    }),
});
