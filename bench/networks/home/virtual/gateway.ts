/** The network coordinator: it sends beacons, gives out slots, and passes what it hears to the host. */
import { every } from "../../../core/clock.ts";
import type { Reception } from "../../../virtual/air.ts";
import { Uart } from "../../../virtual/device.ts";
import type { World } from "../../../virtual/world.ts";
import {
  AIRTIME_S,
  type Frame,
  MESSAGES_PER_SLOT,
  type Member,
  type Message,
  onCrystal,
  SLOTS,
  SUPERFRAME_S,
  stampOf,
} from "./protocol.ts";
import { forwarderLink, type HostLink, serialLink } from "./tinyos.ts";

/** Active message types. */
const AM = {
  beacon: 0x10,
  join: 0x11,
  status: 0x12,
  identity: 0x13,
  flash: 0x14,
  mark: 0x15,
  aee: 0x20,
  beat: 0x21,
  ecg: 0x22,
};
const [IDENTIFY, MODE, STORAGE] = [0x30, 0x31, 0x32];
const GROUP = 0x22;
const GATEWAY = 0;
const FIRMWARE = [1, 0, 0];
const MAX_SERIAL = 25;
/** The gateway's stamps wrap 100 s after it starts, so that most runs cross the wrap. */
const EPOCH_S = 2 ** 32 / 1000 - 100;

const u16 = (value: number): number[] => [(value >> 8) & 0xff, value & 0xff];
const u32 = (value: number): number[] => [...u16(value >>> 16), ...u16(value)];

export interface Gateway {
  readonly device: HostLink["device"];
  /** An edge has come on the trigger input that belongs to this node. */
  mark(node: number): void;
}

export function gateway({ air, clock, master, random }: World, isOnTcp: boolean): Gateway {
  const radio = air.radio<Frame>();
  const members: Member[] = [];
  const masterS = (atS: number): number => EPOCH_S + onCrystal(master.at(atS));
  const memberOf = (id: number): Member | undefined => members.find(({ node }) => node === id);

  const link = (isOnTcp ? forwarderLink : serialLink)(new Uart(clock, random.fork("uart")), (packet) => {
    const member = packet.length >= 8 ? memberOf(packet.readUInt16BE(1)) : undefined;
    if (member && packet[7] === IDENTIFY) member.mustIdentify = true;
    if (member && packet[7] === MODE) member.isRawEcg = packet[8] === 1;
    if (member && packet[7] === STORAGE) member.isSpreading = packet[8] === 1;
  });
  const toHost = (source: number, type: number, payload: ArrayLike<number> & Iterable<number>): void =>
    link.send(Buffer.from([0, 0xff, 0xff, ...u16(source), payload.length, GROUP, type, ...payload]));

  const admit = (node: number): void => {
    const fresh = { node, acknowledged: [], isRawEcg: false, isSpreading: false, mustIdentify: true };
    const known = memberOf(node);
    if (known) Object.assign(known, fresh);
    else if (members.length < SLOTS) members.push(fresh);
    else return;
    toHost(node, AM.join, [members.findIndex((member) => member.node === node) + 1]);
  };

  const receive = (message: Message, member: Member, { rssiDbm, startS }: Reception): void => {
    const { node } = member;
    if (message.type === "status") {
      const stamps = [stampOf(masterS(startS)), message.local, message.adjusted].flatMap(u32);
      toHost(node, AM.status, [...u16(message.count), Math.round(rssiDbm) & 0xff, ...stamps]);
    } else if (message.type === "identity") {
      member.mustIdentify = false;
      toHost(node, AM.identity, [...FIRMWARE, ...Buffer.from(message.serial).subarray(0, MAX_SERIAL)]);
    } else if (message.type === "flash") {
      toHost(node, AM.flash, [message.sizeBytes, message.highestAddress].flatMap(u32));
    } else if (message.type === "event") {
      if (member.acknowledged.push(message.number) > MESSAGES_PER_SLOT) member.acknowledged.shift();
      toHost(node, AM[message.event.type], message.event.bytes);
    }
  };

  radio.onFrame = (frame, reception) => {
    if (frame.type === "beacon") return;
    const member = memberOf(frame.node);
    if (frame.type === "join") admit(frame.node);
    else if (member) receive(frame, member, reception);
  };
  let count = 0;
  every(master, SUPERFRAME_S, () => {
    radio.transmit({ type: "beacon", count: ++count, masterS: masterS(clock.now()), members }, AIRTIME_S);
    toHost(GATEWAY, AM.beacon, u32(stampOf(masterS(clock.now()))));
  });
  return { device: link.device, mark: (node) => toHost(node, AM.mark, u32(stampOf(masterS(clock.now())))) };
}
