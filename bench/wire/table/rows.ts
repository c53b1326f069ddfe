/** Streams the rows of any table, as a spreadsheet, a script or a terminal saved it. */
import { InputError } from "../../core/errors.ts";
import { excerpt } from "../../core/text.ts";
import { type ByteStream, openBytes, type TextBlock, textBlocks } from "../../core/text-stream.ts";
import { CUT_OFF, isWholeNumber, isWholeWord, lastLines } from "../log/ending.ts";
import { countUnreadable, emptySummary, type LogSummary } from "../log/summary.ts";
import {
  findHeader,
  type Header,
  type HeaderScore,
  headingsOf,
  looksLikeRow,
  MAX_LINES_ABOVE_HEADER,
  splitCells,
  TOTAL,
  withoutTerminalMarks,
} from "./dialect.ts";
import { decimalMarkOf, Row } from "./row.ts";

export interface RowReader {
  /** Takes a row that has a cell for each heading, valid only during the call. Returns why, if it cannot be read. */
  read(row: Row): string | undefined;
  /** How a column is used. Without this, every column counts, and what it holds is told from its cells. */
  use?(column: number): "number" | "word" | undefined;
}

export interface TablePlan {
  /** Given the headings and the cells of the first rows. An InputError from it or its reader gets file and line. */
  open(headings: readonly string[], sample: readonly string[][], line: number): RowReader;
  /** Tells a header by its names. With it, a table may change its columns part-way. */
  readonly score?: HeaderScore;
  /** Explains why none of these first lines is a header. */
  noHeader?(lines: readonly string[]): InputError;
  unreadable?(): void;
}

const SAMPLE_ROWS = 500;
const MAX_LINES_IN_CELL = 50;
const WORD = /\p{L}{2}/u;
const COMMENT = /^\s*(?:#(?!N\/A|[A-Z/0]+[!?]|##+[,;\t])|\/\/|=~=~=~|```)/;

const anyWords: HeaderScore = (headings) => headings.filter(Boolean).length;
const linesOf = (bytes: Buffer, count: number): string[] => bytes.toString().split("\n", count);

class Table {
  line = 0;
  #header!: Header;
  #reader!: RowReader;
  #row!: Row;
  /** The lines down to the first row. A board prints them again when it restarts. */
  readonly #banner = new Set<string>();
  /** The start of a row whose quotes are still open. */
  #held: string[] = [];
  #heldLine = 0;
  #recent: TextBlock[] = [];

  constructor(
    readonly path: string,
    readonly plan: TablePlan,
    readonly summary: LogSummary,
  ) {}

  push(block: TextBlock): void {
    const start = this.#header ? 0 : this.#begin(block.bytes);
    try {
      this.#row.guessed = block.guessed;
      this.#rows(block, start);
    } catch (error) {
      throw this.#located(error);
    }
    this.#recent = [...this.#recent.slice(-1), block];
  }

  end(): void {
    if (!this.#header) throw new InputError(`${this.path}: the file is empty`);
    this.#release();
  }

  #located(error: unknown): unknown {
    return error instanceof InputError ? new InputError(`${this.path}:${this.line}  ${error.message}`) : error;
  }

  /** Reads down to the header, and gives the place of the first row. */
  #begin(bytes: Buffer): number {
    const lines = linesOf(bytes, MAX_LINES_ABOVE_HEADER + SAMPLE_ROWS);
    const header = findHeader(lines, this.plan.score ?? anyWords);
    if (!header) throw this.plan.noHeader?.(lines) ?? new InputError(`${this.path}: no header names the columns`);
    this.line = header.index + 1;
    try {
      this.#open(header, lines.slice(header.end));
    } catch (error) {
      throw this.#located(error);
    }
    let start = 0;
    for (const [index, line] of lines.slice(0, header.end).entries()) {
      start = bytes.indexOf("\n", start) + 1;
      if (index < header.index && !WORD.test(line) && looksLikeRow(line, header)) {
        this.#refuse(index + 1, "this row stands above the header");
        continue;
      }
      if (index < header.index && line.trim()) this.summary.unmatched++;
      this.#banner.add(withoutTerminalMarks(line, header.stamped).trim());
    }
    this.line = header.end;
    return start;
  }

  #open(header: Header, below: readonly string[]): void {
    this.#header = header;
    const sample = this.#cellsOf(below.slice(0, SAMPLE_ROWS));
    this.#row = new Row(header.headings.length, header.delimiter, decimalMarkOf(sample.flat(), header.delimiter));
    this.#reader = this.plan.open(header.headings, sample, this.line);
  }

  #cellsOf(lines: readonly string[]): string[][] {
    const { delimiter, stamped, headings } = this.#header;
    const rows = lines.map((line) => splitCells(withoutTerminalMarks(line, stamped), delimiter) ?? []);
    return rows.filter((cells) => cells.length >= headings.length && !cells.slice(headings.length).some(Boolean));
  }

  #rows(block: TextBlock, from: number): void {
    const { bytes } = block;
    // Only a reader that knows its columns can be trusted to turn down a repeated header or an empty row.
    const direct = !block.unfinished && !this.#header.stamped && this.plan.score !== undefined;
    for (let start = from, end = 0; start < bytes.length; start = end + 1) {
      const row = this.#row;
      row.line = ++this.line;
      end = row.scan(bytes, start);
      const usual = direct && row.count === row.width && this.#held.length === 0 && (row.plain || row.unquote());
      if (usual && this.#reader.read(row) === undefined) continue;
      if (end > start) this.#unusual(bytes.toString("utf8", start, end), block, end + 1);
    }
  }

  #unusual(raw: string, block: TextBlock, next: number): void {
    const { delimiter, stamped, headings } = this.#header;
    const line = withoutTerminalMarks(raw, stamped);
    if (this.#held.length > 0) {
      // A stray quote must not swallow the good rows below it.
      const isRow = splitCells(line, delimiter)?.length === headings.length && line.split('"').length % 2 === 1;
      if (isRow || this.#held.length >= MAX_LINES_IN_CELL) this.#release();
    }
    if (this.#held.length === 0 && line.trim() && (COMMENT.test(line) || this.#banner.has(line.trim()))) {
      if (!WORD.test(line) && looksLikeRow(line, this.#header)) this.#refuse(this.line, "this row is commented out");
      else if (!this.#isHeader(line, block, next)) this.summary.unmatched++;
      return;
    }
    const cells = splitCells([...this.#held, line].join("\n"), delimiter);
    if (!cells) {
      if (this.#held.push(line) === 1) this.#heldLine = this.line;
      return;
    }
    this.#held = [];
    if (!cells.some(Boolean) || this.#isHeader(line, block, next)) return;
    if (TOTAL.test(cells.find(Boolean) ?? "")) {
      this.summary.unmatched++;
      return;
    }
    const problem = this.#misfit(cells, line, block) ?? this.#read(cells);
    if (problem) this.#refuse(this.line, problem);
  }

  #misfit(cells: readonly string[], line: string, block: TextBlock): string | undefined {
    const { width } = this.#row;
    if (cells.length < width || cells.slice(width).some(Boolean)) {
      if (block.unfinished && cells.length < width) return CUT_OFF;
      return `"${excerpt(line)}" has ${cells.length} ${cells.length === 1 ? "cell" : "cells"}, and the header has ${width}`;
    }
    if (!block.unfinished || cells.length > width || (/["\s]$/.test(line) && cells.at(-1))) return undefined;
    const last = cells[width - 1] ?? "";
    const use = this.#reader.use ? this.#reader.use(width - 1) : /^[+\-−]?\d/.test(last) ? "number" : "word";
    const earlier = this.#cellsOf(lastLines(this.#recent)).map((row) => row[width - 1] ?? "");
    if (use === undefined) return undefined;
    return (use === "number" ? isWholeNumber : isWholeWord)(last, earlier) ? undefined : CUT_OFF;
  }

  #read(cells: readonly string[]): string | undefined {
    this.#row.fill(cells);
    return this.#reader.read(this.#row);
  }

  /** Passes over a repeated header, and follows a changed one. */
  #isHeader(line: string, block: TextBlock, next: number): boolean {
    if (/^[\s"]*[\d-]/.test(line)) return false;
    const headings = headingsOf(line, this.#header.delimiter);
    if (headings.join().toLowerCase() !== this.#header.names.join().toLowerCase()) {
      const needed = COMMENT.test(line) ? Math.max(2, headings.length) : Math.min(2, this.#row.width);
      if (block.unfinished || (this.plan.score?.(headings) ?? 0) < needed) return false;
      const below = linesOf(block.bytes.subarray(next, next + 32_768), SAMPLE_ROWS);
      const header = findHeader([line, below[0] ?? ""], (names) => Number(names.join() === headings.join()));
      if (!header) return false;
      if (header.end > 1) this.#banner.add(withoutTerminalMarks(below[0] ?? "", this.#header.stamped).trim());
      this.#open({ ...header, stamped: this.#header.stamped }, below);
      this.#row.guessed = block.guessed;
    }
    this.summary.unmatched++;
    return true;
  }

  #release(): void {
    for (const _ of this.#held) this.#refuse(this.#heldLine, "a quote is never closed");
    this.#held = [];
  }

  #refuse(line: number, reason: string): void {
    countUnreadable(this.summary, line, reason);
    this.plan.unreadable?.();
  }
}

/** Reads an open file as a table, and counts in `summary` the lines that were not rows. */
export async function scanTable(file: ByteStream, plan: TablePlan, summary: LogSummary): Promise<void> {
  const table = new Table(file.path, plan, summary);
  for await (const block of textBlocks(file, () => table.line)) table.push(block);
  table.end();
}

/**
 * Streams a table with any columns. `open` gets its headings, and returns what reads each row; that returns a reason
 * if the row cannot be read. The summary's `records` counts the rows that were.
 */
export async function readRows(
  path: string,
  open: (headings: readonly string[]) => (row: Row) => string | undefined,
): Promise<LogSummary> {
  const summary = emptySummary();
  const counted = (read: RowReader["read"]): RowReader => ({
    read(row) {
      const problem = read(row);
      if (problem === undefined) summary.records++;
      return problem;
    },
  });
  await scanTable(await openBytes(path), { open: (headings) => counted(open(headings)) }, summary);
  return summary;
}
