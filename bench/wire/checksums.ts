import type { ByteOrder } from "./binary.ts";

/** A checksum of `size` bytes. `of` covers the bytes from `start` up to `end`. */
export interface Checksum {
  readonly size: number;
  of(bytes: Uint8Array, start: number, end: number): number;
}

/** A CRC that takes each byte's highest bit first. */
function forward(size: number, polynomial: number, initial: number): Checksum {
  const shift = 32 - 8 * size;
  const table = Int32Array.from({ length: 256 }, (_, byte) => {
    let crc = byte << 24;
    for (let bit = 0; bit < 8; bit++) crc = crc < 0 ? (crc << 1) ^ (polynomial << shift) : crc << 1;
    return crc;
  });
  return {
    size,
    of(bytes, start, end) {
      let crc = initial << shift;
      for (let i = start; i < end; i++) crc = (crc << 8) ^ (table[(crc >>> 24) ^ (bytes[i] as number)] as number);
      return crc >>> shift;
    },
  };
}

/** A CRC that takes each byte's lowest bit first. Its polynomial is written mirrored. */
function reflected(size: number, polynomial: number, initial: number, finalXor = 0): Checksum {
  const table = Int32Array.from({ length: 256 }, (_, byte) => {
    let crc = byte;
    for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >>> 1) ^ polynomial : crc >>> 1;
    return crc;
  });
  return {
    size,
    of(bytes, start, end) {
      let crc = initial | 0;
      for (let i = start; i < end; i++) crc = (crc >>> 8) ^ (table[(crc ^ (bytes[i] as number)) & 0xff] as number);
      return (crc ^ finalXor) >>> 0;
    },
  };
}

function folded(size: number, fold: (total: number, byte: number) => number): Checksum {
  return {
    size,
    of(bytes, start, end) {
      let total = 0;
      for (let i = start; i < end; i++) total = fold(total, bytes[i] as number);
      return total;
    },
  };
}

export const CHECKSUMS = {
  sum8: folded(1, (total, byte) => (total + byte) & 0xff),
  sum16: folded(2, (total, byte) => (total + byte) & 0xffff),
  xor8: folded(1, (total, byte) => total ^ byte),
  crc8: forward(1, 0x07, 0),
  "crc8-maxim": reflected(1, 0x8c, 0),
  "crc16-ccitt-false": forward(2, 0x1021, 0xffff),
  "crc16-xmodem": forward(2, 0x1021, 0),
  "crc16-kermit": reflected(2, 0x8408, 0),
  "crc16-x25": reflected(2, 0x8408, 0xffff, 0xffff),
  "crc16-mcrf4xx": reflected(2, 0x8408, 0xffff),
  "crc16-modbus": reflected(2, 0xa001, 0xffff),
  "crc16-arc": reflected(2, 0xa001, 0),
  crc32: reflected(4, 0xedb88320, -1, -1),
  crc32c: reflected(4, 0x82f63b78, -1, -1),
} satisfies Record<string, Checksum>;

/** A checksum in its place at the end of a frame. */
export interface Seal {
  readonly size: number;
  /** Whether the frame from `start` up to `end` ends in the right checksum. */
  holds(bytes: Buffer, start: number, end: number): boolean;
  append(body: Buffer): Buffer;
}

export const NO_SEAL: Seal = { size: 0, holds: () => true, append: (body) => body };

/** The checksum covers the frame from its byte `from` on. */
export function sealOf(checksum: Checksum, order: ByteOrder, from = 0): Seal {
  const { size } = checksum;
  const isBig = order === "big";
  return {
    size,
    holds(bytes, start, end) {
      const at = end - size;
      if (at <= start + from) return false;
      return checksum.of(bytes, start + from, at) === (isBig ? bytes.readUIntBE(at, size) : bytes.readUIntLE(at, size));
    },
    append(body) {
      const tail = Buffer.alloc(size);
      tail.writeUIntLE(checksum.of(body, from, body.length), 0, size);
      return Buffer.concat([body, isBig ? tail.reverse() : tail]);
    },
  };
}
