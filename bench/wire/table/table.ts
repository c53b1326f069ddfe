/** Reads a table whose header names the fields of one or more kinds of record. */
import { InputError } from "../../core/errors.ts";
import type { AnyRecord, FieldSpec, Kinds, Layout } from "../../core/records.ts";
import { codePageNote, excerpt } from "../../core/text.ts";
import type { ByteStream } from "../../core/text-stream.ts";
import type { LogOptions, LogSink } from "../log/options.ts";
import type { LogSummary } from "../log/summary.ts";
import { type CellContext, type CellReader, cellReader } from "./cells.ts";
import { type Column, columnsOf, type Match, matchKinds, noHeader, unusedNote, usedColumns } from "./columns.ts";
import type { Row } from "./row.ts";
import { type RowReader, scanTable } from "./rows.ts";

type Value = number | string | undefined;

/** One column, as one kind reads it. */
interface Slot extends CellReader {
  readonly column: Column;
  readonly name: string;
  readonly spec: FieldSpec;
  readonly needed: boolean;
  /** No other kind in the table reads it. */
  readonly own: boolean;
}

interface Maker {
  readonly slots: readonly Slot[];
  readonly values: Value[];
  /** Whether the row in hand holds a record of this kind. */
  present: boolean;
  make(values: readonly Value[]): AnyRecord;
}

/** An object literal is several times as fast as setting fields by name. The names are the kind's, never the file's. */
function recordLiteral(layout: Layout): Maker["make"] {
  const fields = layout.fields.map((name, index) => `${JSON.stringify(name)}: values[${index}]`);
  return new Function("layout", `return (values) => ({ layout, node: undefined, ${fields.join(", ")} })`)(layout);
}

function makerFor(match: Match, all: readonly Match[], options: LogOptions, context: CellContext): Maker {
  const slots = match.columns.map((column): Slot => {
    const name = column.field as string;
    const twin = match.columns.find((other) => other.field === name);
    if (twin && twin !== column) {
      throw new InputError(`columns ${twin.index + 1} and ${column.index + 1} are both "${name}". Rename one of them.`);
    }
    const spec = match.kind.fields[name] as FieldSpec;
    const own = all.every((other) => other === match || !other.columns.includes(column));
    // A row that has lost its node would be credited to the wrong board.
    return { ...cellReader(column, spec, context), column, name, spec, own, needed: spec.required || name === "node" };
  });
  const fields = slots.map((slot) => slot.name);
  const wrap: Layout["wrap"] =
    options.seqBits !== undefined && fields.includes("seq") ? { seq: 2 ** options.seqBits } : {};
  // A column's unit is not its resolution, so no field has a step.
  const layout: Layout = { kind: match.kind.name, fields, rateHz: options.rateHz, wrap, step: {} };
  return { slots, values: slots.map(() => undefined), present: false, make: recordLiteral(layout) };
}

/** Reads one kind's cells into its maker. Where kinds share a table, a row leaves the other kinds' columns empty. */
function gather(maker: Maker, row: Row, shared: boolean): string | undefined {
  const { slots, values } = maker;
  let missing: Slot | undefined;
  let present = !shared;
  for (let i = 0; i < slots.length; i++) {
    const slot = slots[i] as Slot;
    const value = slot.read(row);
    if (value === null) return `${slot.name} "${excerpt(row.text(slot.column.index))}" is not ${slot.expected}`;
    if (value !== undefined) present ||= slot.own;
    else if (slot.needed) missing = slot;
    values[i] = value;
  }
  maker.present = present;
  return present && missing ? `${missing.name} has no value` : undefined;
}

function rowReader(makers: readonly Maker[], sink: LogSink, summary: LogSummary): RowReader {
  const shared = makers.length > 1;
  return {
    read(row) {
      // A damaged row gives no record at all, since its other cells may be damaged too.
      let present = false;
      for (let i = 0; i < makers.length; i++) {
        const maker = makers[i] as Maker;
        const problem = gather(maker, row, shared);
        if (problem !== undefined) return problem;
        present ||= maker.present;
      }
      for (let i = 0; i < makers.length; i++) {
        const maker = makers[i] as Maker;
        if (!maker.present) continue;
        summary.records++;
        sink.record(maker.make(maker.values));
      }
      return present ? undefined : "the row has no values";
    },
    use(index) {
      const slot = makers.flatMap((maker) => maker.slots).find(({ column }) => column.index === index);
      return slot && (slot.spec.type === "number" ? "number" : "word");
    },
  };
}

export function readTable(
  file: ByteStream,
  kinds: Kinds,
  options: LogOptions,
  sink: LogSink,
  summary: LogSummary,
): Promise<void> {
  const { path } = file;
  const noted = new Set<string>();
  const noteOnce = (topic: string, note: string): void => {
    if (!noted.has(topic)) summary.notes.push(note);
    noted.add(topic);
  };
  const guessed = (line: number, text: string): void => noteOnce("code page", codePageNote(path, line, text));
  const timeBase = {};
  const open = (headings: readonly string[], sample: readonly string[][], line: number): RowReader => {
    const columns = columnsOf(headings, kinds);
    const matches = matchKinds(columns, kinds);
    if (matches.length === 0) throw new InputError("the units below the header do not fit its names");
    const unused = unusedNote(columns, usedColumns(matches), kinds);
    if (unused) noteOnce("unused", `${path}:${line}  ${unused}`);
    const context = { seqBits: options.seqBits, sample, timeBase, guessed };
    const makers = matches.map((match) => makerFor(match, matches, options, context));
    return rowReader(makers, sink, summary);
  };
  return scanTable(
    file,
    {
      open,
      score: (headings) => usedColumns(matchKinds(columnsOf(headings, kinds), kinds)).length,
      noHeader: (lines) => noHeader(path, lines, kinds),
      unreadable: () => sink.corrupt(),
    },
    summary,
  );
}
