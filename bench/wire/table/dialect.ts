/** Finds a table's header among whatever stands above it, and with it the way that its cells are written. */
import { headingUnit } from "../../core/units.ts";
import { afterPieces, type Line, LineCleaner, possiblePrefixes, shapeOfPrefix } from "../text/line.ts";

export const MAX_LINES_ABOVE_HEADER = 1000;
const DELIMITERS = [",", ";", "\t", "|"];
/** How many lines below a header are looked at, to see whether its shape recurs. */
const LINES_COMPARED = 6;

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
  /** What a terminal or a logger put before the header line, and so before each row. */
  readonly prefix: string;
}

const VALUE = /^[+\-−]?[.,]?\d[\d.,:/ TZe+-]*$/i;

/** The word that starts a spreadsheet's closing row of sums. */
export const TOTAL = /^(?:(?:grand )?totals?|sum|mean|average)\s*:?$/i;

export const linesOf = (bytes: Buffer, count: number): string[] => bytes.toString().split("\n", count);

function fits(text: string, { headings, delimiter }: Header): boolean {
  const cells = splitCells(text, delimiter) ?? [];
  return cells.length >= headings.length && !cells.slice(headings.length).some(Boolean);
}

/** A line without its prefix. A time in the first column looks like one, so the number of cells decides. */
export function rowText({ text, cuts, body }: Line, header: Header): string {
  if (cuts.length === 0) return text;
  const { delimiter, prefix } = header;
  const isColumn = prefix === "" && text.slice(0, text.length - body.length + 1).includes(delimiter);
  if (isColumn && fits(text, header)) return text;
  const rests = cuts.map((cut) => text.slice(cut));
  // "#" starts a comment, unless it parts every line from its stamp.
  const comment = prefix.includes("#") ? undefined : rests.find((rest) => rest.startsWith("#"));
  return comment ?? rests.findLast((rest) => fits(rest, header)) ?? body;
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
  if (cells.some((cell) => VALUE.test(cell))) return [];
  const headings = cells.slice(0, cells.findLastIndex(Boolean) + 1);
  if (delimiter !== " ") return headings;
  // Among spaces, a unit in brackets belongs to the name before it.
  const isUnit = (cell = ""): boolean => /^[[(]/.test(cell);
  if (headings.every(isUnit)) return headings;
  return headings.flatMap((name, i) =>
    isUnit(name) ? [] : isUnit(headings[i + 1]) ? `${name} ${headings[i + 1]}` : name,
  );
}

/** Whether a line has a value, and a cell for each heading. */
export function looksLikeRow(text: string, header: Header): boolean {
  return fits(text, header) && (splitCells(text, header.delimiter) ?? []).some((cell) => VALUE.test(cell));
}

/** Data loggers put the units in a row of their own. Passing over it would read ms as s. A dash is no unit. */
function withUnitRow(header: Header, line: Line): Header {
  const cells = headingsOf(line.body, header.delimiter);
  const units = cells.map((cell) => cell.replace(/^[[(](.*)[\])]$/, "$1").replace(/^-+$/, ""));
  const isDashes = cells.length > 1 && !units.some(Boolean);
  if (units.length > header.headings.length || !(isDashes || units.some(headingUnit))) return header;
  const headings = header.headings.map((name, i) =>
    units[i] && !name.includes(`[${units[i]}]`) && !name.includes(`(${units[i]})`) ? `${name} [${units[i]}]` : name,
  );
  return { ...header, headings, end: header.end + 1 };
}

function without(shape: string, text: string): string {
  return shape ? afterPieces(text.replace(new RegExp(`^${shape}`), "")) : text;
}

/** The ways to read one line as a header: with no more prefix than is known, or with one that recurs on the rows. */
function* readingsOf(line: Line, below: readonly Line[], delimiters: readonly string[], index: number) {
  for (const start of ["", ...possiblePrefixes(line)]) {
    const text = start ? afterPieces(line.body.slice(start.length)) : line.body;
    if (!/\p{L}/u.test(text)) continue;
    const shape = start && shapeOfPrefix(start);
    const pattern = new RegExp(`^${shape}`);
    const alike = below.filter(({ body }) => pattern.test(body));
    if (shape && alike.length <= below.length / 2) continue;
    // A table of one column has no delimiter, so a comma in its rows is part of a number.
    const present = delimiters.filter((delimiter) => delimiters.length === 1 || text.includes(delimiter));
    for (const delimiter of present.length > 0 ? present : ["\t", " "]) {
      const headings = headingsOf(text, delimiter);
      const prefix = line.text.slice(0, line.text.length - text.length);
      const header: Header = { index, end: index + 1, names: headings, headings, delimiter, prefix };
      // Any sentence has spaces and a start, so those readings need a row to bear them out.
      const isBorneOut = (): boolean => alike.some(({ body }) => looksLikeRow(without(shape, body), header));
      if (headings.length === 0 || ((shape || delimiter === " ") && !isBorneOut())) continue;
      const next = alike[0] === below[0] ? below[0] : undefined;
      yield { shape, header, next: next && { ...next, body: without(shape, next.body) } };
    }
  }
}

/**
 * Takes the best header above the first row, so that a title which happens to name a column does not win. It teaches
 * `cleaner` that header's prefix.
 */
export function findHeader(
  raws: readonly string[],
  score: HeaderScore,
  cleaner = new LineCleaner(),
): Header | undefined {
  let delimiters = DELIMITERS;
  let best: { header: Header; shape: string; points: number } | undefined;
  for (const [index, raw] of raws.slice(0, MAX_LINES_ABOVE_HEADER + 1).entries()) {
    if (best && index < best.header.end) continue;
    const line = cleaner.peek(raw);
    if (best && looksLikeRow(without(best.shape, rowText(line, best.header)), best.header)) break;
    const declared = /^"?sep=([\t!-/:-@|~^])"?[,;\t ]*$/i.exec(line.body)?.[1];
    if (declared) {
      delimiters = [declared];
      continue;
    }
    const following = raws.slice(index + 1, index + 1 + LINES_COMPARED).map((next) => cleaner.peek(next));
    const below = following.filter(({ text }) => text.trim() !== "");
    for (const { header, shape, next } of readingsOf(line, below, delimiters, index)) {
      const points = score(header.headings);
      const isTie = points === best?.points && best.header.index === index;
      if (points < (best?.points ?? 1) || (isTie && header.prefix === best?.header.prefix)) continue;
      best = { header: next && below[0] === following[0] ? withUnitRow(header, next) : header, shape, points };
    }
  }
  if (best?.shape) cleaner.learn(best.shape);
  return best?.header;
}
