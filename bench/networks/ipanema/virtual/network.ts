/** IPANEMA v3: an 868 MHz TDMA star with a master, a beacon each second, and a sample every 20 ms. */
import { InputError } from "../../../core/errors.ts";
import { defineNetwork } from "../../../virtual/world.ts";
import { buildMaster } from "./master.ts";
import { installNode } from "./node.ts";
import { type Frame, SLOTS, TX_POWER_DBM } from "./protocol.ts";
import { sensorBoardOf } from "./sensors.ts";
import { AXES, Surroundings } from "./surroundings.ts";

const gainFaults = Object.entries({ accel: "accelerometer", gyro: "gyroscope" }).flatMap(([prefix, sensor]) =>
  AXES.map((axis) => [
    `${prefix}-${axis}-gain`,
    { does: `its ${sensor} reads this much low on ${axis}`, unit: "%", size: 6 },
  ]),
);

export const ipanemaNetwork = defineNetwork({
  faults: {
    "no-register": { does: "never asks the master for an ID" },
    "starts-early": { does: "sends data without waiting for the start beacon" },
    "no-reconnect": { does: "does not register again once it is lost" },
    jitter: { does: "reads its clock with this much noise", unit: "ms", size: 1.5 },
    "no-resync": { does: "sets its time from the first beacon, and never again" },
    "ignores-processing-delay": { does: "dates a beacon from when it was processed, 1.1 to 1.5 ms late" },
    "misses-beacons": { does: "ignores this share of the beacons", unit: "%", size: 12 },
    "no-holdover": { does: "drops its time correction when it misses a beacon" },
    "wrap-bug": { does: "its network time sticks at the 32-bit limit until the next beacon" },
    "slot-overrun": { does: "transmits this much late; its slot has 1.4 ms to spare", unit: "ms", size: 1.5 },
    "fixed-power": { does: "transmits at 10 dBm, whatever the master asks for" },
    "no-lbt": { does: "transmits without listening first" },
    "stays-quiet": { does: "never transmits again once it has found the channel busy for a second" },
    "stuck-accel": { does: "its accelerometer repeats one sample" },
    "dead-fsr": { does: "this force sensor reads nothing: 1 heel, 2 inner, 3 outer, 4 toe", unit: "", size: 1 },
    "noisy-imu": { does: "its accelerometer and gyroscope have this many times the usual noise", unit: "", size: 2.3 },
    "noisy-barometer": { does: "its barometer has this many times the usual noise", unit: "", size: 2.5 },
    "narrow-range": { does: "its accelerometer and gyroscope clip at 90 % of their ranges" },
    ...Object.fromEntries(gainFaults),
    "barometer-gain": {
      does: "its barometer reads low in proportion, by this much at 1,100 hPa",
      unit: "hPa",
      size: 32,
    },
    "wrong-sd-samples": {
      does: "this share of its packets reaches the master's card with a wrong bit",
      unit: "%",
      size: 5,
    },
    "bad-sd-log": { does: "this share of its packets never reaches the master's card", unit: "%", size: 5 },
    lossy: { does: "this share of its transmissions is damaged", unit: "%", size: 5 },
    insensitive: { does: "needs this much more signal to hear", unit: "dB", size: 13 },
    "weak-transmitter": { does: "transmits this much weaker", unit: "dB", size: 27 },
    "antenna-null": { does: "its antenna has a null this deep", unit: "dB", size: 27 },
    leaky: { does: "draws this much more current", unit: "mA", size: 3.5 },
  },
  radio: { txPowerDbm: TX_POWER_DBM, sensitivityDbm: -85 },
  // The paper measured about 30 dB of loss beyond free space, and no more than -45 dBm at 42 cm.
  channel: { frequencyHz: 868e6, fixedLossDb: 33, distanceM: 1, spacingM: 0.5, fadingDb: 0.7, loss: 0.0002, burst: 1 },
  // The mean of these is the paper's 18.6 ppm.
  leastPpm: 7,
  tolerancePpm: 30,
  settings: {},
  build(world) {
    const { air, boards, clock } = world;
    if (boards.length > SLOTS)
      throw new InputError(`the master has ${SLOTS} slots, and the rig ${boards.length} boards`);
    const wide = boards.find(({ id }) => id > 255);
    if (wide) throw new InputError(`an IPANEMA node's id is at most 255, and ${wide.config.name} has ${wide.id}`);
    const surroundings = new Surroundings(world);
    for (const board of boards) installNode(board, air.radio<Frame>(board), sensorBoardOf(board, clock, surroundings));
    return [buildMaster(world)];
  },
});
