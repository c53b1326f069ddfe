/** Boards with no radio. Each prints its microsecond counter on a USB port of its own, as examples/ticks does. */
import type * as z from "zod";
import { quantity } from "../core/schema.ts";
import type { VirtualBoard } from "./board.ts";
import { consoleNetwork } from "./console.ts";
import type { Device, Send } from "./device.ts";
import { defineNetwork, type World } from "./world.ts";

/** The counter starts this short of its wrap, so that every run crosses it. */
const WRAPS_IN_S = 9;
const MEAN_GAP_S = 0.1;
/** The computer's own delay, and the length of a stall, on average. */
const [DELAY_S, STALL_S] = [3e-4, 0.4];

const settings = {
  /** The period of the USB bridge's timer. */
  timer: quantity("s", { min: 0 }).default(0.016),
  /** The mean time between stalls of the computer. */
  stall_every: quantity("s", { above: 0 }).default(10),
  /** Firmware that prints on an even beat, which can lock to the bridge's timer. */
  even: quantity("s", { min: 0.001 }).optional(),
};

function ticking({ clock }: World, board: VirtualBoard, own: z.infer<z.ZodObject<typeof settings>>): Device {
  const { random } = board;
  const wait = (meanS: number): number => -meanS * Math.log(1 - random.between(0, 1));
  // The bridge has a crystal of its own, and its timer runs whether or not there are bytes.
  const [beatS, phase] = [own.timer * (1 + random.between(-30e-6, 30e-6)), random.between(0, 1)];
  let [stallFromS, stallToS, arrivalS] = [wait(own.stall_every), 0, 0];
  let send: Send | undefined;
  const waiting: string[] = [];
  const print = (line: string): void => {
    const nowS = clock.now();
    const readyS = (beatS > 0 ? (Math.ceil(nowS / beatS - phase) + phase) * beatS : nowS) + wait(DELAY_S);
    for (; readyS > stallFromS; stallFromS = stallToS + wait(own.stall_every)) stallToS = stallFromS + wait(STALL_S);
    arrivalS = Math.max(arrivalS, readyS, stallToS);
    waiting.push(line);
    clock.after(arrivalS - nowS, () => {
      const next = waiting.shift() as string;
      send?.(next);
    });
  };
  const tick = (): void => {
    board.after(own.even ?? random.between(0.5, 1.5) * MEAN_GAP_S, tick);
    print(`us=${Math.floor((board.localS() - WRAPS_IN_S) * 1e6) >>> 0}\r\n`);
  };
  board.install(tick);
  return (toHost) => {
    send = toHost;
    return () => {};
  };
}

export const crystalNetwork = defineNetwork({
  faults: {},
  radio: consoleNetwork.radio,
  channel: consoleNetwork.channel,
  tolerancePpm: 20,
  settings,
  build(world, own) {
    const ports = new Map(world.boards.map((board) => [board.config.name, ticking(world, board, own)]));
    return world.rig.receivers.map(({ boards: [name = ""] }) => ports.get(name) as Device);
  },
});
