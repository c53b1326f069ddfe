import { createReadStream } from "node:fs";
import { InputError, RigError } from "../core/errors.ts";
import { kinds } from "../core/kinds/index.ts";
import type { AnyRecord } from "../core/records.ts";
import { unreadable } from "../core/text.ts";
import type { Profile } from "./profile.ts";
import { tableDecoder } from "./table.ts";

export interface LogOptions {
  readonly profile?: Profile | undefined;
  /** Records a second from each node, where the file does not say. */
  readonly rateHz?: number | undefined;
  readonly seqBits?: number | undefined;
}

export interface LogSink {
  record(record: AnyRecord): void;
  /** A row or frame that should have been a record, and could not be read. */
  corrupt(): void;
}

/** What was made of a file. */
export interface LogSummary {
  records: number;
  /** Lines that are not data, such as banners. */
  unmatched: number;
  unreadable: number;
  firstUnreadableLine?: number | undefined;
}

/** Streams a table, or a receiver's output through its profile, as records. */
export async function readLog(path: string, options: LogOptions, sink: LogSink): Promise<LogSummary> {
  const summary: LogSummary = { records: 0, unmatched: 0, unreadable: 0 };
  const counting = {
    record(record: AnyRecord): void {
      summary.records++;
      sink.record(record);
    },
    unmatched(): void {
      summary.unmatched++;
    },
    corrupt(line?: number): void {
      summary.unreadable++;
      summary.firstUnreadableLine ??= line;
      sink.corrupt();
    },
  };
  const decoder = options.profile?.decoder(counting) ?? tableDecoder(path, kinds, options, counting);
  try {
    for await (const chunk of createReadStream(path)) decoder.push(chunk);
  } catch (error) {
    throw error instanceof InputError || error instanceof RigError ? error : unreadable(path, error);
  }
  decoder.push(Buffer.from("\n"));
  if (summary.records === 0) throw new InputError(`${path}: no record could be read from it`);
  return summary;
}
