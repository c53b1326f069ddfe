/** The master node: it keeps the network's time, hands out slots, and passes what it hears to USB and to its card. */
import { every } from "../../../core/clock.ts";
import type { Reception } from "../../../virtual/air.ts";
import { type Device, Uart } from "../../../virtual/device.ts";
import type { World } from "../../../virtual/world.ts";
import {
  BEACON_S,
  DATA_AIRTIME_S,
  type Data,
  type Frame,
  LOST_S,
  SHORT_AIRTIME_S,
  SLOTS,
  TX_POWER_DBM,
  ticks,
} from "./protocol.ts";
import { commandReader, usbFrame } from "./usb.ts";

const HEARTBEAT_S = 0.5;
const FIRMWARE = [3, 0, 0];
const DATA_TYPES = { none: 0x10, inertial: 0x11, insole: 0x12 };
/** A card is read back this many entries at a time. */
const CARD_BLOCK = { entries: 32, everyS: 0.01 };

interface Member {
  readonly slot: number;
  serial: string;
  heardAtS: number;
  /** The node's latest packet since the last beacon. */
  latest: { data: Data; masterTicks: number } | undefined;
}

/** Slots go out a quarter of the way round from each other, which spreads a small network over the frame. */
function nthSlot(index: number): number {
  return 1 + (index % 4) * (SLOTS / 4) + Math.floor(index / 4);
}

export function buildMaster({ air, boards, clock, master, random }: World): Device {
  const uart = new Uart(clock, random.fork("uart"));
  const cardRandom = random.fork("card");
  const radio = air.radio<Frame>();
  const members = new Map<number, Member>();
  const boardsById = new Map(boards.map((board) => [board.id, board]));
  const strikes = (fault: string, node: number): boolean =>
    cardRandom.chance((boardsById.get(node)?.fault(fault) ?? 0) / 100);
  let [started, txPowerDbm, beaconsToSkip, beaconsSent] = [true, TX_POWER_DBM, 0, 0];
  let [beaconAtS, beaconTicks] = [0, 0];
  let presetTicks: number | undefined;
  let card: Buffer[] | undefined;

  const identify = (node: number, { serial }: Member): void =>
    uart.write(
      usbFrame(0x03, 8 + Math.min(200, Buffer.byteLength(serial)), (frame) => {
        frame.set([node, ...FIRMWARE], 4);
        frame.write(serial, 8);
      }),
    );

  const reportTiming = ({ data, masterTicks }: NonNullable<Member["latest"]>): void =>
    uart.write(
      usbFrame(0x20, 21, (frame) => {
        frame[4] = data.node;
        frame.writeUInt32LE(masterTicks, 5);
        frame.writeUInt32LE(data.localTicks, 9);
        frame.writeUInt32LE(data.networkTicks, 13);
        frame.writeUInt16LE(beaconsSent % 65_536, 17);
        frame.writeUInt16LE(data.beaconsHeard % 65_536, 19);
      }),
    );

  const sendBeacon = (): void => {
    const present = new Set<number>();
    for (const [node, member] of members) {
      if (member.latest) reportTiming(member.latest);
      member.latest = undefined;
      if (clock.now() - member.heardAtS < LOST_S) present.add(node);
    }
    beaconTicks = presetTicks ?? (beaconTicks + ticks(BEACON_S)) >>> 0;
    beaconAtS = clock.now();
    presetTicks = undefined;
    if (beaconsToSkip > 0) beaconsToSkip--;
    else {
      beaconsSent++;
      radio.transmit(
        { type: "beacon", masterTicks: beaconTicks, started, txPowerDbm, members: present },
        SHORT_AIRTIME_S,
      );
    }
  };

  const register = (node: number, serial: string): void => {
    const member = members.get(node) ?? { slot: nthSlot(members.size), serial, heardAtS: 0, latest: undefined };
    members.set(node, Object.assign(member, { serial, heardAtS: clock.now() }));
    // After the request has left the air, or the two would count as overlapping.
    clock.after(1e-5, () => radio.transmit({ type: "accept", node, slot: member.slot }, SHORT_AIRTIME_S));
    uart.write(usbFrame(0x02, 6, (frame) => frame.set([node, member.slot], 4)));
    identify(node, member);
  };

  const forward = (data: Data, member: Member, { rssiDbm, startS }: Reception): void => {
    const sinceBeacon = Math.max(0, ticks(master.at(startS - beaconAtS)));
    const masterTicks = (beaconTicks + sinceBeacon) >>> 0;
    const rssi = Math.max(-128, Math.min(127, Math.round(rssiDbm)));
    member.heardAtS = startS;
    member.latest = { data, masterTicks };
    uart.write(
      usbFrame(DATA_TYPES[data.sensor], 21 + data.samples.length, (frame) => {
        frame[4] = data.node;
        frame[5] = member.slot;
        frame.writeUInt16LE(data.seq, 6);
        frame.writeInt8(rssi, 8);
        frame.writeUIntLE(masterTicks, 9, 4);
        frame.writeUIntLE(sinceBeacon, 13, 3);
        frame[16] = ticks(DATA_AIRTIME_S);
        frame.writeUInt32LE(data.firstSampleTicks, 17);
        frame.set(data.samples, 21);
      }),
    );
    if (!card || strikes("bad-sd-log", data.node)) return;
    card.push(
      usbFrame(0x30, 17 + data.samples.length, (frame) => {
        frame[4] = data.node;
        frame.writeUInt16LE(data.seq, 5);
        frame.writeInt8(rssi, 7);
        frame.writeUInt32LE(masterTicks, 8);
        frame[12] = DATA_TYPES[data.sensor];
        frame.writeUInt32LE(data.firstSampleTicks, 13);
        frame.set(data.samples, 17);
        if (data.samples.length > 0 && strikes("wrong-sd-samples", data.node)) {
          const at = 17 + Math.floor(cardRandom.between(0, data.samples.length));
          frame[at] = (frame[at] as number) ^ 1;
        }
      }),
    );
  };

  const readBack = (entries: Buffer[]): void => {
    for (const entry of entries.splice(0, CARD_BLOCK.entries)) uart.write(entry);
    if (entries.length > 0) clock.after(CARD_BLOCK.everyS, () => readBack(entries));
  };

  radio.onFrame = (frame, reception) => {
    if (frame.type === "register") register(frame.node, frame.serial);
    const member = frame.type === "data" && members.get(frame.node);
    if (member) forward(frame, member, reception);
  };
  uart.onBytes = commandReader((type, args) => {
    if (type === 0x80) for (const [node, member] of members) identify(node, member);
    else if (type === 0x81 || type === 0x82) started = type === 0x81;
    else if (type === 0x83 && args.length === 1) txPowerDbm = args.readInt8();
    else if (type === 0x84 && args.length === 1) beaconsToSkip = args.readUInt8();
    else if (type === 0x85 && args.length === 4) presetTicks = args.readUInt32LE();
    else if (type === 0x88) [started, txPowerDbm, beaconsToSkip] = [true, TX_POWER_DBM, 0];
    else if (type === 0x86) card = [];
    else if (type === 0x87) {
      readBack(card ?? []);
      card = undefined;
    }
  });
  every(master, BEACON_S, sendBeacon);
  every(master, HEARTBEAT_S, () => uart.write(usbFrame(0x01, 4)));
  return uart.device;
}
