/** Receivers that print a line for each event: free text, CSV or JSON. */

import type { Path, YamlFile } from "../../core/document.ts";
import { InputError, pick } from "../../core/errors.ts";
import type { Kinds } from "../../core/records.ts";
import { parseByteList, parseHex, type Raw } from "../binary.ts";
import { lineFramer } from "../framing/lines.ts";
import { withoutNames } from "../pattern.ts";
import { forbid, type Scope } from "../rules/place.ts";
import { applyAll, compileRule, type Rule } from "../rules/rule.ts";
import type { ProfileSpec, RuleSpec } from "../schema.ts";
import type { CompileStream, Stream } from "./stream.ts";

/** Text with control characters other than tabs and colour codes, or with broken UTF-8, was damaged on its way. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: the escape starts a colour code
export const isGarbled = (line: string): boolean => /[^\t\x1b\x20-\x7e\u00a0-\ufffc]/.test(line);

const NO_BYTES = Buffer.alloc(0);

/** `parse` gives undefined for a line that is not data, and null for one that is damaged. */
function lineStream<Cells>(rules: readonly Rule<Cells>[], parse: (line: string) => Cells | undefined | null): Stream {
  return {
    order: "little",
    layouts: rules.map((rule) => rule.layout),
    decoder: (sink) =>
      lineFramer({
        corrupt: () => sink.corrupt(),
        frame(bytes) {
          const line = bytes.toString();
          const cells = parse(line);
          if (cells === null) return sink.corrupt();
          const outcome = cells === undefined ? "other" : applyAll(rules, NO_BYTES, cells, sink);
          if (outcome === "read") return;
          if (outcome === "misfit" || isGarbled(line)) sink.corrupt();
          else sink.unmatched(bytes);
        },
      }),
  };
}

/** Compiles a rule whose line may spell out a frame's bytes, in the cell named "bytes". */
function textRule<Cells>(
  [file, profile, kinds]: Parameters<CompileStream>,
  path: Path,
  spec: RuleSpec,
  cell: Scope<Cells>["cell"],
): Rule<Cells> {
  const noBytes = spec.bytes
    ? undefined
    : 'a line of text has no byte offsets, unless "bytes" says how it spells a frame';
  const rule = compileRule({ file, order: profile.order ?? "little", noBytes, cell }, path, spec, kinds);
  if (!spec.bytes) return rule;
  const spelled = file.at([...path, "bytes"], () => cell("bytes"));
  const parse = spec.bytes === "hex" ? parseHex : parseByteList;
  return {
    ...rule,
    apply(_, cells, sink) {
      const written = spelled(cells);
      if (written === undefined) return "other";
      const bytes = parse(String(written));
      return bytes ? rule.apply(bytes, cells, sink) : "misfit";
    },
  };
}

/** Every name that a `from` gives, at any depth. */
function sourcesOf(spec: unknown): unknown[] {
  if (typeof spec !== "object" || spec === null) return [];
  return Object.entries(spec).flatMap(([key, value]) =>
    key === "from" && typeof value === "string" ? value : sourcesOf(value),
  );
}

function patternRule(file: YamlFile, profile: ProfileSpec, kinds: Kinds, spec: RuleSpec, path: Path): Rule<string> {
  if (!spec.match) throw file.error(path, '"match" is missing');
  const kind = file.at([...path, "kind"], () => pick("record kind", spec.kind, kinds));
  const { plain: match, groups } = withoutNames(spec.match);
  const cell: Scope<RegExpExecArray>["cell"] = (name) => {
    const [first = 0, ...others] = pick("group", name, groups);
    if (others.length === 0) return (found) => found[first];
    return (found) => [first, ...others].map((number) => found[number]).find((text) => text !== undefined);
  };
  // A group that is named after a field is that field, and `fields` only adds to it.
  const implied = Object.keys(groups).filter((name) => Object.hasOwn(kind.fields, name));
  const entries = Object.entries({ ...Object.fromEntries(implied.map((name) => [name, {}])), ...spec.fields });
  const fields = Object.fromEntries(
    entries.map(([name, entry]) => [name, "at" in entry || "value" in entry ? entry : { from: name, ...entry }]),
  );
  const used = [...sourcesOf(spec), ...(spec.bytes ? ["bytes"] : [])];
  for (const name of Object.keys(groups).filter((group) => !used.includes(group))) {
    file.at([...path, "match"], () => pick(`field of ${kind.name}`, name, kind.fields));
  }
  const rule = textRule([file, profile, kinds], path, { ...spec, fields }, cell);
  return {
    ...rule,
    apply(bytes, line, sink) {
      // Terminals and firmware pad lines with spaces, which a pattern that ends in $ does not expect.
      const found = match.exec(line) ?? (line.charCodeAt(line.length - 1) <= 0x20 ? match.exec(line.trimEnd()) : null);
      return found ? rule.apply(bytes, found, sink) : "other";
    },
  };
}

export const patternStream: CompileStream = (file, profile, kinds) =>
  lineStream(
    profile.records.map((spec, index) => patternRule(file, profile, kinds, spec, ["records", index])),
    (line) => line,
  );

function cellRules<Cells>(context: Parameters<CompileStream>, cell: Scope<Cells>["cell"]): Rule<Cells>[] {
  const [file, profile] = context;
  return profile.records.map((spec, index) => {
    forbid(file, ["records", index], spec, ["match"], 'is for the framing "lines". Select lines with "when"');
    return textRule(context, ["records", index], spec, cell);
  });
}

function column(name: string): (cells: string[]) => Raw {
  if (!/^[1-9]\d*$/.test(name)) throw new InputError(`"${name}" is not a column number. The first column is 1.`);
  const index = Number(name) - 1;
  // A line with too few columns was cut short, perhaps inside its last number.
  return (cells) => cells[index]?.trim().replace(/^"(.*)"$/, "$1") ?? Number.NaN;
}

export const csvStream: CompileStream = (...context) => {
  const { separator = "," } = context[1];
  return lineStream(cellRules(context, column), (line) =>
    separator === " " ? line.trim().split(/\s+/) : line.split(separator),
  );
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

/** The object may follow a prefix, such as a logger's tag. */
function parseObject(line: string): object | undefined | null {
  const start = line.indexOf("{");
  if (start < 0) return undefined;
  try {
    return JSON.parse(line.slice(start));
  } catch {
    return line.includes('":') ? null : undefined;
  }
}

export const jsonStream: CompileStream = (...context) => lineStream(cellRules(context, member), parseObject);
