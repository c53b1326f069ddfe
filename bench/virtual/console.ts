/** The least that a network can be: a star with beacons, whose receiver prints a line of text for each event. */
import * as z from "zod";
import { every } from "../core/clock.ts";
import type { VirtualBoard } from "./board.ts";
import { Uart } from "./device.ts";
import { defineNetwork, type World } from "./world.ts";

const TICK_S = 1e-5;
const BEACON_S = 0.1;
const FRAME_S = 0.02;
const SLOT_S = 0.002;
const AIRTIME_S = 0.0008;
const JITTER_S = 2e-6;
const WINDOW = 25;

type Frame =
  | { type: "beacon"; masterTicks: number }
  | { type: "join"; node: number; slot: number }
  | {
      type: "data";
      node: number;
      seq: number;
      stamp?: [local: number, net: number];
      sample?: [x: number, y: number, z: number, cls: number];
    };

/** Rounded, because slots begin exactly on a tick, where a floor would follow the float error. */
const ticks = (seconds: number): number => Math.round(seconds / TICK_S);

/** Counters start just short of their wrap, so that every short run crosses it. */
const wrapsIn = (seconds: number): number => 2 ** 32 - ticks(seconds);

function classOf(milliG: readonly number[]): number {
  const total = milliG.reduce((sum, z) => sum + z, 0);
  const spread = WINDOW * milliG.reduce((sum, z) => sum + z * z, 0) - total * total;
  if (total > -500 * WINDOW) return 3;
  return Number(spread > (80 * WINDOW) ** 2) + Number(spread > (400 * WINDOW) ** 2);
}

function installNode({ air, master, table }: World, board: VirtualBoard, slot: number): void {
  const radio = air.radio<Frame>(board);
  radio.accepts = ({ type }) => type === "beacon";
  const { random, id: node } = board;
  board.install(() => {
    const localTicks = (atS?: number): number => wrapsIn(5) + ticks(board.localS(atS) + random.normal(JITTER_S));
    const window: number[] = [];
    let [seq, cls, offsetTicks] = [65_536 - 300, 0, Number.NaN];
    let cancelFrame = (): void => {};
    let hasJoined = false;

    const sample = (): [number, number, number, number] => {
      const tilt = (table.position().tiltDeg * Math.PI) / 180;
      const [x = 0, y = 0, z = 0] = [Math.sin(tilt), 0, -Math.cos(tilt)].map((g) =>
        Math.round(1000 * g + random.normal(3)),
      );
      if (window.push(z) === WINDOW) cls = classOf(window.splice(0));
      return [x, y, z, board.has("wrong-class") ? (cls + 1) % 4 : cls];
    };
    const sendFrame = (): void => {
      cancelFrame = board.after(FRAME_S, sendFrame);
      if (!hasJoined) {
        hasJoined = true;
        radio.transmit({ type: "join", node, slot }, AIRTIME_S);
        return;
      }
      const local = localTicks();
      // A perfect correction is out of any real board's reach. It stands for the worst case of a bad crystal that hides well.
      const net = board.has("perfect-time") ? wrapsIn(8) + ticks(master.now()) : local + offsetTicks;
      seq++;
      radio.transmit(
        {
          type: "data",
          node,
          seq: board.counter(seq % 65_536),
          stamp: seq % 5 === Math.floor(seq / 5) % 5 ? [local, net] : undefined,
          sample: seq % 2 === 0 ? sample() : undefined,
        },
        AIRTIME_S,
      );
    };

    radio.onFrame = undefined;
    board.after(board.fault("slow-join") || random.between(0.1, 0.2), () => {
      radio.onFrame = (frame, { startS }) => {
        if (frame.type !== "beacon") return;
        if (Number.isNaN(offsetTicks) || !board.has("no-resync")) offsetTicks = frame.masterTicks - localTicks(startS);
        cancelFrame();
        cancelFrame = board.after(slot * SLOT_S - AIRTIME_S, sendFrame);
      };
    });
  });
}

export const consoleNetwork = defineNetwork({
  faults: {
    "slow-join": { does: "takes this long to start", unit: "s", size: 1.5 },
    "no-resync": { does: "sets its time from the first beacon, and never again" },
    "perfect-time": { does: "reports the master's time exactly, whatever its crystal does" },
    "wrong-class": { does: "reports the next class along" },
  },
  radio: { txPowerDbm: 0, sensitivityDbm: -95 },
  channel: { frequencyHz: 2.45e9, fixedLossDb: 6, distanceM: 1, spacingM: 0.5, fadingDb: 1, loss: 0, burst: 1 },
  tolerancePpm: 20,
  settings: { heartbeat: z.boolean().default(false) },
  build(world, { heartbeat }) {
    const { air, clock, master, random } = world;
    for (const [index, board] of world.boards.entries()) installNode(world, board, index + 1);
    const uart = new Uart(clock, random.fork("uart"));
    const radio = air.radio<Frame>();
    const masterTicks = (atS: number): number => wrapsIn(8) + ticks(master.at(atS));
    const u32 = (value: number): number => value >>> 0;
    uart.onOpen = () => uart.write(Buffer.from("\x00\xfe\x9c\x1b[2J\xff\r\nconsole receiver, virtual\r\n", "latin1"));
    every(master, BEACON_S, () => radio.transmit({ type: "beacon", masterTicks: masterTicks(clock.now()) }, AIRTIME_S));
    if (heartbeat) every(master, 0.5, () => uart.write("ALIVE\r\n"));
    radio.onFrame = (frame, { rssiDbm, startS }) => {
      if (frame.type === "join") uart.write(`\xfe\x00boot\r\nJOIN node=${frame.node} slot=${frame.slot}\r\n`);
      if (frame.type !== "data") return;
      const { node, seq, stamp, sample } = frame;
      uart.write(`RX node=${node} seq=${seq} rssi=${Math.round(rssiDbm)}\r\n`);
      if (stamp)
        uart.write(
          `SYNC node=${node} master=${u32(masterTicks(startS))} local=${u32(stamp[0])} net=${u32(stamp[1])}\r\n`,
        );
      if (sample) uart.write(`ACC node=${node} x=${sample[0]} y=${sample[1]} z=${sample[2]} class=${sample[3]}\r\n`);
    };
    return [uart.device];
  },
});
