/** The pcap and pcapng file formats, with no regard to what their packets hold. */
import { InputError } from "../../core/errors.ts";
import { type Framer, scanning } from "../framing/framer.ts";

export const PCAP_MICROSECONDS = 0xa1b2c3d4;
const PCAP_NANOSECONDS = 0xa1b23c4d;
const PCAP_HEADER_BYTES = 24;
const RECORD_HEADER_BYTES = 16;

const SECTION = 0x0a0d0d0a;
const BYTE_ORDER_MARK = 0x1a2b3c4d;
const [INTERFACE, OLD_PACKET, SIMPLE_PACKET, ENHANCED_PACKET] = [1, 2, 3, 6];
const [OPTION_RESOLUTION, OPTION_OFFSET] = [9, 14];
const MAX_INTERFACES = 65_536;

/** Wireshark's own limits. A larger length can only be damage. */
const MAX_PACKET_BYTES = 262_144;
const MAX_BLOCK_BYTES = 16 * 1024 * 1024;

export interface Packet {
  readonly linkType: number;
  /** Valid only during the call. */
  readonly bytes: Buffer;
  /** How many more bytes it had than were stored. */
  readonly missing: number;
  /** Seconds since the first packet. */
  readonly timeS: number | undefined;
}

export interface ContainerSink {
  /** An interface is declared. A pcap file has only one. */
  link(linkType: number, isOnly: boolean): void;
  packet(packet: Packet): void;
  /** The file ends inside the record that starts at this byte. */
  cutShort(offset: number): void;
}

/** Reads the record at `at` and returns its size, or 0 if it has not all arrived. */
type ReadRecord = (bytes: Buffer, at: number) => number;
type Damaged = (problem: string) => InputError;

const u16 = (bytes: Buffer, at: number, isBig: boolean): number =>
  isBig ? bytes.readUInt16BE(at) : bytes.readUInt16LE(at);
const u32 = (bytes: Buffer, at: number, isBig: boolean): number =>
  isBig ? bytes.readUInt32BE(at) : bytes.readUInt32LE(at);
const isPcapMagic = (magic: number): boolean => magic === PCAP_MICROSECONDS || magic === PCAP_NANOSECONDS;

/** Whether a file that starts with these bytes is a pcap or pcapng file. It needs 12 of them to be sure. */
export function isCapture(firstBytes: Buffer): boolean {
  const holds = (at: number, test: (value: number) => boolean): boolean =>
    firstBytes.length >= at + 4 && (test(firstBytes.readUInt32LE(at)) || test(firstBytes.readUInt32BE(at)));
  // The pcapng magic alone is four line ends, with which a text log could start.
  return (
    holds(0, isPcapMagic) || (holds(0, (type) => type === SECTION) && holds(8, (mark) => mark === BYTE_ORDER_MARK))
  );
}

function pcapRecords(sink: ContainerSink, damaged: Damaged): ReadRecord {
  let file: { isBig: boolean; ticksPerS: number; linkType: number } | undefined;
  let first: { seconds: number; ticks: number } | undefined;
  return (bytes, at) => {
    if (!file) {
      if (at + PCAP_HEADER_BYTES > bytes.length) return 0;
      const isBig = isPcapMagic(bytes.readUInt32BE(at));
      const ticksPerS = u32(bytes, at, isBig) === PCAP_NANOSECONDS ? 1e9 : 1e6;
      file = { isBig, ticksPerS, linkType: u32(bytes, at + 20, isBig) & 0xffff };
      sink.link(file.linkType, true);
      return PCAP_HEADER_BYTES;
    }
    const { isBig, ticksPerS, linkType } = file;
    const start = at + RECORD_HEADER_BYTES;
    if (start > bytes.length) return 0;
    const stored = u32(bytes, at + 8, isBig);
    const missing = u32(bytes, at + 12, isBig) - stored;
    if (stored > MAX_PACKET_BYTES || missing < 0) throw damaged(`a packet claims to hold ${stored} bytes`);
    if (start + stored > bytes.length) return 0;
    const seconds = u32(bytes, at, isBig);
    const ticks = u32(bytes, at + 4, isBig);
    first ??= { seconds, ticks };
    const timeS = ((seconds - first.seconds) * ticksPerS + (ticks - first.ticks)) / ticksPerS;
    sink.packet({ linkType, bytes: bytes.subarray(start, start + stored), missing, timeS });
    return RECORD_HEADER_BYTES + stored;
  };
}

interface Interface {
  readonly linkType: number;
  readonly snapBytes: number;
  ticksPerS: number;
  offsetS: number;
  /** The interface's first stamp, and the time that it stands for. It is in halves, as nanoseconds exceed a double. */
  first?: { high: number; low: number; timeS: number };
}

function readInterface(body: Buffer, isBig: boolean): Interface {
  const found = {
    linkType: u16(body, 0, isBig),
    snapBytes: u32(body, 4, isBig) || Infinity,
    ticksPerS: 1e6,
    offsetS: 0,
  };
  for (let at = 8; at + 4 <= body.length; at += 4 + ((u16(body, at + 2, isBig) + 3) & ~3)) {
    const code = u16(body, at, isBig);
    const value = body.subarray(at + 4, at + 4 + u16(body, at + 2, isBig));
    if (code === OPTION_RESOLUTION && value.length === 1) {
      const power = value[0] as number;
      found.ticksPerS = power & 0x80 ? 2 ** (power & 0x7f) : 10 ** power;
    }
    if (code === OPTION_OFFSET && value.length === 8) {
      found.offsetS = Number(isBig ? value.readBigInt64BE() : value.readBigInt64LE());
    }
  }
  return found;
}

function pcapngBlocks(sink: ContainerSink, damaged: Damaged): ReadRecord {
  let isBig = false;
  let interfaces: Interface[] = [];
  let originS: number | undefined;

  const interfaceOf = (index: number): Interface => {
    const found = interfaces[index];
    if (!found) throw damaged(`a packet is from interface ${index}, which was never declared`);
    return found;
  };
  const timeOf = (from: Interface, high: number, low: number): number => {
    if (!from.first) {
      const sinceEpochS = (high * 2 ** 32 + low) / from.ticksPerS + from.offsetS;
      originS ??= sinceEpochS;
      from.first = { high, low, timeS: sinceEpochS - originS };
    }
    return from.first.timeS + ((high - from.first.high) * 2 ** 32 + (low - from.first.low)) / from.ticksPerS;
  };
  const readBody = (type: number, bytes: Buffer, at: number, end: number): void => {
    if (type === ENHANCED_PACKET || type === OLD_PACKET) {
      const start = at + 20;
      if (start > end) throw damaged("a packet's block is too short");
      const from = interfaceOf((type === OLD_PACKET ? u16 : u32)(bytes, at, isBig));
      const stored = u32(bytes, at + 12, isBig);
      const missing = u32(bytes, at + 16, isBig) - stored;
      if (start + stored > end || missing < 0) throw damaged(`a packet claims to hold ${stored} bytes`);
      const timeS = timeOf(from, u32(bytes, at + 4, isBig), u32(bytes, at + 8, isBig));
      sink.packet({ linkType: from.linkType, bytes: bytes.subarray(start, start + stored), missing, timeS });
    } else if (type === SIMPLE_PACKET) {
      const { linkType, snapBytes } = interfaceOf(0);
      const original = u32(bytes, at, isBig);
      const stored = Math.min(original, snapBytes);
      if (at + 4 + stored > end) throw damaged(`a packet claims to hold ${stored} bytes`);
      sink.packet({
        linkType,
        bytes: bytes.subarray(at + 4, at + 4 + stored),
        missing: original - stored,
        timeS: undefined,
      });
    } else if (type === INTERFACE) {
      if (at + 8 > end || interfaces.length === MAX_INTERFACES) throw damaged("an interface cannot be read");
      const declared = readInterface(bytes.subarray(at, end), isBig);
      interfaces.push(declared);
      sink.link(declared.linkType, false);
    } else if (type === SECTION) interfaces = [];
  };
  return (bytes, at) => {
    if (at + 12 > bytes.length) return 0;
    const type = u32(bytes, at, isBig);
    if (type === SECTION) isBig = bytes.readUInt32BE(at + 8) === BYTE_ORDER_MARK;
    const size = u32(bytes, at + 4, isBig);
    if (size < 12 || size % 4 !== 0 || size > MAX_BLOCK_BYTES) throw damaged(`a block claims to hold ${size} bytes`);
    if (at + size > bytes.length) return 0;
    if (u32(bytes, at + size - 4, isBig) !== size) throw damaged("the two lengths of a block differ");
    readBody(type, bytes, at + 8, at + size - 4);
    return size;
  };
}

/** Throws an InputError, which starts with `name`, where the file's structure is broken. */
export function containerReader(name: string, sink: ContainerSink): Framer {
  let offset = 0;
  let read: ReadRecord | undefined;
  const damaged: Damaged = (problem) => new InputError(`${name}: damaged at byte ${offset}: ${problem}`);
  return scanning((bytes, isLast) => {
    if (!read) {
      if (bytes.length < 12 && !isLast) return 0;
      if (!isCapture(bytes)) throw new InputError(`${name}: this is not a pcap or pcapng file`);
      read = (bytes.readUInt32LE(0) === SECTION ? pcapngBlocks : pcapRecords)(sink, damaged);
    }
    let at = 0;
    for (let size = read(bytes, at); size > 0; size = read(bytes, at)) {
      at += size;
      offset += size;
    }
    if (isLast && at < bytes.length) sink.cutShort(offset);
    return at;
  });
}
