/** What a caller tells the readers of saved files, and where they put what they find. */
import type { AnyRecord, Kinds } from "../../core/records.ts";
import type { Profile } from "../decoder.ts";

export interface LogOptions {
  /** The kinds of record that a table may hold. By default, the common ones. */
  readonly kinds?: Kinds | undefined;
  readonly profile?: Profile | undefined;
  /** Records a second from each node. This and `seqBits` override a profile's own. */
  readonly rateHz?: number | undefined;
  readonly seqBits?: number | undefined;
}

export interface LogSink {
  record(record: AnyRecord): void;
  /** A row or frame that should have been a record, and could not be read. */
  corrupt(): void;
}
