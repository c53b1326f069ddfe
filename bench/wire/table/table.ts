/** Reads a table whose header names the fields of one or more kinds of record. */
import { InputError, unknownName } from "../../core/errors.ts";
import { commonKinds } from "../../core/kinds.ts";
import type { AnyRecord, FieldSpec, Layout } from "../../core/records.ts";
import { codePageNote, excerpt } from "../../core/text.ts";
import type { ByteStream } from "../../core/text-stream.ts";
import { factor, headingUnit } from "../../core/units.ts";
import type { Intake } from "../log/intake.ts";
import type { LogOptions } from "../log/options.ts";
import { severalSenders } from "../log/senders.ts";
import { numbering, withNumbers } from "../numbering.ts";
import { type CellContext, type CellReader, cellReader } from "./cells.ts";
import {
  COMMON,
  kindsHint,
  type Match,
  matchKinds,
  noHeader,
  senderColumn,
  unusedNote,
  usedColumns,
} from "./columns.ts";
import { type Column, columnsOf } from "./headings.ts";
import type { RowReader } from "./plan.ts";
import type { Row } from "./row.ts";
import { scanTable } from "./scan.ts";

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
  readonly layout: Layout;
  readonly slots: readonly Slot[];
  readonly values: Value[];
  /** Whether the row in hand holds a record of this kind. */
  present: boolean;
  make(values: readonly Value[]): AnyRecord;
}

/** An object literal is several times as fast as setting fields by name. The names are the kind's, never the file's. */
function recordLiteral(layout: Layout, names: readonly string[]): Maker["make"] {
  const fields = names.map((name, index) => `${JSON.stringify(name)}: values[${index}]`);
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
    const isCounter =
      name === "time" && match.kind.name === "packet" && !match.columns.some(({ field }) => field === "seq");
    const own = isCounter || all.every((other) => other === match || !other.columns.includes(column));
    // A row that has lost its node would be credited to the wrong board.
    return { ...cellReader(column, spec, context), column, name, spec, own, needed: spec.required || name === "node" };
  });
  const fields = slots.map((slot) => slot.name);
  const wrap: Record<string, number> = {};
  for (const { column, name, spec } of slots) {
    if (name === "seq" && options.seqBits !== undefined) wrap.seq = 2 ** options.seqBits;
    else if (column.bits && column.unit && spec.type === "number") {
      wrap[name] = 2 ** column.bits * factor(headingUnit(column.unit) ?? column.unit, spec.unit);
    }
  }
  // A column's unit is not its resolution, so no field has a step.
  const rateHz = match.kind.name === "tally" ? undefined : options.rateHz;
  const layout = withNumbers({ kind: match.kind.name, fields, rateHz, wrap, step: {} });
  return { layout, slots, values: slots.map(() => undefined), present: false, make: recordLiteral(layout, fields) };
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

function rowReader(makers: readonly Maker[], width: number, intake: Intake): RowReader {
  const shared = makers.length > 1;
  const slots = makers.flatMap((maker) => maker.slots);
  let line = 0;
  const sink = numbering(
    makers.map((maker) => maker.layout),
    {
      record: (record: AnyRecord) => intake.record(record),
      corrupt: (reason?: string) => intake.unreadable(line, reason),
    },
  );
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
      line = row.line;
      for (let i = 0; i < makers.length; i++) {
        const maker = makers[i] as Maker;
        if (maker.present) sink.record(maker.make(maker.values));
      }
      return present ? undefined : "the row has no values";
    },
    readsPrefix: slots.some(({ column }) => column.index >= width),
    isOwn: (index) =>
      slots.some(
        ({ column, name, own, needed }) =>
          column.index === index && (!COMMON.includes(name) || (name === "time" && own && (needed || shared))),
      ),
    use(index) {
      const slot = slots.find(({ column }) => column.index === index);
      return slot && (slot.spec.type === "number" ? "number" : "word");
    },
  };
}

/** The kinds that a table holds. Where packets are wanted and it has no counter, each timed row is one. */
function matchesOf(columns: readonly Column[], { kinds = commonKinds, wantsPackets, rateHz }: LogOptions): Match[] {
  const matches = matchKinds(columns, kinds);
  const kind = kinds.packet;
  if (!kind || !wantsPackets || !rateHz || matches.some((match) => match.kind === kind)) return matches;
  const own = columns.filter(({ field }) => field && Object.hasOwn(kind.fields, field));
  return own.some(({ field }) => field === "time") ? [...matches, { kind, columns: own }] : matches;
}

function vendorNote(used: readonly Column[]): string | undefined {
  const known = used.filter((column) => column.vendor);
  const readings = known.map(
    ({ heading, field, unit }) => `"${excerpt(heading)}" as ${field}${unit ? ` [${unit}]` : ""}`,
  );
  return known[0] && `read as an export of ${known[0].vendor}: ${readings.join(", ")}. --column changes that.`;
}

export function readTable(file: ByteStream, options: LogOptions, intake: Intake): Promise<void> {
  const { path } = file;
  const { kinds = commonKinds, columns: chosen = [] } = options;
  const noted = new Set<string>();
  const noteOnce = (topic: string, note: string): void => {
    if (!noted.has(topic)) intake.summary.notes.push(note);
    noted.add(topic);
  };
  const guessed = (line: number, text: string): void => noteOnce("code page", codePageNote(path, line, text));
  const timeBase = {};
  const open = (headings: readonly string[], sample: readonly string[][], line: number): RowReader => {
    const columns = columnsOf(headings, kinds, chosen);
    const absent = chosen.find(
      ({ field }) => !columns.some((column) => column.field === field && "isNegated" in column),
    );
    if (absent) throw new InputError(`--column: ${unknownName("heading", absent.heading, headings.map(excerpt))}`);
    const matches = matchesOf(columns, options);
    if (matches.length === 0 && chosen.length > 0)
      throw new InputError(`with --column too, the header names no kind of record. ${kindsHint(kinds)}`);
    if (matches.length === 0) throw new InputError("the units below the header do not fit its names");
    const used = usedColumns(matches);
    const sender = options.node === undefined && senderColumn(columns, used, sample);
    if (sender) {
      const name = excerpt(sender.heading);
      throw new InputError(
        severalSenders(`"${name}" has several values`, `If it names them, add --column 'node=${name}'.`),
      );
    }
    const notes = { vendor: vendorNote(used), unused: unusedNote(columns, used, kinds) };
    for (const [topic, note] of Object.entries(notes)) if (note) noteOnce(topic, `${path}:${line}  ${note}`);
    const context = { seqBits: options.seqBits, sample, timeBase, guessed, names: intake.names };
    const makers = matches.map((match) => makerFor(match, matches, options, context));
    if (makers.some(({ layout, slots }) => layout.fields.length > slots.length)) {
      noteOnce("numbered", `${path}:${line}  no column is "seq", so packets are numbered by their time and the rate.`);
    }
    return rowReader(makers, headings.length, intake);
  };
  const score = (headings: readonly string[]): number => {
    const columns = columnsOf(headings, kinds, chosen);
    // A header that has only some of the chosen columns is still the header, and `open` names the others.
    const named = chosen.length === 0 ? [] : columns.filter(({ field, index }) => field && index < headings.length);
    return Math.max(
      usedColumns(matchesOf(columns, options)).filter(({ index }) => index < headings.length).length,
      named.length,
    );
  };
  return scanTable(file, { open, score, noHeader: (lines) => noHeader(path, lines, kinds, chosen) }, intake);
}
