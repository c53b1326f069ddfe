/** Receivers that print free text: a line, or a few, for each event. */
import type { Path } from "../../core/document.ts";
import { pick } from "../../core/errors.ts";
import { nearMiss, withoutNames } from "../pattern.ts";
import type { RuleSpec } from "../schema.ts";
import { type Line, LineCleaner } from "../text/line.ts";
import type { LineRule } from "./lines.ts";
import type { CompileStream } from "./stream.ts";
import { type Cell, type Context, lineStream, textRule } from "./text.ts";

/** The lines of one record may have this many others among them. */
const MAX_LINES_BETWEEN = 16;

/** Every name that a `from` gives, at any depth. */
function sourcesOf(spec: unknown): unknown[] {
  if (typeof spec !== "object" || spec === null) return [];
  return Object.entries(spec).flatMap(([key, value]) =>
    key === "from" && typeof value === "string" ? value : sourcesOf(value),
  );
}

/** Tries the whole line first, since a pattern may itself match the prefix or the colours. */
function matchIn(pattern: RegExp, { raw, text, cuts, body }: Line): RegExpExecArray | null {
  // Terminals and firmware pad lines with spaces, which a pattern that ends in $ does not expect.
  const isPadded = text.charCodeAt(text.length - 1) <= 0x20;
  let found = pattern.exec(text) ?? (isPadded ? pattern.exec(text.trimEnd()) : null);
  // A loose pattern may find its numbers in the time stamp.
  if (found && found.index + found[0].length <= text.length - body.length) found = pattern.exec(body) ?? found;
  for (let i = 0; !found && i < cuts.length; i++) {
    const rest = text.slice(cuts[i]);
    found = pattern.exec(rest) ?? (isPadded ? pattern.exec(rest.trimEnd()) : null);
  }
  return found ?? (raw === text ? null : pattern.exec(raw));
}

function patternRule(context: Context, spec: RuleSpec, path: Path): LineRule {
  const [file, , kinds] = context;
  if (!spec.match?.length) throw file.error(path, '"match" is missing');
  const kind = file.at([...path, "kind"], () => pick("record kind", spec.kind, kinds));
  const parts = spec.match.map(withoutNames);
  const groups: Record<string, [part: number, group: number][]> = Object.create(null);
  for (const [part, { groups: own }] of parts.entries()) {
    for (const [name, numbers] of Object.entries(own)) {
      groups[name] = [...(groups[name] ?? []), ...numbers.map((group): [number, number] => [part, group])];
    }
  }
  const cell: Cell<RegExpExecArray[]> = (name) => {
    const places = pick("group", name, groups);
    const [part, group] = places[0] as [number, number];
    if (places.length === 1) return (found) => found[part]?.[group];
    return (found) => places.map(([at, number]) => found[at]?.[number]).find((text) => text !== undefined);
  };
  // A group that is named after a field is that field, and `fields` only adds to it.
  const used = [...sourcesOf(spec), ...(spec.bytes ? ["bytes"] : [])];
  const implied = Object.keys(groups).filter(
    (name) => Object.hasOwn(kind.fields, name) || (kind.open && !used.includes(name)),
  );
  const entries = Object.entries({ ...Object.fromEntries(implied.map((name) => [name, {}])), ...spec.fields });
  const fields = Object.fromEntries(
    entries.map(([name, entry]) => [name, "at" in entry || "value" in entry ? entry : { from: name, ...entry }]),
  );
  for (const name of Object.keys(groups).filter((group) => !kind.open && !used.includes(group))) {
    file.at([...path, "match"], () => pick(`field of ${kind.name}`, name, kind.fields));
  }
  const { layout, apply } = textRule(context, path, { ...spec, fields }, cell);
  const [first, ...later] = parts.map((part) => part.plain) as [RegExp, ...RegExp[]];
  return {
    layout,
    isAnchored: /(?<![[\\])\^/.test(first.source),
    reader(clock) {
      /** The matches so far of a record that spans lines. */
      let open: RegExpExecArray[] = [];
      let between = 0;
      return (line, sink) => {
        const next =
          open.length > 0 && between++ < MAX_LINES_BETWEEN && matchIn(later[open.length - 1] as RegExp, line);
        const found = next || matchIn(first, line);
        if (!found) return "other";
        const isBroken = !next && open.length > 0;
        const values = next ? [...open, found] : [found];
        between = 0;
        if (values.length <= later.length) {
          open = values;
          return isBroken ? "broken" : "read";
        }
        if (next) open = [];
        return apply({ values, line, clock }, sink);
      };
    },
  };
}

export const patternStream: CompileStream = (...context) => {
  const { records } = context[1];
  const rules = records.map((spec, index) => patternRule(context, spec, ["records", index]));
  const patterns = records.flatMap(({ kind, match = [] }) => match.map((pattern) => ({ kind, pattern })));
  return { ...lineStream(context, rules), nearMiss: (raw) => nearMiss(patterns, new LineCleaner().peek(raw).text) };
};
