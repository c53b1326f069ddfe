/** Receivers that print a line of CSV or JSON for each event. */
import { InputError } from "../../core/errors.ts";
import type { Raw } from "../binary.ts";
import { forbid } from "../rules/place.ts";
import type { Outcome } from "../rules/rule.ts";
import { holdsPrefix, type Line, objectIn } from "../text/line.ts";
import type { ClockReader } from "../text/time.ts";
import type { LineRule, LineSink } from "./lines.ts";
import type { CompileStream, Stream } from "./stream.ts";
import { type Cell, type Context, lineStream, textRule } from "./text.ts";

/** `parse` gives the ways to read a line, the likeliest first. It gives null for a line that is damaged. */
function cellStream<Values>(context: Context, cell: Cell<Values>, parse: (line: Line) => Values[] | null): Stream {
  const [file, { records, framing }] = context;
  let last: { line: Line; ways: Values[] | null } | undefined;
  const rules = records.map((spec, index): LineRule => {
    forbid(file, ["records", index], spec, ["match"], 'is for the framing "lines". Select lines with "when"');
    const { layout, apply } = textRule(context, ["records", index], spec, cell);
    const from = spec.fields.node?.from;
    const nodeOf = framing === "csv" && from === "1" ? cell(from) : undefined;
    const isRead = (values: Values, line: Line, sink: LineSink, clock: ClockReader): boolean =>
      !(nodeOf && holdsPrefix(String(nodeOf(values)))) && apply({ values, line, clock }, sink) === "read";
    const read = (line: Line, sink: LineSink, clock: ClockReader): Outcome => {
      if (last?.line !== line) last = { line, ways: parse(line) };
      if (!last.ways) sink.misfit("its JSON is broken");
      return last.ways?.some((values) => isRead(values, line, sink, clock)) ? "read" : "other";
    };
    return { layout, isAnchored: framing === "csv", reader: (clock) => (line, sink) => read(line, sink, clock) };
  });
  return lineStream(context, rules);
}

function column(name: string): (cells: string[]) => Raw {
  if (!/^[1-9]\d*$/.test(name)) throw new InputError(`"${name}" is not a column number. The first column is 1.`);
  const index = Number(name) - 1;
  // A line with too few columns was cut short, perhaps inside its last number.
  return (cells) => cells[index]?.trim().replace(/^"(.*)"$/, "$1") ?? Number.NaN;
}

export const csvStream: CompileStream = (...context) => {
  const { separator = "," } = context[1];
  const split = (text: string): string[] => (separator === " " ? text.trim().split(/\s+/) : text.split(separator));
  return cellStream(context, column, ({ text, body, cuts }) => {
    if (cuts.length === 0) return [split(text)];
    const ways = [text, ...cuts.map((cut) => text.slice(cut))].map(split);
    // A profile may count the prefix's columns as its own. A prefix that only clings to the first cell is never data.
    return body.startsWith(separator) ? ways : ways.reverse().sort((a, b) => b.length - a.length);
  });
};

function member(name: string): (cells: object) => Raw | undefined {
  const keys = name.split(".");
  return (cells) => {
    let value: unknown = cells;
    for (const key of keys) {
      if (typeof value !== "object" || value === null || !Object.hasOwn(value, key)) return undefined;
      value = (value as Record<string, unknown>)[key];
    }
    if (typeof value === "number" || typeof value === "string") return value;
    if (typeof value === "boolean" || (name === "bytes" && Array.isArray(value))) return String(value);
    return value === null ? undefined : Number.NaN;
  };
}

export const jsonStream: CompileStream = (...context) =>
  cellStream(context, member, ({ text }) => {
    const object = objectIn(text);
    return object === null ? null : object ? [object] : [];
  });
