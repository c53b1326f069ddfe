/** Cuts a delimited table into rows, as a spreadsheet, a script or a terminal saved it. */
import { excerpt } from "../../core/text.ts";
import type { TextBlock } from "../../core/text-stream.ts";
import { CUT_OFF, isWholeNumber, isWholeWord, lastLines } from "../log/ending.ts";
import type { Intake } from "../log/intake.ts";
import { droppedBy, droppedReason } from "../text/damage.ts";
import type { Line, LineCleaner } from "../text/line.ts";
import { findHeader, type Header, headingsOf, linesOf, looksLikeRow, rowText, splitCells, TOTAL } from "./dialect.ts";
import { prefixCells, type RowReader, SAMPLE_ROWS, type Scanner, type TablePlan } from "./plan.ts";
import { decimalMarkOf, Row } from "./row.ts";

const MAX_LINES_IN_CELL = 50;
const WORD = /\p{L}{2}/u;
const COMMENT = /^\s*(?:#(?!N\/A|[A-Z/0]+[!?]|##+[,;\t])|\/\/|=~=~=~|```)/;

export class Table implements Scanner {
  #line = 0;
  #header: Header;
  #reader!: RowReader;
  #row!: Row;
  /** The lines down to the first row. A board prints them again when it restarts. */
  readonly #banner = new Set<string>();
  /** The start of a row whose quotes are still open. */
  #held: string[] = [];
  #heldLine = 0;
  #recent: TextBlock[] = [];

  constructor(
    header: Header,
    readonly cleaner: LineCleaner,
    readonly plan: TablePlan,
    readonly intake: Intake,
  ) {
    this.#header = header;
  }

  line(): number {
    return this.#line;
  }

  push(block: TextBlock): void {
    const start = this.#row ? 0 : this.#begin(block.bytes);
    this.#row.guessed = block.guessed;
    this.#rows(block, start);
    this.#recent = [...this.#recent.slice(-1), block];
  }

  end(): void {
    this.#release();
  }

  #textOf(raw: string): string {
    return rowText(this.cleaner.peek(raw), this.#header);
  }

  /** Reads down to the header, and gives the place of the first row. */
  #begin(bytes: Buffer): number {
    const header = this.#header;
    const lines = linesOf(bytes, header.end + SAMPLE_ROWS);
    this.#line = header.index + 1;
    this.#open(header, lines.slice(header.end));
    let start = 0;
    for (const [index, raw] of lines.slice(0, header.end).entries()) {
      const line = this.#textOf(raw);
      start = bytes.indexOf("\n", start) + 1;
      if (index < header.index && !WORD.test(line) && looksLikeRow(line, header)) {
        this.intake.unreadable(index + 1, "this row stands above the header");
        continue;
      }
      if (index < header.index && line.trim()) this.intake.unmatched();
      this.#banner.add(line.trim());
    }
    this.#line = header.end;
    return start;
  }

  #open(header: Header, below: readonly string[]): void {
    this.#header = header;
    const sample = this.#cellsOf(below.slice(0, SAMPLE_ROWS));
    this.#row = new Row(header.headings.length, header.delimiter, decimalMarkOf(sample.flat(), header.delimiter));
    this.#reader = this.plan.open(header.headings, sample, this.#line);
  }

  #cellsOf(lines: readonly string[]): string[][] {
    const { delimiter, headings } = this.#header;
    const rows = lines.map((raw) => splitCells(this.#textOf(raw), delimiter) ?? []);
    return rows.filter((cells) => cells.length >= headings.length && !cells.slice(headings.length).some(Boolean));
  }

  #rows(block: TextBlock, from: number): void {
    const { bytes } = block;
    // Only a reader that knows its columns can be trusted to turn down a repeated header or an empty row.
    const { prefix, delimiter } = this.#header;
    const isPlain = prefix === "" && delimiter !== " " && !this.#reader.readsPrefix;
    const direct = isPlain && !block.unfinished && this.plan.score !== undefined;
    for (let start = from, end = 0; start < bytes.length; start = end + 1) {
      const row = this.#row;
      row.line = ++this.#line;
      end = row.scan(bytes, start);
      const usual = direct && row.count === row.width && this.#held.length === 0 && (row.plain || row.unquote());
      if (usual && this.#reader.read(row) === undefined) continue;
      if (end === start) continue;
      const cleaned = this.cleaner.next(bytes.toString("utf8", start, end));
      const line = rowText(cleaned, this.#header);
      if (line !== cleaned.text) this.intake.line(cleaned);
      this.#unusual(line, cleaned, block, end + 1);
      this.intake.line(undefined);
    }
  }

  #unusual(line: string, cleaned: Line, block: TextBlock, next: number): void {
    const { delimiter, headings } = this.#header;
    if (this.#held.length > 0) {
      // A stray quote must not swallow the good rows below it.
      const isRow = splitCells(line, delimiter)?.length === headings.length && line.split('"').length % 2 === 1;
      if (isRow || this.#held.length >= MAX_LINES_IN_CELL) this.#release();
    }
    if (this.#held.length === 0 && line.trim() && (COMMENT.test(line) || this.#banner.has(line.trim()))) {
      if (!WORD.test(line) && looksLikeRow(line, this.#header))
        this.intake.unreadable(this.#line, "this row is commented out");
      else if (!this.#isHeader(line, block, next)) this.intake.unmatched();
      return;
    }
    const cells = splitCells([...this.#held, line].join("\n"), delimiter);
    if (!cells) {
      if (this.#held.push(line) === 1) this.#heldLine = this.#line;
      return;
    }
    this.#held = [];
    if (!cells.some(Boolean) || this.#isHeader(line, block, next)) return;
    if (TOTAL.test(cells.find(Boolean) ?? "")) {
      this.intake.unmatched();
      return;
    }
    const problem = this.#misfit(cells, line, block) ?? this.#read(cells, cleaned);
    const dropped = problem ? droppedBy(line) : 0;
    for (let i = 0; i < dropped; i++) this.intake.unreadable(this.#line, droppedReason(dropped));
    if (problem && dropped === 0) this.intake.unreadable(this.#line, problem);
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

  #read(cells: readonly string[], line: Line): string | undefined {
    const own = cells.slice(0, this.#row.width);
    this.#row.fill(this.#reader.readsPrefix ? [...own, ...prefixCells(line)] : own);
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
      const header = findHeader([line, ...below], (names) => Number(names.join() === headings.join()), this.cleaner);
      if (header?.index !== 0) return false;
      if (header.end > 1) this.#banner.add(this.#textOf(below[0] ?? "").trim());
      this.#open({ ...header, prefix: this.#header.prefix }, below);
      this.#row.guessed = block.guessed;
    }
    this.intake.unmatched();
    return true;
  }

  #release(): void {
    for (const _ of this.#held) this.intake.unreadable(this.#heldLine, "a quote is never closed");
    this.#held = [];
  }
}
