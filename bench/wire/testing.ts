/** What the tests of this folder share. */
import type { AirFrame, Decoder, Profile, RecordSink } from "./profile.ts";
import { parseProfile } from "./profile.ts";

export const hex = (digits: string): Buffer => Buffer.from(digits.replace(/\s/g, ""), "hex");

export const profileOf = (text: string): Profile => parseProfile({ path: "p.yaml", text });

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
