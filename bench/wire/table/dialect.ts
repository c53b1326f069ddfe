/** Finds a table's header among whatever stands above it, and with it the way that its cells are written. */
import { stripVTControlCharacters } from "node:util";
import { headingUnit } from "../../core/units.ts";

export const MAX_LINES_ABOVE_HEADER = 1000;
const DELIMITERS = [",", ";", "\t", "|"];

/** How many of these headings the reader understands; 0 if they are no header. */
export type HeaderScore = (headings: readonly string[]) => number;

export interface Header {
  /** Counted from 0. A row of units may follow the names, so the rows start at `end`. */
  readonly index: number;
  readonly end: number;
  /** The header line's cells, and the same with the units of a unit row in brackets. */
  readonly names: readonly string[];
  readonly headings: readonly string[];
  readonly delimiter: string;
  /** A terminal put the time before each line. */
  readonly stamped: boolean;
}

/** As Tera Term, minicom and the Arduino monitor write it. */
const TERMINAL_STAMP = /^(?:\[[\w :./-]{0,24}\d:\d\d:\d\d[\d.]*\] ?|\d\d:\d\d:\d\d[.:]\d{3} -?> )/;
const VALUE = /^[+\-−]?[.,]?\d[\d.,:/ TZe+-]*$/i;

/** The word that starts a spreadsheet's closing row of sums. */
export const TOTAL = /^(?:(?:grand )?totals?|sum|mean|average)\s*:?$/i;

export function withoutTerminalMarks(line: string, stamped: boolean): string {
  const plain = line.includes("\x1b") ? stripVTControlCharacters(line) : line;
  return stamped ? plain.replace(TERMINAL_STAMP, "") : plain;
}

/** The trimmed cells of a line, or undefined if it ends inside quotes. */
export function splitCells(line: string, delimiter: string): string[] | undefined {
  const cells: string[] = [];
  for (let start = 0; start <= line.length; ) {
    while (line[start] === " ") start++;
    let quoted = "";
    if (line[start] === '"') {
      let close = line.indexOf('"', start + 1);
      while (close >= 0 && line[close + 1] === '"') close = line.indexOf('"', close + 2);
      if (close < 0) return undefined;
      quoted = line.slice(start + 1, close).replaceAll('""', '"');
      start = close + 1;
    }
    const next = line.indexOf(delimiter, start);
    const end = next < 0 ? line.length : next;
    cells.push((quoted + line.slice(start, end)).trim());
    start = end + 1;
  }
  return cells;
}

/** A line's cells as headings, or none if it holds a value. numpy writes its header as a comment. */
export function headingsOf(line: string, delimiter: string): string[] {
  const cells = splitCells(line.replace(/^(?:#|\/\/) *(?=["\p{L}])/u, ""), delimiter) ?? [];
  return cells.some((cell) => VALUE.test(cell)) ? [] : cells.slice(0, cells.findLastIndex(Boolean) + 1);
}

/** Whether a line has a value, and a cell for each heading. */
export function looksLikeRow(line: string, { headings, delimiter, stamped }: Header): boolean {
  const cells = splitCells(withoutTerminalMarks(line, stamped), delimiter) ?? [];
  const fits = cells.length >= headings.length && !cells.slice(headings.length).some(Boolean);
  return fits && cells.some((cell) => VALUE.test(cell));
}

/** Data loggers put the units in a row of their own. Passing over it would read ms as s. */
function withUnitRow(header: Header, line: string): Header {
  const cells = headingsOf(withoutTerminalMarks(line, header.stamped), header.delimiter);
  const units = cells.map((cell) => cell.replace(/^[[(](.*)[\])]$/, "$1").replace(/^-$/, ""));
  if (units.length > header.headings.length || !units.some(headingUnit)) return header;
  const headings = header.headings.map((name, i) =>
    units[i] && !name.includes(`[${units[i]}]`) && !name.includes(`(${units[i]})`) ? `${name} [${units[i]}]` : name,
  );
  return { ...header, headings, end: header.end + 1 };
}

/** Takes the best header above the first row, so that a title which happens to name a column does not win. */
export function findHeader(lines: readonly string[], score: HeaderScore): Header | undefined {
  let delimiters = DELIMITERS;
  let best: Header | undefined;
  let bestScore = 1;
  for (const [index, line] of lines.slice(0, MAX_LINES_ABOVE_HEADER + 1).entries()) {
    if (best && index < best.end) continue;
    if (best && looksLikeRow(line, best)) break;
    const declared = /^"?sep=([\t!-/:-@|~^])"?[,;\t ]*$/i.exec(line)?.[1];
    if (declared) {
      delimiters = [declared];
      continue;
    }
    const plain = withoutTerminalMarks(line, false);
    const bare = withoutTerminalMarks(line, true);
    // A table of one column has no delimiter, so a comma in its rows is part of a number.
    const present = delimiters.filter((delimiter) => delimiters.length === 1 || bare.includes(delimiter));
    for (const delimiter of present.length > 0 ? present : ["\t"]) {
      const headings = headingsOf(bare, delimiter);
      const points = headings.length > 0 ? score(headings) : 0;
      if (points < bestScore || (points === bestScore && best?.index === index)) continue;
      best = withUnitRow(
        { index, end: index + 1, names: headings, headings, delimiter, stamped: bare !== plain },
        lines[index + 1] ?? "",
      );
      bestScore = points;
    }
  }
  return best;
}
