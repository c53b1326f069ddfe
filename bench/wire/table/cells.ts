/** Reads the cells of one column as values of its field. */
import { InputError } from "../../core/errors.ts";
import { canonicalId, type FieldSpec } from "../../core/records.ts";
import { dependsOnCodePage, excerpt } from "../../core/text.ts";
import { factor, headingUnit, parseQuantity } from "../../core/units.ts";
import type { Names } from "../log/names.ts";
import { holdsPrefix } from "../text/line.ts";
import { learnDateOrder, type TimeBase, timeReader } from "../text/time.ts";
import { TOTAL } from "./dialect.ts";
import type { Column } from "./headings.ts";
import { ambiguous, MAYBE_THOUSANDS, type Row } from "./row.ts";

export interface CellReader {
  /** Undefined if the cell is empty, and null if it holds something that its field cannot. */
  read(row: Row): number | string | undefined | null;
  /** What the cell should have been. */
  readonly expected: string;
}

export interface CellContext {
  readonly seqBits: number | undefined;
  /** The cells of the first rows. */
  readonly sample: readonly string[][];
  readonly timeBase: TimeBase;
  readonly names: Names;
  /** Called with a name whose letters depend on the file's code page. */
  guessed(line: number, text: string): void;
}

const MISSING = /^(?:|-|na|n\/a|#n\/a|nan|null|none)$/i;
/** Line noise: a control character, or a number with a stray byte in it. */
const GARBLED = /(?![\t\n])[\p{Cc}\ufffd]|^(?=.*\d)(?=.*[^ -~])[\d\u0080-\u017f\u2010-\u2122]+$/u;
/** A sentence that had no line end, with the next row's number run into it: "heap ok3", "Connecting...3". */
const RUN_IN = /^\p{L}.*(?:\s\p{L}+|[.!]\s*)\d+$/u;
const MAX_RUN_IN = 200;
const WORDS_KEPT = 256;

const orMissing = (row: Row, index: number): undefined | null => (MISSING.test(row.text(index)) ? undefined : null);

/** A column holds few different words, so each is decoded once and then known by its bytes. */
function wordReader(
  { index, field = "" }: Column,
  spell: (text: string) => string,
  context: CellContext,
): CellReader["read"] {
  const known = new Array<{ bytes: Buffer; word: string | undefined | null } | undefined>(WORDS_KEPT).fill(undefined);
  const { sample } = context;
  const isNumbered = sample.filter((cells) => /^\d+$/.test(cells[index] ?? "")).length > sample.length / 2;
  const hasForeignStart = (text: string): boolean =>
    index === 0 && (holdsPrefix(text) || (isNumbered && RUN_IN.test(text.slice(0, MAX_RUN_IN))));
  return (row) => {
    const { bytes } = row;
    const start = (row.edges[index] as number) + 1;
    const size = row.size(index);
    let slot = 0;
    for (let i = 0; i < size; i++) slot = (slot * 31 + (bytes[start + i] as number)) & (WORDS_KEPT - 1);
    const entry = known[slot];
    if (entry?.bytes.length === size) {
      let same = 0;
      while (same < size && entry.bytes[same] === bytes[start + same]) same++;
      if (same === size) return entry.word;
    }
    const text = row.text(index);
    const isNoName = GARBLED.test(text) || TOTAL.test(text) || hasForeignStart(text);
    const word = text === "" ? undefined : isNoName ? null : context.names.spell(field, spell(text.normalize("NFKC")));
    if (word && row.guessed && dependsOnCodePage(text)) context.guessed(row.line, text);
    known[slot] = { bytes: Buffer.from(bytes.subarray(start, start + size)), word };
    return word;
  };
}

/** pandas writes 3 as 3.0 in a column that has gaps, and numpy as 3.000e+00. */
function spellId(text: string): string {
  const isFloat = /^\d+[.,]0$|^\d\.\d+e\+\d\d$/i.test(text);
  return canonicalId(isFloat ? Number(text.replace(",", ".")) : text);
}

function counterReader({ index, unit }: Column, bits: number | undefined): CellReader {
  if (unit && headingUnit(unit)) factor(unit, "");
  const limit = bits === undefined ? Number.MAX_SAFE_INTEGER : 2 ** bits - 1;
  return {
    expected: bits === undefined ? "a whole number, 0 or more" : `a whole number of ${bits} bits, 0 to ${limit}`,
    read(row) {
      const value = row.number(index);
      // Read as decimals, the thousands of a counter would make packet 2.000 packet 2.
      if (value < 1000 && row.size(index) > 4 && row.delimiter !== "," && MAYBE_THOUSANDS.test(row.text(index))) {
        throw ambiguous(row.text(index));
      }
      return Number.isInteger(value) && value >= 0 && value <= limit ? value + 0 : orMissing(row, index);
    },
  };
}

function numberReader({ index, unit, isNegated }: Column, fieldUnit: string): CellReader {
  const scale = unit && fieldUnit ? factor(headingUnit(unit) ?? unit, fieldUnit) : 1;
  // 1000 is exact and 0.001 is not, so dividing gives the number that would have been typed in seconds.
  const inverse = Math.round(1 / scale);
  const sign = isNegated ? -1 : 1;
  const [times, over] = Math.abs(inverse * scale - 1) < 1e-12 ? [sign, inverse] : [sign * scale, 1];
  return {
    expected: "a number",
    read(row) {
      const value = (row.number(index) * times) / over;
      if (Number.isFinite(value)) return value;
      const own = withOwnUnit(row.text(index), fieldUnit);
      return own === undefined ? orMissing(row, index) : sign * own;
    },
  };
}

/** A cell such as "-71 dBm". */
function withOwnUnit(text: string, fieldUnit: string): number | undefined {
  try {
    return fieldUnit && /^[^\p{L}]*\d\s?[\p{L}%°]/u.test(text) ? parseQuantity(text, fieldUnit) : undefined;
  } catch {
    return undefined;
  }
}

/** A spreadsheet saves a date with no format as days since 1900: a number near 46,000 that hardly moves. */
function checkNotDays({ index }: Column, sample: CellContext["sample"]): void {
  const values = sample.map((row) => Number(row[index]?.replace(",", "."))).filter((value) => value > 0);
  const [least, most] = [Math.min(...values), Math.max(...values)];
  if (least > 36_526 && most < 73_051 && most > least && values.length > 2 && (most - least) / values.length < 5e-5) {
    throw new InputError(`${least} looks like a spreadsheet's date, in days. Add [d] or [s] to the heading.`);
  }
}

function holdsClockTimes({ index }: Column, sample: CellContext["sample"]): boolean {
  const cells = sample.map((row) => row[index] ?? "").filter((cell) => /\d/.test(cell));
  return cells.filter((cell) => cell.includes(":")).length > cells.length / 2;
}

export function cellReader(column: Column, spec: FieldSpec, context: CellContext): CellReader {
  const { index } = column;
  if (spec.type === "id") {
    return { expected: "a name or a number", read: wordReader(column, spellId, context) };
  }
  if (spec.type === "text") {
    const isClass = column.field === "class" || column.field === "label";
    return { expected: "a word", read: wordReader(column, (text) => (isClass ? text.toLowerCase() : text), context) };
  }
  if (spec.unit === "s" && holdsClockTimes(column, context.sample)) {
    for (const row of context.sample) learnDateOrder(row[index] ?? "", context.timeBase);
    const readTime = timeReader(context.timeBase);
    return {
      expected: "a clock time or an ISO date",
      read(row) {
        const valueS = readTime(row.text(index));
        return Number.isNaN(valueS) ? orMissing(row, index) : valueS;
      },
    };
  }
  // Dates must stay comparable with a column of Unix time.
  if (spec.unit === "s" && Number.parseFloat(context.sample[0]?.[index] ?? "") > 1e9) context.timeBase.originS ??= 0;
  try {
    if (spec.unit === "s" && !column.unit) checkNotDays(column, context.sample);
    return column.field === "seq" ? counterReader(column, context.seqBits) : numberReader(column, spec.unit);
  } catch (error) {
    throw error instanceof InputError ? new InputError(`column "${excerpt(column.heading)}": ${error.message}`) : error;
  }
}
