import { InputError } from "../../core/errors.ts";
import { type ByteOrder, numberBytes, sizeOf, unsignedReader } from "../binary.ts";
import { NO_SEAL, type Seal } from "../checksums.ts";
import { type Framer, type FrameSink, type Framing, scanning } from "./framer.ts";

/** A frame is the sync word, a body, a checksum and a trailer. Offsets count from the sync word's first byte. */
export interface SyncFormat {
  readonly word: Buffer;
  /** The size of every whole frame, or a field whose value, plus `add`, counts the bytes from it to the checksum. */
  readonly length:
    | number
    | { readonly at: number; readonly type: string; readonly order: ByteOrder; readonly add: number };
  readonly trailer: Buffer;
  readonly maxBytes: number;
  /** Tells, from its header, a frame that has no checksum. */
  readonly isUnsealed?: (bytes: Buffer, at: number) => boolean;
  /** For frames of one size that nothing checks: whether the second of two frames could follow the first. */
  readonly follows?: ((first: Buffer, second: Buffer) => boolean) | undefined;
}

/** How many frames ahead are compared, to choose between places that could each start a frame. */
const FRAMES_COMPARED = 6;

/** Whether `part` stands at `at`, as far as `bytes` goes. */
function agrees(bytes: Buffer, at: number, part: Buffer): boolean {
  for (let i = 0; i < part.length && at + i < bytes.length; i++) if (bytes[at + i] !== part[i]) return false;
  return true;
}

/**
 * With no checksum, any byte of the data that equals the sync word could start a frame. This gives the place, within
 * one frame from `at`, from which the frames run on best; or undefined until enough bytes have come to tell.
 */
function bestStart(format: SyncFormat, bytes: Buffer, at: number, isLast: boolean): number | undefined {
  const { word, length: size, follows } = format;
  if (!follows || typeof size !== "number") return at;
  if (!isLast && at + size > bytes.length) return undefined;
  const places = Array.from({ length: size }, (_, offset) => at + offset);
  const starts = places.filter((start) => start < bytes.length && agrees(bytes, start, word));
  if (starts.length === 1) return at;
  if (!isLast && at + (FRAMES_COMPARED + 2) * size > bytes.length) return undefined;
  const scoreOf = (start: number): number => {
    let score = 0;
    for (let i = 1, next = start + size; i <= FRAMES_COMPARED && next + size <= bytes.length; i++, next += size) {
      if (!agrees(bytes, next, word)) break;
      score += follows(bytes.subarray(next - size, next), bytes.subarray(next, next + size)) ? FRAMES_COMPARED : 1;
    }
    return score;
  };
  const scores = starts.map(scoreOf);
  return starts[scores.indexOf(Math.max(...scores))];
}

function syncFramer(format: SyncFormat, usualSeal: Seal, sink: FrameSink): Framer {
  const { word, length, trailer, maxBytes, isUnsealed } = format;
  const header = typeof length === "number" ? word.length : length.at + sizeOf(length.type);
  const sizeAt = ((): ((bytes: Buffer, at: number, tail: number) => number) => {
    if (typeof length === "number") return () => length;
    const read = unsignedReader(sizeOf(length.type), length.order);
    return (bytes, at, tail) => header + read(bytes, at + length.at) + length.add + tail;
  })();
  // Damage is counted once: for a bad frame, with any false sync words inside it, or for a run of stray bytes.
  let inBadFrame = 0;
  let isStray = false;
  let isInStep = false;
  return scanning((bytes, isLast) => {
    let at = 0;
    while (at < bytes.length) {
      const start = !agrees(bytes, at, word) ? -1 : isInStep ? at : bestStart(format, bytes, at, isLast);
      if (start === undefined) break;
      if (start === at) {
        const seal = isUnsealed?.(bytes, at) ? NO_SEAL : usualSeal;
        const tail = seal.size + trailer.length;
        const size = at + header <= bytes.length ? sizeAt(bytes, at, tail) : header + tail;
        const isPlausible = size >= header + tail && size <= maxBytes;
        const isWhole = at + size <= bytes.length;
        if (isPlausible && !isWhole && !isLast) break;
        const end = at + size - trailer.length;
        if (isPlausible && isWhole && agrees(bytes, end, trailer) && seal.holds(bytes, at, end)) {
          sink.frame(bytes.subarray(at, end - seal.size));
          at += size;
          inBadFrame = 0;
          isStray = false;
          isInStep = true;
          continue;
        }
        if (inBadFrame === 0) {
          sink.corrupt();
          inBadFrame = isPlausible ? size : header;
          isStray = true;
        }
      } else if (!isStray) {
        sink.corrupt();
        isStray = true;
      }
      // The length may be what was damaged, so the search goes on from the very next byte.
      at++;
      isInStep = false;
      if (inBadFrame > 0) inBadFrame--;
    }
    return at;
  });
}

/** `wrap` takes what follows the sync word, less the length field, which it fills in. */
export function syncWord(format: SyncFormat, seal: Seal): Framing {
  const { word, length, trailer } = format;
  return {
    framer: (sink) => syncFramer(format, seal, sink),
    wrap(body) {
      if (typeof length === "number") return Buffer.concat([seal.append(Buffer.concat([word, body])), trailer]);
      const before = length.at - word.length;
      if (body.length < before) throw new InputError(`${before} bytes must come before the length field`);
      const count = numberBytes(length.type, length.order, body.length - before - length.add);
      const frame = Buffer.concat([word, body.subarray(0, before), count, body.subarray(before)]);
      return Buffer.concat([seal.append(frame), trailer]);
    },
  };
}
