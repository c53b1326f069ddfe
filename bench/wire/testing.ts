/** What the tests of this folder share. */
import type { AirFrame, Decoder, Profile, RecordSink, Talk } from "./profile.ts";
import { parseProfile } from "./profile.ts";

export const hex = (digits: string): Buffer => Buffer.from(digits.replace(/\s/g, ""), "hex");

export const profileOf = (text: string): Profile => parseProfile({ path: "p.yaml", text });

/** Splits a stream at these places, each taken modulo its length. */
export function cut(stream: Buffer, places: readonly number[]): Buffer[] {
  const edges = [0, ...places.map((place) => place % (stream.length + 1)).sort((a, b) => a - b)];
  return edges.map((start, index) => stream.subarray(start, edges[index + 1]));
}

/** A device that answers each write with what `answer` gives. `sent` collects the writes, a character a byte. */
export function talkTo(answer: (written: Buffer) => Buffer | string = () => ""): Talk & { sent: string[] } {
  const sent: string[] = [];
  let buffered = "";
  const listen: Talk["listen"] = async (match) => {
    for (let length = 1; length <= buffered.length; length++) {
      const found = match(buffered.slice(0, length));
      if (found) return found.reply;
    }
    return undefined;
  };
  return {
    sent,
    listen,
    async send(bytes) {
      sent.push(Buffer.from(bytes).toString("latin1"));
      buffered = Buffer.from(answer(Buffer.from(bytes))).toString("latin1");
    },
    async receive(match) {
      const reply = await listen(match, 0);
      if (reply === undefined) throw new Error("no reply");
      return reply;
    },
    async pause() {},
    error: (problem) => new Error(problem),
  };
}

export interface Decoded {
  records: Record<string, unknown>[];
  unmatched: number;
  corrupt: number;
  air: AirFrame[];
}

/** Feeds a whole stream to a decoder. Each record has its `kind` in place of its layout. */
export function decode(source: { decoder(sink: RecordSink): Decoder }, ...chunks: (Buffer | string)[]): Decoded {
  const seen: Decoded = { records: [], unmatched: 0, corrupt: 0, air: [] };
  const decoder = source.decoder({
    record: ({ layout, ...fields }) => seen.records.push({ kind: layout.kind, ...fields }),
    unmatched: () => seen.unmatched++,
    corrupt: () => seen.corrupt++,
    air: (frame) => seen.air.push({ ...frame, bytes: Buffer.from(frame.bytes) }),
  });
  for (const chunk of chunks) decoder.push(Buffer.from(chunk));
  decoder.end?.();
  return seen;
}

interface CaptureForm {
  isBig?: boolean;
  isNano?: boolean;
}

function packed(isBig: boolean | undefined, size: 2 | 4, ...values: number[]): Buffer {
  const bytes = Buffer.alloc(size * values.length);
  for (const [index, value] of values.entries())
    bytes[isBig ? "writeUIntBE" : "writeUIntLE"](value, size * index, size);
  return bytes;
}

/** Frames are 0.75 s apart in both kinds of file. */
const stampOf = (index: number, ticksPerS: bigint): bigint => ((6_800_000_000n + 3n * BigInt(index)) * ticksPerS) / 4n;

export function pcapOf(linkType: number, frames: readonly Buffer[], { isBig, isNano }: CaptureForm = {}): Buffer {
  const ticksPerS = isNano ? 1_000_000_000n : 1_000_000n;
  const records = frames.flatMap((frame, index) => {
    const stamp = stampOf(index, ticksPerS);
    return [packed(isBig, 4, Number(stamp / ticksPerS), Number(stamp % ticksPerS), frame.length, frame.length), frame];
  });
  const magic = packed(isBig, 4, isNano ? 0xa1b23c4d : 0xa1b2c3d4);
  return Buffer.concat([magic, packed(isBig, 2, 2, 4), packed(isBig, 4, 0, 0, 65_535, linkType), ...records]);
}

export function pcapngOf(linkType: number, frames: readonly Buffer[], { isBig, isNano }: CaptureForm = {}): Buffer {
  const block = (type: number, ...parts: Buffer[]): Buffer => {
    const body = Buffer.concat(parts);
    const padding = Buffer.alloc(-body.length & 3);
    const size = 12 + body.length + padding.length;
    return Buffer.concat([packed(isBig, 4, type, size), body, padding, packed(isBig, 4, size)]);
  };
  const resolution = isNano ? [packed(isBig, 2, 9, 1), hex("09000000 00000000")] : [];
  return Buffer.concat([
    block(0x0a0d0d0a, packed(isBig, 4, 0x1a2b3c4d), packed(isBig, 2, 1, 0), Buffer.alloc(8, 0xff)),
    block(1, packed(isBig, 2, linkType, 0, 0, 0), ...resolution),
    ...frames.map((frame, index) => {
      const stamp = stampOf(index, isNano ? 1_000_000_000n : 1_000_000n);
      const halves = [Number(stamp >> 32n), Number(stamp & 0xffffffffn)];
      return block(6, packed(isBig, 4, 0, ...halves, frame.length, frame.length), frame);
    }),
  ]);
}
