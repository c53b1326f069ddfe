import { InputError } from "../core/errors.ts";
import type { Kinds } from "../core/kinds/index.ts";
import type { AnyRecord, RecordKind } from "../core/records.ts";
import { factor } from "../core/units.ts";
import { type RecordMaker, recordMaker } from "./fields.ts";
import { lineFramer } from "./framing/lines.ts";
import type { LogOptions } from "./log.ts";
import type { Decoder } from "./profile.ts";

interface TableSink {
  record(record: AnyRecord): void;
  corrupt(line: number): void;
}

interface Column {
  readonly index: number;
  readonly name: string;
  readonly unit: string | undefined;
}

type Reader = RecordMaker & { columns: number[] };

function parseHeader(line: string): Column[] {
  return line.split(",").map((cell, index) => {
    const [, name = "", unit] = /^(.*?)\s*(?:[[(](.*)[\])])?$/.exec(cell.trim()) ?? [];
    return { index, name: name.toLowerCase(), unit };
  });
}

function readerFor(kind: RecordKind, header: Column[], { rateHz, seqBits }: LogOptions): Reader[] {
  const columns = header.filter((column) => Object.hasOwn(kind.fields, column.name));
  const needed = Object.keys(kind.fields).filter((name) => kind.fields[name]?.required);
  if (needed.length === 0 || !needed.every((name) => columns.some((column) => column.name === name))) return [];
  const plans = columns.map(({ name, unit }) => {
    const spec = kind.fields[name];
    const scale = unit && spec?.type === "number" && spec.unit ? factor(unit, spec.unit) : undefined;
    return { name, scale, bits: name === "seq" ? seqBits : undefined };
  });
  const { layout, make } = recordMaker(kind, plans, rateHz);
  // A column's unit is not its resolution.
  const plain = { ...layout, step: {} };
  return [
    {
      layout,
      make: (raw) => {
        const record = make(raw);
        return record && { ...record, layout: plain };
      },
      columns: columns.map((column) => column.index),
    },
  ];
}

/** Reads a table whose header names the fields of one or more record kinds. */
export function tableDecoder(path: string, kinds: Kinds, options: LogOptions, sink: TableSink): Decoder {
  let readers: Reader[] | undefined;
  let lineNumber = 0;
  return lineFramer({
    corrupt: () => sink.corrupt(++lineNumber),
    frame(bytes) {
      lineNumber++;
      const line = bytes.toString();
      if (!readers) {
        const all = Object.values(kinds).flatMap((kind) => readerFor(kind, parseHeader(line), options));
        readers = all.filter(({ layout }) => layout.kind !== "join" || layout.fields.includes("soft_id"));
        if (readers.length === 0) throw new InputError(`${path}:1  the header names no kind of record`);
        return;
      }
      const cells = line.split(",");
      const records = readers.flatMap(
        (reader) => reader.make(reader.columns.map((index) => cells[index]?.trim())) ?? [],
      );
      for (const record of records) sink.record(record);
      if (records.length === 0) sink.corrupt(lineNumber);
    },
  });
}
