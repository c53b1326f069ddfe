/** The one way from any reader of a file to the caller. It keeps the counts, and adds what a line's prefix says. */
import { entry } from "../../core/collections.ts";
import type { AnyRecord, Kinds, Layout } from "../../core/records.ts";
import type { Line } from "../text/line.ts";
import { Names } from "./names.ts";
import type { LogOptions, LogSink } from "./options.ts";
import { questionsAbout } from "./questions.ts";
import { Senders } from "./senders.ts";
import { TallyOwner } from "./summaries.ts";
import type { LogSummary } from "./summary.ts";

/** How many of the first records are looked at for a wrong unit or sign. */
const SAMPLE_RECORDS = 2000;

export class Intake {
  readonly summary: LogSummary = { records: 0, unmatched: 0, unreadable: 0, notes: [], questions: [], tailsS: {} };
  readonly names = new Names();
  /** The line that is being read, where it may have a prefix. */
  #line: Line | undefined;
  readonly #sink: LogSink;
  readonly #node: string | undefined;
  readonly #kinds: Kinds;
  readonly #senders = new Senders();
  readonly #tallyOwner = new TallyOwner();
  readonly #sample: AnyRecord[] = [];
  readonly #stamped = new Map<Layout, Layout>();
  #lastStampS = Number.NaN;
  /** How far the stamps have moved forwards in all, and how far they had at the last record of each kind. */
  #elapsedS = 0;
  readonly #lastAtS = new Map<string, number>();

  constructor(sink: LogSink, { node, kinds = {} }: LogOptions = {}) {
    this.#sink = sink;
    this.#node = node;
    this.#kinds = kinds;
  }

  /** The records that follow come from this line. */
  line(line: Line | undefined): void {
    this.#line = line;
    if (line?.stampS === undefined) return;
    if (line.stampS > this.#lastStampS) this.#elapsedS += line.stampS - this.#lastStampS;
    this.#lastStampS = line.stampS;
  }

  record(read: AnyRecord): void {
    const record = this.#line?.stampS === undefined ? read : this.#withStamp(read, this.#line.stampS);
    this.#tallyOwner.add(record);
    if (!Number.isNaN(this.#lastStampS)) this.#lastAtS.set(record.layout.kind, this.#elapsedS);
    if (record.node === undefined) {
      if (this.#node === undefined) this.#senders.add(record, this.#line);
      else record.node = this.#node;
    }
    if (this.summary.records++ < SAMPLE_RECORDS) this.#sample.push(record);
    this.#sink.record(record, this.#line?.stampS);
  }

  unmatched(): void {
    this.summary.unmatched++;
  }

  unreadable(line?: number, reason?: string): void {
    if (this.summary.unreadable++ === 0) {
      this.summary.firstUnreadableLine = line;
      this.summary.firstUnreadableReason = reason;
    }
    this.#sink.corrupt();
  }

  /** Throws an InputError if the file seems to hold several senders, and names none. */
  end(path: string, hasProfile: boolean): LogSummary {
    this.#senders.check(path, hasProfile);
    this.summary.questions = questionsAbout(this.#sample, hasProfile);
    for (const [kind, atS] of this.#lastAtS) this.summary.tailsS[kind] = this.#elapsedS - atS;
    return this.summary;
  }

  /** A stamp tells when a record arrived. Samples that come at a known rate are better timed by that. */
  #withStamp(read: AnyRecord, stampS: number): AnyRecord {
    const { layout } = read;
    const stamped = entry(this.#stamped, layout, () => {
      const { kind, fields, rateHz } = layout;
      const isWanted = kind === "packet" || (rateHz === undefined && this.#kinds[kind]?.fields.time !== undefined);
      return isWanted && !fields.includes("time") ? { ...layout, fields: [...fields, "time"] } : layout;
    });
    return stamped === layout ? read : { ...read, layout: stamped, time: stampS };
  }
}
