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
}

export function emptySummary(): LogSummary {
  return { records: 0, unmatched: 0, unreadable: 0, notes: [] };
}

export function countUnreadable(summary: LogSummary, line?: number, reason?: string): void {
  if (summary.unreadable++ > 0) return;
  summary.firstUnreadableLine = line;
  summary.firstUnreadableReason = reason;
}
