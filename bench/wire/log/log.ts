/** Turns a saved file into records: a table, a capture, or a receiver's output through its profile. */
import { InputError } from "../../core/errors.ts";
import { commonKinds } from "../../core/kinds.ts";
import type { AnyRecord, Layout } from "../../core/records.ts";
import { type ByteStream, openBytes } from "../../core/text-stream.ts";
import { isCapture } from "../capture/container.ts";
import type { Decoder } from "../decoder.ts";
import { readTable } from "../table/table.ts";
import { readLineLog } from "./lines.ts";
import type { LogOptions, LogSink } from "./options.ts";
import { countUnreadable, emptySummary, type LogSummary } from "./summary.ts";

export type { LogOptions, LogSink, LogSummary };

/** Kinds that come when something happens, whatever the rate of the data. */
const UNPACED = ["join", "heartbeat", "identity"];

function overridden(layout: Layout, { rateHz, seqBits }: LogOptions): Layout {
  const wraps = seqBits !== undefined && layout.fields.includes("seq");
  return {
    ...layout,
    rateHz: UNPACED.includes(layout.kind) ? layout.rateHz : (rateHz ?? layout.rateHz),
    wrap: wraps ? { ...layout.wrap, seq: 2 ** seqBits } : layout.wrap,
  };
}

/** What a decoder writes to: it applies the options, and keeps the counts. */
function decoderSink(options: LogOptions, sink: LogSink, summary: LogSummary) {
  const { rateHz, seqBits } = options;
  const layouts = new Map<Layout, Layout>();
  const corrupt = (line?: number, reason?: string): void => {
    countUnreadable(summary, line, reason);
    sink.corrupt();
  };
  const withOptions = (record: AnyRecord): AnyRecord => {
    if (!layouts.has(record.layout)) layouts.set(record.layout, overridden(record.layout, options));
    return { ...record, layout: layouts.get(record.layout) as Layout };
  };
  return {
    record(record: AnyRecord, line?: number): void {
      if (seqBits !== undefined && typeof record.seq === "number" && record.seq >= 2 ** seqBits) {
        corrupt(line, `seq ${record.seq} does not fit in ${seqBits} bits`);
        return;
      }
      summary.records++;
      sink.record(rateHz === undefined && seqBits === undefined ? record : withOptions(record));
    },
    unmatched: (): void => void summary.unmatched++,
    corrupt,
  };
}

async function decodeBytes(file: ByteStream, decoder: Decoder): Promise<void> {
  for await (const chunk of file.chunks) decoder.push(chunk);
  decoder.end?.();
}

async function readFile(file: ByteStream, options: LogOptions, sink: LogSink, summary: LogSummary): Promise<void> {
  const { profile, kinds = commonKinds } = options;
  const counting = decoderSink(options, sink, summary);
  if (file.head.length === 0) throw new InputError(`${file.path}: the file is empty`);
  if (isCapture(file.head)) {
    const { captureDecoder } = await import("../capture/decoder.ts");
    const decoder = captureDecoder(file.path, options, counting);
    await decodeBytes(file, decoder);
    summary.notes.push(...decoder.notes());
  } else if (!profile) await readTable(file, kinds, options, sink, summary);
  else if (!profile.binary) await readLineLog(file, profile, counting);
  else await decodeBytes(file, profile.decoder(counting));
}

function nothingRead(path: string, options: LogOptions, summary: LogSummary): InputError {
  const { firstUnreadableLine: line, firstUnreadableReason: reason, unreadable, unmatched } = summary;
  if (line !== undefined && unreadable >= unmatched) {
    return new InputError(`${path}:${line}  ${reason}. No record could be read from the file.`);
  }
  const hint = options.profile ? [`Does the profile ${options.profile.source.path} fit it?`] : [];
  const causes = [...summary.notes, ...hint].join(" ") || "It has no rows.";
  return new InputError(`${path}: no record could be read from it. ${causes}`);
}

/** Streams a file's records to `sink`. Throws an InputError if it has none, or is ambiguous. */
export async function readLog(path: string, options: LogOptions, sink: LogSink): Promise<LogSummary> {
  const summary = emptySummary();
  const file = await openBytes(path);
  try {
    await readFile(file, options, sink, summary);
  } finally {
    await file.close();
  }
  if (summary.records === 0) throw nothingRead(path, options, summary);
  return summary;
}
