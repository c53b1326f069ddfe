/** What stands between the scanners, which cut a file into rows, and the readers that give the cells a meaning. */
import type { InputError } from "../../core/errors.ts";
import type { TextBlock } from "../../core/text-stream.ts";
import { type Line, labelOf } from "../text/line.ts";
import type { HeaderScore } from "./dialect.ts";
import type { Row } from "./row.ts";

export const SAMPLE_ROWS = 500;

export interface RowReader {
  /** Takes a row that has a cell for each heading, valid only during the call. Returns why, if it cannot be read. */
  read(row: Row): string | undefined;
  /** How a column is used. Without this, every column counts, and what it holds is told from its cells. */
  use?(column: number): "number" | "word" | undefined;
  /** Whether a column is used, and for more than to say whose a record is and when it was made. */
  isOwn?(column: number): boolean;
  /** The reader takes the cells that `prefixCells` gives. */
  readonly readsPrefix?: boolean;
}

export interface TablePlan {
  /** Given the headings and the cells of the first rows. An InputError from it or its reader gets file and line. */
  open(headings: readonly string[], sample: readonly string[][], line: number): RowReader;
  /** Tells a header by its names. With it, a table may change its columns part-way. */
  readonly score?: HeaderScore;
  /** Explains why none of these first lines is a header. */
  noHeader?(lines: readonly string[]): InputError;
}

export interface Scanner {
  /** The line in hand, counted from 1. */
  line(): number;
  push(block: TextBlock): void;
  end(): void;
}

/** The cells of PREFIX_COLUMNS. An exponent keeps the time clear of any doubt about decimal marks. */
export const prefixCells = (line: Line): string[] => [line.stampS?.toExponential() ?? "", labelOf(line)];
