/** One row of a table. Its cells stay bytes until they are asked for: a long log has tens of millions of them. */
import { InputError } from "../../core/errors.ts";
import { parseDecimal } from "../../core/units.ts";
import { PREFIX_COLUMNS } from "./headings.ts";

const [LF, SPACE, QUOTE, HASH, COMMA, MINUS, POINT, ZERO] = [0x0a, 0x20, 0x22, 0x23, 0x2c, 0x2d, 0x2e, 0x30];
const ESCAPE = 0x1b;
/** Up to 15 digits and their power of ten are exact, so one division rounds as `Number` does. */
const POWERS_OF_TEN = Float64Array.from({ length: 16 }, (_, power) => Number(`1e${power}`));

/** 1,234 and 1.234 are each a thousand in one country, and about one in the next. */
export const MAYBE_THOUSANDS = /^[+\-−]?[1-9]\d{0,2}[.,]\d{3}$/;
const GROUPED = /^[+-]?[1-9]\d{0,2}([.,'’\s])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?$/;

export function ambiguous(text: string): InputError {
  const mark = text.includes(",") ? "comma" : "point";
  return new InputError(
    `"${text}" is ambiguous: its ${mark} may mark decimals or thousands. Save the table with no thousands separators, and with decimal points.`,
  );
}

/** The decimal mark that a table's first rows show. */
export function decimalMarkOf(cells: readonly string[], delimiter: string): "," | "." {
  const telling = cells.filter((cell) => !MAYBE_THOUSANDS.test(cell));
  const count = (form: RegExp): number => telling.filter((cell) => form.test(cell)).length;
  const commas = count(/^[+\-−]?[\d.]*,\d+(?:e[+-]?\d+)?$/i);
  const points = count(/^[+\-−]?[\d,]*\.\d+(?:e[+-]?\d+)?$/i);
  if (commas !== points) return commas > points ? "," : ".";
  // Spreadsheets part cells with semicolons where the comma is taken.
  return delimiter === ";" && !cells.some((cell) => MAYBE_THOUSANDS.test(cell) && cell.includes(".")) ? "," : ".";
}

export class Row {
  /** Counted from 1. */
  line = 0;
  count = 0;
  /** The row has no quotes, comment or terminal codes, so that `scan` found its true cells. */
  plain = true;
  /** Text in this part of the file was read as Windows-1252. */
  guessed = false;
  bytes: Buffer = Buffer.alloc(0);
  /** Cell i lies between edges[i] and edges[i + 1], both left out. */
  readonly edges: Int32Array;
  readonly #delimiter: number;
  readonly #mark: number;

  constructor(
    readonly width: number,
    readonly delimiter: string,
    readonly decimalMark: "," | ".",
  ) {
    this.edges = new Int32Array(width + 1 + PREFIX_COLUMNS.length);
    this.#delimiter = delimiter.charCodeAt(0);
    this.#mark = decimalMark === "," ? COMMA : POINT;
  }

  /** Takes the line that starts at `start`, and gives the place of its LF. */
  scan(bytes: Buffer, start: number): number {
    const { edges, width } = this;
    const delimiter = this.#delimiter;
    let count = 0;
    let plain = bytes[start] !== HASH;
    let end = start;
    edges[0] = start - 1;
    for (; ; end++) {
      const byte = bytes[end] as number;
      if (byte === delimiter) {
        if (++count <= width) edges[count] = end;
      } else if (byte <= QUOTE) {
        if (byte === LF) break;
        if (byte === QUOTE || byte === ESCAPE) plain = false;
      }
    }
    if (++count <= width) edges[count] = end;
    this.bytes = bytes;
    this.count = count;
    this.plain = plain;
    return end;
  }

  /** Blanks the quotes of a row in which they only wrap whole cells, as PowerShell and R write them. */
  unquote(): boolean {
    const { bytes, edges, width } = this;
    if (bytes[(edges[0] as number) + 1] === HASH) return false;
    for (let column = 0; column < width; column++) {
      const first = (edges[column] as number) + 1;
      const last = (edges[column + 1] as number) - 1;
      const wrap = last > first && bytes[first] === QUOTE && bytes[last] === QUOTE ? 1 : 0;
      for (let i = first + wrap; i <= last - wrap; i++) if (bytes[i] === QUOTE || bytes[i] === ESCAPE) return false;
    }
    for (let i = (edges[0] as number) + 1; i < (edges[width] as number); i++) if (bytes[i] === QUOTE) bytes[i] = SPACE;
    return true;
  }

  /** Takes cells that were split elsewhere, one for each column and perhaps those of the prefix. */
  fill(cells: readonly string[]): void {
    this.bytes = Buffer.from(cells.join("\n"));
    this.edges[0] = -1;
    for (let i = 0; i < cells.length; i++) {
      this.edges[i + 1] = (this.edges[i] as number) + 1 + Buffer.byteLength(cells[i] ?? "");
    }
  }

  text(column: number): string {
    return this.bytes.toString("utf8", (this.edges[column] as number) + 1, this.edges[column + 1]).trim();
  }

  /** How many bytes a cell has. */
  size(column: number): number {
    return (this.edges[column + 1] as number) - (this.edges[column] as number) - 1;
  }

  /** The cell's number, or NaN if it holds none. Throws an InputError if it could be either of two. */
  number(column: number): number {
    const { bytes } = this;
    let end = this.edges[column + 1] as number;
    let i = (this.edges[column] as number) + 1;
    while (i < end && bytes[i] === SPACE) i++;
    while (i < end && bytes[end - 1] === SPACE) end--;
    const negative = bytes[i] === MINUS;
    if (negative) i++;
    const first = i;
    let value = 0;
    let markAt = -1;
    for (; i < end; i++) {
      const digit = (bytes[i] as number) - ZERO;
      if (digit >= 0 && digit <= 9) value = value * 10 + digit;
      else if (markAt < 0 && digit + ZERO === this.#mark) markAt = i;
      else return this.#unusualNumber(column);
    }
    const digits = end - first - (markAt < 0 ? 0 : 1);
    if (digits < 1 || digits > 15) return this.#unusualNumber(column);
    if (markAt >= 0) value /= POWERS_OF_TEN[end - markAt - 1] as number;
    return negative ? -value : value;
  }

  #unusualNumber(column: number): number {
    const text = this.text(column).replace(/^[−–]/, "-");
    if (MAYBE_THOUSANDS.test(text)) {
      if (!text.includes(this.decimalMark)) throw ambiguous(text);
      return Number(text.replace(",", "."));
    }
    if (/^0x[\da-f]{1,13}$/i.test(text)) return Number(text);
    const separator = GROUPED.exec(text)?.[1];
    return parseDecimal((separator ? text.replaceAll(separator, "") : text).replace(",", ".")) ?? Number.NaN;
  }
}
