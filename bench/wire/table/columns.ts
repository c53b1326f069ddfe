/** Tells from a table's headings which kinds of record it holds. */
import { distance } from "fastest-levenshtein";
import { InputError } from "../../core/errors.ts";
import { tick } from "../../core/kinds.ts";
import type { Kinds, RecordKind } from "../../core/records.ts";
import { excerpt } from "../../core/text.ts";
import type { ChosenColumn } from "../log/options.ts";
import { seriesHint } from "../log/series.ts";
import { findHeader } from "./dialect.ts";
import { type Column, columnsOf, fieldsOf, MAX_HEADING, NEEDS_UNIT, squeezed } from "./headings.ts";

export interface Match {
  readonly kind: RecordKind;
  readonly columns: readonly Column[];
}

/** These say whose a record is and when it was made, and so fit every kind. */
export const COMMON = ["node", "time"];

const MAX_LISTED = 7;

const neededBy = (kind: RecordKind): readonly string[] =>
  kind.columns ?? Object.keys(kind.fields).filter((name) => kind.fields[name]?.required);

/** The kinds whose required fields are all there, less those that richer ones explain. */
export function matchKinds(columns: readonly Column[], kinds: Kinds): Match[] {
  const named = columns.filter((column) => column.heading !== "");
  const candidates = Object.values(kinds)
    .map((kind) => ({ kind, columns: columns.filter(({ field }) => field && Object.hasOwn(kind.fields, field)) }))
    .filter(({ kind, columns: own }) => {
      const fields = own.map((column) => column.field ?? "");
      const needed = neededBy(kind);
      if (needed.length === 0 || !needed.every((name) => fields.includes(name))) return false;
      // Ticks with no time may get it from a prefix, but "mastre,local" is a misnamed table of stamps.
      if (kind.name === tick.name && !fields.includes("time")) return own.length === named.length;
      // Times are events only when the table holds nothing else: "time,sequence" is a misnamed packet log.
      return fields.some((name) => !COMMON.includes(name)) || (needed.includes("time") && own.length === named.length);
    });
  const explained = new Set<Column>();
  // Beside a packet's counter, "sent" and "received" are more likely times than counts.
  const kept = candidates
    .filter(({ kind }) => !kind.columns || candidates.length === 1)
    .toSorted((a, b) => b.columns.length - a.columns.length)
    .filter((match) => {
      const tells = ({ field = "" }: Column): boolean =>
        !COMMON.includes(field) || neededBy(match.kind).includes(field);
      const isNew = match.columns.some((column) => tells(column) && !explained.has(column));
      for (const column of match.columns) explained.add(column);
      return isNew;
    });
  return candidates.filter((match) => kept.includes(match));
}

export function usedColumns(matches: readonly Match[]): Column[] {
  return [...new Set(matches.flatMap((match) => match.columns))].sort((a, b) => a.index - b.index);
}

/** The field that a heading comes close to: a slip of the finger, or a longer name such as "seq_no" or "acc_z". */
function nearestField(heading: string, fields: readonly string[]): string | undefined {
  const words = heading.slice(0, MAX_HEADING).replace(/[[(].*/s, "");
  const name = squeezed(words);
  const isSwap = (field: string): boolean =>
    distance(name, field) === 2 && [...name].sort().join() === [...field].sort().join();
  const isSlip = (field: string): boolean =>
    field.length > 2 && (distance(name, field) <= (field.length > 5 ? 2 : 1) || isSwap(field));
  const isPart = (field: string): boolean =>
    (field.length > 2 && name.startsWith(field)) ||
    words
      .toLowerCase()
      .split(/[\s_.-]/)
      .includes(field);
  return fields.find(isSlip) ?? fields.find(isPart);
}

function suggestions(columns: readonly Column[], kinds: Kinds): string[] {
  const absent = fieldsOf(kinds).filter((name) => !columns.some((column) => column.field === name));
  return columns.flatMap(({ heading, field }) => {
    const nearest = field ? undefined : nearestField(heading, absent);
    return nearest
      ? [`Is "${excerpt(heading)}" meant to be "${nearest}${NEEDS_UNIT.includes(nearest) ? " [unit]" : ""}"?`]
      : [];
  });
}

function unusedColumns(columns: readonly Column[], used: readonly Column[]): Column[] {
  const isFirst = (column: Column, at: number): boolean => columns[at - 1]?.index !== column.index;
  return columns
    .filter(isFirst)
    .filter(({ heading, index }) => heading !== "" && !used.some((one) => one.index === index));
}

const SENDER =
  /(?:^|[^a-z])(?:id|src|source|sender|from|tx|dev(?:ice)?|addr(?:ess)?|mac|eui\d*|board|sensor|tag|mote|dut|unit|serial)(?:id)?(?:$|[^a-z])/;

/** A column that is left out, though its heading and its few recurring values suggest that it names the sender. */
export function senderColumn(
  columns: readonly Column[],
  used: readonly Column[],
  sample: readonly string[][],
): Column | undefined {
  if (used.some(({ field }) => field === "node")) return undefined;
  return unusedColumns(columns, used).find(({ heading, index }) => {
    const words = heading.slice(0, MAX_HEADING).toLowerCase();
    if (/time|power|temp|rssi|count|\[|\(/.test(words)) return false;
    const { size } = new Set(sample.map((row) => row[index]).filter(Boolean));
    return (
      (SENDER.test(words) || /node/.test(words) || nearestField(heading, ["node"])) &&
      size > 1 &&
      size <= sample.length / 3
    );
  });
}

/** Names the columns that no kind reads. A misspelt `node` would otherwise mix boards without a word. */
export function unusedNote(columns: readonly Column[], used: readonly Column[], kinds: Kinds): string | undefined {
  const unused = unusedColumns(columns, used);
  if (unused.length === 0) return undefined;
  const names = unused.slice(0, 8).map((column) => `"${excerpt(column.heading)}"`);
  const more = unused.length > names.length ? ` and ${unused.length - names.length} more` : "";
  return [`columns not used: ${names.join(", ")}${more}.`, ...suggestions(columns, kinds).slice(0, 3)].join(" ");
}

export function kindsHint(kinds: Kinds): string {
  const understood = Object.values(kinds)
    .filter((kind) => neededBy(kind).length > 0)
    .map((kind) => {
      const optional = Object.keys(kind.fields).filter((name) => !neededBy(kind).includes(name));
      const more = optional.length > MAX_LISTED ? ", …" : "";
      return `  ${kind.name.padEnd(12)} ${neededBy(kind).join(", ")}  (and any of ${optional.slice(0, MAX_LISTED).join(", ")}${more})`;
    });
  return ["A table needs the columns of one of these:", ...understood].join("\n");
}

/** Explains why none of a file's first lines is a header, from the one that comes closest. */
export function noHeader(
  path: string,
  lines: readonly string[],
  kinds: Kinds,
  chosen: readonly ChosenColumn[],
): InputError {
  if (!lines.some((line) => line.trim())) return new InputError(`${path}: the file is empty`);
  if (chosen[0])
    return new InputError(`${path}: no header has the heading "${chosen[0].heading}", which --column names`);
  const series = seriesHint(lines.slice(0, 50));
  const closeness = (headings: readonly string[]): number => {
    const columns = columnsOf(headings, kinds);
    return (
      columns.filter((column) => column.field).length + (columns.length > 1 ? suggestions(columns, kinds).length : 0)
    );
  };
  const near = findHeader(lines.slice(0, 50), closeness);
  if (series && !near) return new InputError(`${path}: no header names the columns. ${series}`);
  const hints = near ? suggestions(columnsOf(near.headings, kinds), kinds).slice(0, 3) : [];
  const problem = near
    ? [`${path}:${near.index + 1}  the header "${excerpt(lines[near.index] ?? "")}" names no kind of record.`, ...hints]
    : [`${path}: no header names a kind of record.`];
  return new InputError(
    [
      problem.join(" "),
      kindsHint(kinds),
      "For other headings, say which holds what, as in --column 'z [m/s^2]=Acc Z'.",
      ...(series ? [series] : []),
      "For a receiver's own output, name its format with --profile.",
    ].join("\n"),
  );
}
