/** Framings that keep one byte value for the ends of frames: SLIP, COBS, and the HDLC-like one of TinyOS. */
import type { Seal } from "../checksums.ts";
import { type Framer, type FrameSink, type Framing, MAX_FRAME_BYTES } from "./framer.ts";

/** Undoes the stuffing of the first `length` bytes, in place. Returns the new length, or -1 if they break the rules. */
type Unstuff = (bytes: Buffer, length: number) => number;

function delimitedFramer(delimiter: number, unstuff: Unstuff, seal: Seal, sink: FrameSink): Framer {
  const held = Buffer.alloc(2 * MAX_FRAME_BYTES);
  let length = 0;
  const finish = (stuffedLength: number): void => {
    const size = stuffedLength > held.length ? -1 : unstuff(held, stuffedLength);
    if (size < 0 || size > MAX_FRAME_BYTES || !seal.holds(held, 0, size)) sink.corrupt();
    else if (size > 0) sink.frame(held.subarray(0, size - seal.size));
  };
  return {
    push(bytes) {
      let count = length;
      for (let i = 0; i < bytes.length; i++) {
        const byte = bytes[i] as number;
        if (byte !== delimiter) {
          if (count < held.length) held[count] = byte;
          count++;
        } else if (count > 0) {
          finish(count);
          count = 0;
        }
      }
      length = count;
    },
    end() {
      if (length > 0) sink.corrupt();
      length = 0;
    },
  };
}

/** `codes` gives, for each byte that may not appear in a frame, the one that follows the escape in its place. */
export function escaped(
  delimiter: number,
  escapeByte: number,
  codes: ReadonlyMap<number, number>,
  seal: Seal,
): Framing {
  const meanings = new Map([...codes].map(([byte, code]) => [code, byte]));
  const unstuff: Unstuff = (bytes, length) => {
    let size = 0;
    for (let i = 0; i < length; i++) {
      let byte = bytes[i];
      if (byte === escapeByte) byte = ++i < length ? meanings.get(bytes[i] as number) : undefined;
      if (byte === undefined) return -1;
      bytes[size++] = byte;
    }
    return size;
  };
  const stuff = (byte: number): number[] => (codes.has(byte) ? [escapeByte, codes.get(byte) as number] : [byte]);
  return {
    framer: (sink) => delimitedFramer(delimiter, unstuff, seal, sink),
    wrap: (body) => Buffer.from([delimiter, ...[...seal.append(body)].flatMap(stuff), delimiter]),
  };
}

/** RFC 1055. */
export function slip(seal: Seal): Framing {
  return escaped(0xc0, 0xdb, new Map<number, number>().set(0xc0, 0xdc).set(0xdb, 0xdd), seal);
}

const FULL_BLOCK = 0xff;

const unstuffCobs: Unstuff = (bytes, length) => {
  let size = 0;
  for (let i = 0; i < length; ) {
    const code = bytes[i] as number;
    const end = i + code;
    if (end > length) return -1;
    for (i++; i < end; i++) bytes[size++] = bytes[i] as number;
    if (code !== FULL_BLOCK && end < length) bytes[size++] = 0;
  }
  return size;
};

function stuffCobs(body: Buffer): Buffer {
  const stuffed = [1];
  let codeAt = 0;
  for (const [index, byte] of body.entries()) {
    if (byte !== 0) stuffed[codeAt] = stuffed.push(byte) - codeAt;
    if (byte === 0 || (stuffed[codeAt] === FULL_BLOCK && index < body.length - 1)) codeAt = stuffed.push(1) - 1;
  }
  return Buffer.from([...stuffed, 0]);
}

/** Consistent overhead byte stuffing (Cheshire and Baker, 1999), with a zero after each frame. */
export function cobs(seal: Seal): Framing {
  return {
    framer: (sink) => delimitedFramer(0, unstuffCobs, seal, sink),
    wrap: (body) => stuffCobs(seal.append(body)),
  };
}
