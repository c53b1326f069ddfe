// The virtual patches and their receiver. They speak bytes, and share no code with the check.
import { quantity } from "bsnbench";
import { defineNetwork, every, Uart } from "bsnbench/virtual";

const POLL_S = 0.1;
const SLOT_S = 0.005;
const AIRTIME_S = 0.001;

/** @typedef {"poll" | { node: number, seq: number, centiDeg: number, flags: number }} Frame */

export const patchNetwork = defineNetwork({
  faults: {
    "reads-high": { does: "reads this much too warm", unit: "degC", size: 0.5 },
    "loose-sensor": { does: "marks this share of its readings as bad", unit: "%", size: 5 },
  },
  radio: { txPowerDbm: 0, sensitivityDbm: -95 },
  channel: { frequencyHz: 2.45e9, fixedLossDb: 6, distanceM: 1, spacingM: 0.2, fadingDb: 1, loss: 0, burst: 1 },
  tolerancePpm: 20,
  settings: { bath: quantity("degC").default(37) },
  build({ air, boards, clock, random, stimuli }, { bath }) {
    const thermometer = random.fork("thermometer");
    stimuli.meter("bath", () => bath + thermometer.normal(0.005));

    for (const [slot, board] of boards.entries()) {
      const radio = air.radio(board);
      board.draw = () => 0.001 + board.random.normal(1e-5);
      // This function runs at each power-on.
      board.install(() => {
        let seq = 0;
        const send = () => {
          const centiDeg = Math.round(100 * (bath + board.fault("reads-high") + board.random.normal(0.05)));
          const flags = Number(board.random.chance(board.fault("loose-sensor") / 100));
          radio.transmit({ node: board.id, seq: board.counter(seq++ % 256), centiDeg, flags }, AIRTIME_S);
        };
        radio.onFrame = (frame) => {
          if (frame === "poll") board.after((slot + 1) * SLOT_S, send);
        };
      });
    }

    const uart = new Uart(clock, random.fork("uart"));
    const base = air.radio();
    every(clock, POLL_S, () => base.transmit("poll", AIRTIME_S));
    every(clock, 1, () => uart.write("ALIVE\r\n"));
    base.onFrame = (/** @type {Frame} */ frame, { rssiDbm }) => {
      if (frame === "poll") return;
      uart.write(`RX ${frame.node} ${frame.seq} ${Math.round(rssiDbm)}\r\n`);
      uart.write(`SKIN ${frame.node} ${frame.centiDeg} ${frame.flags}\r\n`);
    };
    return [uart.device];
  },
});
