/** The IEEE 802.15.4 TAP header (link type 283), which carries what the radio measured. */
import { FCS16, FCS32 } from "../air/mac.ts";
import { NO_SEAL, type Seal } from "../checksums.ts";
import type { AirFrame } from "../decoder.ts";
import { PCAP_MICROSECONDS } from "./container.ts";

export const LINK_TAP = 283;

const [FCS_TYPE, SIGNAL, CHANNEL, LQI] = [0, 1, 3, 10];
const FCS_TYPES = [NO_SEAL, FCS16, FCS32];

export interface Tap {
  size: number;
  fcs: Seal;
  rssiDbm: number | undefined;
  channel: number | undefined;
  lqi: number | undefined;
}

/** Undefined if the header is not a valid one. */
export function readTap(bytes: Buffer): Tap | undefined {
  const size = bytes.length < 4 || bytes[0] !== 0 ? 0 : bytes.readUInt16LE(2);
  if (size < 4 || size > bytes.length) return undefined;
  const tap: Tap = { size, fcs: NO_SEAL, rssiDbm: undefined, channel: undefined, lqi: undefined };
  for (let at = 4; at + 4 <= size; ) {
    const type = bytes.readUInt16LE(at);
    const length = bytes.readUInt16LE(at + 2);
    at += 4;
    if (at + length > size) return undefined;
    if (type === FCS_TYPE && length === 1) {
      const fcs = FCS_TYPES[bytes[at] as number];
      if (!fcs) return undefined;
      tap.fcs = fcs;
    } else if (type === SIGNAL && length === 4) {
      const rssiDbm = bytes.readFloatLE(at);
      if (Number.isFinite(rssiDbm)) tap.rssiDbm = rssiDbm;
    } else if (type === CHANNEL && length === 3) tap.channel = bytes.readUInt16LE(at);
    else if (type === LQI && length === 1) tap.lqi = bytes[at];
    at += (length + 3) & ~3;
  }
  return tap;
}

function words(...values: number[]): Buffer {
  const bytes = Buffer.allocUnsafe(4 * values.length);
  for (const [index, value] of values.entries()) bytes.writeUInt32LE(value >>> 0, 4 * index);
  return bytes;
}

/** The start of a pcap file for Wireshark. A `pcapRecord` for each frame follows it. */
export function pcapHeader(): Buffer {
  const [version, snapBytes] = [2 | (4 << 16), 65_535];
  return words(PCAP_MICROSECONDS, version, 0, 0, snapBytes, LINK_TAP);
}

/** `timeS` counts from 1970. Only intact frames are passed on, so the FCS that they had is computed again. */
export function pcapRecord({ bytes, rssiDbm, channel, lqi }: AirFrame, timeS: number): Buffer {
  const entry = (type: number, length: number, value: number | undefined): number[] =>
    value === undefined ? [] : [type | (length << 16), value];
  const entries = [
    ...entry(FCS_TYPE, 1, FCS_TYPES.indexOf(FCS16)),
    ...entry(SIGNAL, 4, rssiDbm === undefined ? undefined : new Uint32Array(Float32Array.of(rssiDbm).buffer)[0]),
    ...entry(CHANNEL, 3, channel && channel & 0xffff),
    ...entry(LQI, 1, lqi && lqi & 0xff),
  ];
  const tapSize = 4 + 4 * entries.length;
  const size = tapSize + bytes.length + FCS16.size;
  const timeUs = Math.round(timeS * 1e6);
  const headers = words(Math.floor(timeUs / 1e6), timeUs % 1e6, size, size, tapSize << 16, ...entries);
  return Buffer.concat([headers, FCS16.append(bytes)]);
}
