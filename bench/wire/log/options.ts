/** What a caller tells the readers of saved files, and where they put what they find. */
import type { AnyRecord, Kinds } from "../../core/records.ts";
import type { FcsForm } from "../capture/links.ts";
import type { Profile } from "../decoder.ts";

/** The column that holds a field, as `--column 'z [m/s^2]=-Acc Z'` gives it. */
export interface ChosenColumn {
  readonly field: string;
  readonly unit: string | undefined;
  readonly heading: string;
}

export const SERIES = ["phase", "frequency", "ticc"] as const;

export interface LogOptions {
  /** The kinds of record that a table may hold. By default, the common ones. */
  readonly kinds?: Kinds | undefined;
  readonly profile?: Profile | undefined;
  /** Records a second from each node. This and `seqBits` override a profile's own. */
  readonly rateHz?: number | undefined;
  readonly seqBits?: number | undefined;
  /** The one sender of the records that name none. */
  readonly node?: string | undefined;
  readonly columns?: readonly ChosenColumn[] | undefined;
  /** Packets are to be counted, so a table with no counter has its rows numbered by their time and `rateHz`. */
  readonly wantsPackets?: boolean | undefined;
  /** The file is a counter's readings, of this sort. */
  readonly series?: (typeof SERIES)[number] | undefined;
  /** What a series of frequencies should read. */
  readonly nominalHz?: number | undefined;
  /** What ends each frame of a capture, where the file says otherwise. */
  readonly fcs?: FcsForm | undefined;
}

export interface LogSink {
  /** `stampS` is the stamp in the prefix of its line, if there is one. */
  record(record: AnyRecord, stampS?: number): void;
  /** A row or frame that should have been a record, and could not be read. */
  corrupt(): void;
}
