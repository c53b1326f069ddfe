/** Streams the rows of any table, whichever way it is written. */
import { InputError } from "../../core/errors.ts";
import { type ByteStream, openBytes, textBlocks } from "../../core/text-stream.ts";
import { Intake } from "../log/intake.ts";
import type { LogSummary } from "../log/summary.ts";
import { LineCleaner } from "../text/line.ts";
import { findHeader, type HeaderScore, linesOf, MAX_LINES_ABOVE_HEADER } from "./dialect.ts";
import { jsonScanner } from "./json.ts";
import { type RowReader, SAMPLE_ROWS, type Scanner, type TablePlan } from "./plan.ts";
import type { Row } from "./row.ts";
import { Table } from "./rows.ts";

const anyWords: HeaderScore = (headings) => headings.filter(Boolean).length;

function scannerFor(path: string, bytes: Buffer, plan: TablePlan, intake: Intake): Scanner {
  const lines = linesOf(bytes, MAX_LINES_ABOVE_HEADER + SAMPLE_ROWS);
  const json = jsonScanner(lines, plan, intake);
  if (json) return json;
  const cleaner = new LineCleaner();
  const header = findHeader(lines, plan.score ?? anyWords, cleaner);
  if (!header) throw plan.noHeader?.(lines) ?? new InputError(`${path}: no header names the columns`);
  return new Table(header, cleaner, plan, intake);
}

/** Reads an open file as a table, and tells `intake` of the lines that were not rows. */
export async function scanTable(file: ByteStream, plan: TablePlan, intake: Intake): Promise<void> {
  let scanner: Scanner | undefined;
  for await (const block of textBlocks(file, () => scanner?.line() ?? 0)) {
    scanner ??= scannerFor(file.path, block.bytes, plan, intake);
    try {
      scanner.push(block);
    } catch (error) {
      throw error instanceof InputError ? new InputError(`${file.path}:${scanner.line()}  ${error.message}`) : error;
    }
  }
  if (!scanner) throw new InputError(`${file.path}: the file is empty`);
  scanner.end();
}

/**
 * Streams a table with any columns. `open` gets its headings, and returns what reads each row; that returns a reason
 * if the row cannot be read. The summary's `records` counts the rows that were.
 */
export async function readRows(
  path: string,
  open: (headings: readonly string[]) => (row: Row) => string | undefined,
): Promise<LogSummary> {
  const intake = new Intake({ record() {}, corrupt() {} });
  const counted = (read: RowReader["read"]): RowReader => ({
    read(row) {
      const problem = read(row);
      if (problem === undefined) intake.summary.records++;
      return problem;
    },
  });
  await scanTable(await openBytes(path), { open: (headings) => counted(open(headings)) }, intake);
  return intake.summary;
}
