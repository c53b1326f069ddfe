/** A reason to think that the file does not mean what it was read to mean. */
export interface Question {
  /** No verdict can rest on these fields of this kind of record. */
  readonly kind: string;
  readonly fields: readonly string[];
  readonly text: string;
}

/** What was made of a file. */
export interface LogSummary {
  records: number;
  /** Lines that are not data, such as banners. */
  unmatched: number;
  unreadable: number;
  /** Counted from 1, as an editor does. Binary files have no lines. */
  firstUnreadableLine?: number | undefined;
  firstUnreadableReason?: string | undefined;
  /** What the user should know about how the file was read, such as a column that was left out. */
  notes: string[];
  questions: Question[];
  /** For each kind of record, how long stamped lines went on after the last one. */
  tailsS: Record<string, number>;
}
