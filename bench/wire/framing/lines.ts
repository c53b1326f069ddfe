import type { Framer, FrameSink } from "./framer.ts";

export const MAX_LINE_BYTES = 16_384;

const LF = 0x0a;
const CR = 0x0d;

/** Lines that end in LF, CR or both. Empty ones are dropped. */
export function lineFramer(sink: FrameSink): Framer {
  // Only a line that spans two chunks is copied.
  const held = Buffer.alloc(MAX_LINE_BYTES);
  let heldLength = 0;
  const hold = (bytes: Buffer, start: number, end: number): void => {
    if (heldLength < MAX_LINE_BYTES) bytes.copy(held, heldLength, start, end);
    heldLength += end - start;
  };
  const emit = (bytes: Buffer, start: number, end: number): void => {
    if (end - start > MAX_LINE_BYTES) sink.corrupt();
    else if (end > start) sink.frame(bytes.subarray(start, end));
  };
  const release = (): void => {
    const length = heldLength;
    heldLength = 0;
    emit(held, 0, length);
  };
  return {
    push(bytes) {
      let start = 0;
      for (let i = 0; i < bytes.length; i++) {
        const byte = bytes[i] as number;
        if (byte > CR || (byte !== LF && byte !== CR)) continue;
        if (heldLength === 0) emit(bytes, start, i);
        else {
          hold(bytes, start, i);
          release();
        }
        start = i + 1;
      }
      if (start < bytes.length) hold(bytes, start, bytes.length);
    },
    end: release,
  };
}
