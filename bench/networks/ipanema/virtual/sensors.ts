/** The sensor boards that plug into a mainboard. Each packs the samples of one frame as the node sends them. */
import type { Clock } from "../../../core/clock.ts";
import type { VirtualBoard } from "../../../virtual/board.ts";
import { type Data, FRAME_S, SAMPLE_S } from "./protocol.ts";
import { AXES, type Surroundings } from "./surroundings.ts";

export interface SensorBoard {
  readonly type: Data["sensor"];
  lastFrame(): Buffer;
}

const SAMPLES = Math.round(FRAME_S / SAMPLE_S);
const ACCEL = { stepG: 0.0005, rangeG: 4, noiseG: 0.0015 };
/** 0.014 deg/s/√Hz, over the 25 Hz that the samples hold. */
const GYRO = { stepDegS: 1 / 16, rangeDegS: 2000, noiseDegS: 0.07 };
const BAROMETER = { stepPa: 0.01, leastPa: 30_000, mostPa: 110_000, noisePa: 1.3, roomPa: 99_500 };
/** In counts of a 12-bit converter. A shoe presses on the sensors even in the air. */
const FSR = { most: 4095, full: 3000, shoe: 60, noise: 3 };

const clamp = (value: number, least: number, most: number): number => Math.max(least, Math.min(most, value));

function inertial(board: VirtualBoard, clock: Clock, surroundings: Surroundings): SensorBoard {
  const random = board.random.fork("inertial");
  const noisiness = (fault: string): number => board.fault(fault) || random.between(0.8, 1.2);
  const [imuNoise, barometerNoise] = [noisiness("noisy-imu"), noisiness("noisy-barometer")];
  const reach = board.has("narrow-range") ? 0.9 : 1;
  const isStuck = board.has("stuck-accel");
  const gainsOf = (sensor: string): number[] => AXES.map((axis) => 1 - board.fault(`${sensor}-${axis}-gain`) / 100);
  const [accelGains, gyroGains] = [gainsOf("accel"), gainsOf("gyro")];
  const barometerGain = 1 - (100 * board.fault("barometer-gain")) / BAROMETER.mostPa;
  const counts = (value: number, noise: number, range: number, step: number): number =>
    Math.round(clamp(value + random.normal(noise * imuNoise), -range * reach, range * reach) / step);
  return {
    type: "inertial",
    lastFrame() {
      const bytes = Buffer.allocUnsafe(3 + 12 * SAMPLES);
      const [spunG, spinDegS = 0] = [surroundings.imposed("centrifuge", board), surroundings.imposed("spin", board)];
      const airPa = surroundings.imposed("pressure", board) ?? BAROMETER.roomPa;
      const driven = surroundings.axisOf(board);
      const readPa = airPa * barometerGain + random.normal(BAROMETER.noisePa * barometerNoise);
      bytes.writeUIntLE(Math.round(clamp(readPa, BAROMETER.leastPa, BAROMETER.mostPa) / BAROMETER.stepPa), 0, 3);
      for (let sample = 0; sample < SAMPLES; sample++) {
        const atS = clock.now() - FRAME_S + sample * SAMPLE_S;
        const felt =
          spunG === undefined
            ? surroundings.motion.acceleration(board, atS)
            : AXES.map((_, axis) => (axis === driven ? spunG : 0));
        for (let axis = 0; axis < 3; axis++) {
          const at = 3 + 12 * sample + 2 * axis;
          const isZ = axis === 2;
          const accel = counts(
            (felt[axis] as number) * (accelGains[axis] as number),
            ACCEL.noiseG,
            ACCEL.rangeG,
            ACCEL.stepG,
          );
          bytes.writeInt16LE(isStuck ? (isZ ? -1 / ACCEL.stepG : 0) : accel, at);
          const turnDegS = axis === driven ? spinDegS * (gyroGains[axis] as number) : 0;
          bytes.writeInt16LE(counts(turnDegS, GYRO.noiseDegS, GYRO.rangeDegS, GYRO.stepDegS), at + 6);
        }
      }
      return bytes;
    },
  };
}

function insole(board: VirtualBoard, clock: Clock, surroundings: Surroundings): SensorBoard {
  const random = board.random.fork("insole");
  const gains = [1, 2, 3, 4].map((sensor) => (sensor === board.fault("dead-fsr") ? 0 : random.between(0.8, 1.2)));
  return {
    type: "insole",
    lastFrame() {
      const bytes = Buffer.allocUnsafe(10 * SAMPLES);
      for (let sample = 0; sample < SAMPLES; sample++) {
        const { sensors } = surroundings.foot(board, clock.now() - FRAME_S + sample * SAMPLE_S);
        let total = 0;
        for (const [index, gain] of gains.entries()) {
          const level = gain * (FSR.shoe + FSR.full * (sensors[index] as number)) + random.normal(FSR.noise);
          const reading = Math.round(clamp(level, 0, FSR.most));
          bytes.writeUInt16LE(reading, 10 * sample + 2 + 2 * index);
          total += reading;
        }
        bytes.writeUInt16LE(total, 10 * sample);
      }
      return bytes;
    },
  };
}

/** The rig's `location` decides: `insole` has force sensors, any other an inertial unit, and none is a bare mainboard. */
export function sensorBoardOf(board: VirtualBoard, clock: Clock, surroundings: Surroundings): SensorBoard {
  const { location } = board.config;
  if (location !== undefined) return (location === "insole" ? insole : inertial)(board, clock, surroundings);
  const nothing = Buffer.alloc(0);
  return { type: "none", lastFrame: () => nothing };
}
