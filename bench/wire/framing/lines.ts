import type { Framer, FrameSink } from "./framer.ts";

export const MAX_LINE_BYTES = 16_384;

const [LF, CR] = [0x0a, 0x0d];

/** Lines that end in LF, CR or both. Empty ones are dropped. */
export function lineFramer(sink: FrameSink): Framer {
  const line = Buffer.alloc(MAX_LINE_BYTES);
  let length = 0;
  return {
    push(bytes) {
      for (let i = 0; i < bytes.length; i++) {
        const byte = bytes[i] as number;
        if (byte !== LF && byte !== CR) {
          if (length < MAX_LINE_BYTES) line[length] = byte;
          length++;
          continue;
        }
        if (length > MAX_LINE_BYTES) sink.corrupt();
        else if (length > 0) sink.frame(line.subarray(0, length));
        length = 0;
      }
    },
  };
}
