/** Reads labelled tables for `train`. */
import { basename, resolve } from "node:path";
import { forOption, pairsOption } from "../../../config/options.ts";
import { InputError, unknownName } from "../../../core/errors.ts";
import type { RecordKind } from "../../../core/records.ts";
import { excerpt } from "../../../core/text.ts";
import { factor, headingUnit } from "../../../core/units.ts";
import type { Terminal } from "../../../reports/terminal.ts";
import { columnsOf } from "../../../wire/table/headings.ts";
import type { Row } from "../../../wire/table/row.ts";
import { readRows } from "../../../wire/table/scan.ts";

export interface TableOptions {
  readonly names?: string;
  readonly relabel?: string[];
}

/** One table's columns, under the names and in the units of a kind of record where they are its fields. */
export interface Columns {
  readonly names: readonly string[];
  /** Whether a column, or the file's name, gives this. */
  has(name: string): boolean;
  /** An empty cell gives undefined. */
  word(name: string): (row: Row) => string | undefined;
  /** A cell that holds no number gives NaN. */
  number(name: string): (row: Row) => number;
}

function wordsInName(path: string, pattern: string | undefined, kind: RecordKind): Record<string, string> {
  if (pattern === undefined) return {};
  const choices = Object.keys(kind.fields).filter((name) => kind.fields[name]?.type === "text" && name !== "class");
  const seen = new Set<string>();
  const source = pattern.replace(/\{(\w*)\}|\W/g, (text, name?: string) => {
    if (name === undefined) return text === "*" ? ".*" : `\\${text}`;
    if (!choices.includes(name)) throw new InputError(`--names: ${unknownName("column", name, choices)}`);
    if (seen.has(name)) throw new InputError(`--names: {${name}} is there twice`);
    seen.add(name);
    return `(?<${name}>.+?)`;
  });
  const match = new RegExp(`^${source}$`).exec(basename(path));
  if (!match) throw new InputError(`${path}: its name does not fit --names '${pattern}'`);
  return { ...match.groups };
}

function columnsFor(
  headings: readonly string[],
  kind: RecordKind,
  fromName: Readonly<Record<string, string>>,
  relabel: (word: string) => string,
): Columns {
  const columns = columnsOf(headings, { [kind.name]: kind });
  const names = columns.map(({ field, heading }) => field || heading);
  const indexOf = (name: string): number => {
    const index = names.indexOf(name);
    if (index !== names.lastIndexOf(name)) throw new InputError(`two columns are "${name}". Rename one of them.`);
    if (index >= 0) return index;
    const hint = kind.fields[name]?.type === "text" ? ` If the file's name says it, use --names with {${name}}.` : "";
    throw new InputError(`there is no column "${name}" among ${excerpt(names.join(", "))}.${hint}`);
  };
  return {
    names,
    has: (name) => names.includes(name) || name in fromName,
    word(name) {
      const rename = name === "subject" ? String : relabel;
      const named = fromName[name];
      if (named !== undefined && !names.includes(name)) return () => rename(named);
      const index = indexOf(name);
      return (row) => rename(row.text(index)) || undefined;
    },
    number(name) {
      const index = indexOf(name);
      const [spec, unit] = [kind.fields[name], columns[index]?.unit];
      const scale =
        spec?.type === "number" && unit ? forOption(name, () => factor(headingUnit(unit) ?? unit, spec.unit)) : 1;
      return (row) => scale * row.number(index);
    },
  };
}

/** `open` is called for each table, and returns what takes its rows; that gives a reason if a row cannot be used. */
export async function readTables(
  paths: readonly string[],
  kind: RecordKind,
  { options, terminal }: { options: TableOptions; terminal: Terminal },
  open: (columns: Columns) => (row: Row) => string | undefined,
): Promise<void> {
  const renames = new Map(Object.entries(pairsOption("--relabel", options.relabel)));
  const unused = new Set(renames.keys());
  const relabel = (word: string): string => {
    unused.delete(word);
    return renames.get(word) ?? word;
  };
  const twice = paths.find((path, index) => paths.findIndex((other) => resolve(other) === resolve(path)) < index);
  if (twice) throw new InputError(`${twice} is given twice`);
  const inNames = paths.map((path) => wordsInName(path, options.names, kind));
  for (const [index, path] of paths.entries()) {
    const summary = await readRows(path, (headings) => open(columnsFor(headings, kind, inNames[index] ?? {}, relabel)));
    const { records, unreadable, firstUnreadableLine: line, firstUnreadableReason: reason } = summary;
    if (records === 0) {
      throw new InputError(reason ? `${path}:${line}  ${reason}. No row could be used.` : `${path}: it has no rows`);
    }
    terminal.line(`read ${index + 1}/${paths.length}  ${path}: ${records} rows`, "dim");
    if (unreadable > 0) terminal.warn(`${path}:${line}  ${reason}. Rows left out: ${unreadable}`);
  }
  for (const word of unused) terminal.warn(`--relabel: no row has "${word}"`);
}
