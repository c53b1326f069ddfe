import { every } from "../../../core/clock.ts";
import { type Device, Uart } from "../../../virtual/device.ts";
import type { World } from "../../../virtual/world.ts";
import {
  airtimeS,
  BASE_AT_S,
  BASE_ID,
  type Block,
  type Frame,
  isAfter,
  type NodeFrame,
  type Order,
  SLOT_S,
} from "./protocol.ts";
import { commandReader, HEARTBEAT, identityFrame, joinFrame, packetFrame, pageFrame, samplesFrame } from "./serial.ts";

/** Nothing is acknowledged, so an order goes out in this many listening slots, if they come in time. */
const REPEATS = 3;
const ORDER_LIFE_S = 2;
const IDLE_BEAT_S = 0.1;
const IDLE_BEATS_PER_BEAT = 5;

/** A base station: it reports every packet, passes on the first copy of all samples, and speaks in the listening slot. */
export function baseStation({ air, clock, master, random }: World, channel: number): Device {
  const uart = new Uart(clock, random.fork(`uart ${channel}`));
  const radio = air.radio<Frame>();
  const lastHeard = new Map<number, NodeFrame>();
  const delivered = new Map<number, number>();
  const serials = new Map<number, string>();
  let queue: { order: Order; left: number; untilS: number }[] = [];
  let isSlotBooked = false;
  let isIdle = true;
  let beats = 0;

  const speak = (): void => {
    isSlotBooked = false;
    queue = queue.filter((queued) => queued.left-- > 0 && queued.untilS > clock.now());
    const frame: Frame = { type: "base", hardId: BASE_ID, orders: queue.map(({ order }) => order) };
    if (queue.length > 0) radio.transmit(frame, airtimeS(frame));
  };

  const deliver = (block: Block, isDirect: boolean): void => {
    const last = delivered.get(block.hardId);
    if (last !== undefined && (isDirect ? block.seq === last : !isAfter(block.seq, last))) return;
    delivered.set(block.hardId, block.seq);
    uart.write(samplesFrame(block));
  };

  const welcome = (frame: NodeFrame): void => {
    const { own, softId, serial } = frame;
    const last = lastHeard.get(own.hardId);
    lastHeard.set(own.hardId, frame);
    if (serial !== undefined) serials.set(own.hardId, serial);
    const isCopy = frame.polarisation > 0;
    const hasRestarted = serial !== undefined && !isCopy && !(last?.serial && own.seq > last.own.seq);
    if (last?.softId === softId && !hasRestarted) return;
    uart.write(joinFrame(own.hardId, softId));
    if (serial !== undefined) uart.write(identityFrame(own.hardId, serial));
  };

  radio.channel = channel;
  radio.onFrame = (frame, { rssiDbm, startS }) => {
    if (frame.type !== "node") return;
    isIdle = false;
    welcome(frame);
    uart.write(packetFrame(frame, { atS: master.at(startS), rssiDbm, channel }));
    deliver(frame.own, true);
    for (const { block, isCarried } of frame.entries) if (isCarried) deliver(block, false);
    if (frame.page) uart.write(pageFrame(frame.own.hardId, frame.page));
    if (queue.length === 0 || isSlotBooked) return;
    isSlotBooked = true;
    const listeningAtS = (frame.cycleStart + frame.highest - 1) * SLOT_S + BASE_AT_S;
    clock.after(Math.max(0, startS + listeningAtS - frame.stampS - clock.now()), speak);
  };

  uart.onBytes = commandReader((command) => {
    if (command.type !== "identify") queue.push({ order: command, left: REPEATS, untilS: clock.now() + ORDER_LIFE_S });
    else for (const [hardId, serial] of serials) uart.write(identityFrame(hardId, serial));
  });
  // A host cannot tell a quiet port from one whose bytes are held up, so an idle base beats faster.
  every(master, IDLE_BEAT_S, () => {
    if (++beats % IDLE_BEATS_PER_BEAT === 0 || isIdle) uart.write(HEARTBEAT);
    isIdle = true;
  });
  return uart.device;
}
