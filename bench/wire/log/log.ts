/** Turns a saved file into records: a table, a capture, a counter's series, or a receiver's output through its profile. */
import { entry } from "../../core/collections.ts";
import { InputError } from "../../core/errors.ts";
import { commonKinds } from "../../core/kinds.ts";
import type { AnyRecord, Layout } from "../../core/records.ts";
import { type ByteStream, openBytes } from "../../core/text-stream.ts";
import { isCapture } from "../capture/container.ts";
import type { Decoder, RecordSink } from "../decoder.ts";
import { isNumbered } from "../numbering.ts";
import { readTable } from "../table/table.ts";
import { Intake } from "./intake.ts";
import { readLineLog } from "./lines.ts";
import { NAMING_FIELDS } from "./names.ts";
import type { LogOptions, LogSink } from "./options.ts";
import { readSeries } from "./series.ts";
import type { LogSummary } from "./summary.ts";

export type { LogOptions, LogSink, LogSummary };

/** Kinds that come when something happens, whatever the rate of the data. */
const UNPACED = ["join", "heartbeat", "identity", "tally"];

function overridden(layout: Layout, { rateHz, seqBits }: LogOptions): Layout {
  if (isNumbered(layout) && (rateHz ?? layout.rateHz) !== layout.rateHz) {
    throw new InputError("the profile numbers its packets by their time and its own rate, so change the rate there");
  }
  const wraps = seqBits !== undefined && layout.fields.includes("seq");
  return {
    ...layout,
    rateHz: UNPACED.includes(layout.kind) ? layout.rateHz : (rateHz ?? layout.rateHz),
    wrap: wraps ? { ...layout.wrap, seq: 2 ** seqBits } : layout.wrap,
  };
}

/** Takes a decoder's records, as the options change them. A table's reader does the same once for each column. */
function recorder(path: string, options: LogOptions, intake: Intake): (record: AnyRecord, line?: number) => void {
  const { rateHz, seqBits } = options;
  const plans = new Map<Layout, { layout: Layout; named: string[] }>();
  const planOf = (layout: Layout) => ({
    layout: rateHz === undefined && seqBits === undefined ? layout : overridden(layout, options),
    named: NAMING_FIELDS.filter((field) => layout.fields.includes(field)),
  });
  return (record, line) => {
    if (seqBits !== undefined && typeof record.seq === "number" && record.seq >= 2 ** seqBits) {
      intake.unreadable(line, `seq ${record.seq} does not fit in ${seqBits} bits`);
      return;
    }
    const { layout, named } = plans.get(record.layout) ?? entry(plans, record.layout, () => planOf(record.layout));
    try {
      for (const field of named) {
        const name = record[field];
        if (typeof name === "string") record[field] = intake.names.spell(field, name);
      }
    } catch (error) {
      throw error instanceof InputError ? new InputError(`${path}:${line ? `${line} ` : ""} ${error.message}`) : error;
    }
    intake.record(layout === record.layout ? record : { ...record, layout });
  };
}

async function decodeBytes(file: ByteStream, decoder: Decoder): Promise<void> {
  for await (const chunk of file.chunks) decoder.push(chunk);
  decoder.end?.();
}

/** An option that changed nothing would leave the user trusting a reading that they meant to correct. */
function checkOptions(path: string, { profile, columns, series, nominalHz, fcs }: LogOptions, isPcap: boolean): void {
  const misplaced = [
    columns?.length && (isPcap || profile || series) && "--column is for a table, read with no profile",
    series && (isPcap || profile) && "--series is for a counter's readings, read with no profile",
    nominalHz && series !== "frequency" && "--nominal is for --series frequency",
    fcs && !isPcap && "--fcs is for a capture",
  ].find(Boolean);
  if (misplaced) throw new InputError(`${path}: ${misplaced}`);
}

async function readFile(file: ByteStream, options: LogOptions, intake: Intake): Promise<void> {
  const { profile } = options;
  const sink: RecordSink = {
    record: recorder(file.path, options, intake),
    unmatched: () => intake.unmatched(),
    corrupt: (reason) => intake.unreadable(undefined, reason),
  };
  if (file.head.length === 0) throw new InputError(`${file.path}: the file is empty`);
  checkOptions(file.path, options, isCapture(file.head));
  if (isCapture(file.head)) {
    const { captureDecoder } = await import("../capture/decoder.ts");
    const decoder = captureDecoder(file.path, options, sink);
    await decodeBytes(file, decoder);
    intake.summary.notes.push(...decoder.notes());
  } else if (options.series) await readSeries(file, options, intake);
  else if (!profile) await readTable(file, options, intake);
  else if (!profile.binary) await readLineLog(file, profile, intake, sink.record);
  else await decodeBytes(file, profile.decoder(sink));
}

function nothingRead(path: string, { profile }: LogOptions, summary: LogSummary): InputError {
  const { firstUnreadableLine: line, firstUnreadableReason: reason, unreadable, unmatched } = summary;
  if (line !== undefined && (unreadable >= unmatched || summary.notes.length === 0)) {
    return new InputError(`${path}:${line}  ${reason}. No record could be read from the file.`);
  }
  const hint = profile
    ? [`Does the profile ${profile.source.path} fit it? "bsnbench monitor" shows each line or frame.`]
    : [];
  const causes = [...summary.notes, ...hint].join(" ") || "It has no rows.";
  return new InputError(`${path}: no record could be read from it. ${causes}`);
}

/** Streams a file's records to `sink`. Throws an InputError if it has none, or is ambiguous. */
export async function readLog(path: string, given: LogOptions, sink: LogSink): Promise<LogSummary> {
  const options = { ...given, kinds: given.kinds ?? commonKinds };
  const intake = new Intake(sink, options);
  const file = await openBytes(path);
  try {
    await readFile(file, options, intake);
  } finally {
    await file.close();
  }
  if (intake.summary.records === 0) throw nothingRead(path, options, intake.summary);
  return intake.end(path, options.profile !== undefined);
}
