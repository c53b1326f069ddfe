import type { Path, YamlFile } from "../../core/document.ts";
import { pick } from "../../core/errors.ts";
import { canonicalId, type FieldSpec, field, type RecordKind } from "../../core/records.ts";
import { excerpt } from "../../core/text.ts";
import { parseQuantity, unitOf } from "../../core/units.ts";
import type { Raw } from "../binary.ts";
import { converter } from "../fields.ts";
import type { FieldEntry, GroupSpec, RuleSpec } from "../schema.ts";
import { compilePlace, forbid, oneOf, type Read, type Scope } from "./place.ts";

/** One field of a rule, ready to read. */
export interface Field<Cells> {
  readonly name: string;
  readonly spec: FieldSpec;
  /** The value in the field's unit. Undefined if it is absent, and NaN if what is there cannot be it. */
  readonly read: Read<Cells, Raw | undefined>;
  /** Why `read` gave NaN. */
  readonly problem: Read<Cells, string>;
  readonly extent: number;
  readonly scale: number | undefined;
  /** The range of a counter or a time stamp, in the field's unit. */
  readonly wrap: { readonly least: number; readonly period: number } | undefined;
}

/** Reads a quantity in a field's unit. */
export function amount<Cells>({ file }: Scope<Cells>, path: Path, spec: FieldSpec, written: string): number {
  return file.at(path, () => parseQuantity(written, spec.type === "number" ? spec.unit : ""));
}

/** A kind with the fields that one rule adds to it, if it is open. Their unit is `unit`, or else that of their scale. */
export function withOwnFields(file: YamlFile, path: Path, kind: RecordKind, level: RuleSpec | GroupSpec): RecordKind {
  const fields = { ...kind.fields };
  for (const [name, entry] of Object.entries(level.fields)) {
    const here = [...path, "fields", name];
    if (!kind.open || Object.hasOwn(fields, name)) {
      forbid(file, here, entry, ["unit", "text"], 'is for the fields that a record of kind "reading" adds');
      continue;
    }
    if (!/^[a-z][\w-]*$/i.test(name) || name === "layout" || name in Object.prototype)
      throw file.error(here, `a reading cannot be named "${name}"`, "key");
    if (entry.text) forbid(file, here, entry, ["unit"], "needs a number, and this is text");
    const unit = entry.unit ?? file.at(here, () => unitOf(entry.scale ?? entry.value ?? entry.offset)) ?? "";
    fields[name] = entry.text ? field.text : field.number(unit);
  }
  const own = { ...kind, fields };
  return level.repeat ? withOwnFields(file, [...path, "repeat"], own, level.repeat) : own;
}

function constant<Cells>(
  scope: Scope<Cells>,
  path: Path,
  name: string,
  spec: FieldSpec,
  entry: FieldEntry,
): Field<Cells> {
  const others = Object.keys(entry).filter((key) => key !== "value");
  forbid(scope.file, path, entry, others, 'does not go with a constant "value"');
  const written = entry.value as string;
  const word = spec.type === "id" ? canonicalId(written) : written;
  const value = spec.type === "number" ? amount(scope, [...path, "value"], spec, written) : word;
  return { name, spec, read: () => value, problem: () => "", extent: 0, scale: undefined, wrap: undefined };
}

export function compileField<Cells>(
  scope: Scope<Cells>,
  path: Path,
  kind: RecordKind,
  name: string,
  entry: FieldEntry,
): Field<Cells> {
  const { file } = scope;
  const spec = file.at(path, () => pick(`field of ${kind.name}`, name, kind.fields), "key");
  if (entry.value !== undefined) return constant(scope, path, name, spec, entry);
  if (spec.type !== "number") forbid(file, path, entry, ["scale", "offset"], `needs a number, and ${name} is not one`);
  const scale = entry.scale === undefined ? undefined : amount(scope, [...path, "scale"], spec, entry.scale);
  if (scale === 0) throw file.error([...path, "scale"], "a scale of zero would erase every value");
  const offset = entry.offset === undefined ? 0 : amount(scope, [...path, "offset"], spec, entry.offset);
  const gain = scale ?? 1;

  const place = compilePlace(scope, path, entry);
  const isMissing = entry.missing === undefined ? undefined : oneOf(file, [...path, "missing"], entry, [entry.missing]);
  const convert = converter(spec, gain, entry.values);
  for (const [raw, value] of Object.entries(entry.values ?? {})) {
    if (convert(raw) === undefined)
      throw file.error([...path, "values", raw], `${name} is a number, and "${value}" is not`);
  }
  const isPlainNumber = spec.type === "number" && !entry.values;
  const clock = spec.type === "number" && spec.unit === "s" ? scope.clock : undefined;
  const read: Field<Cells>["read"] = (bytes, base, cells) => {
    const raw = place.read(bytes, base, cells);
    if (raw === undefined || raw === "" || isMissing?.(raw)) return undefined;
    if (typeof raw === "number") {
      if (!Number.isFinite(raw)) return Number.NaN;
      if (isPlainNumber) return raw * gain + offset;
    }
    const value = convert(raw) ?? clockTime(raw, cells);
    return typeof value === "number" ? value + offset : value;
  };
  const clockTime = (raw: Raw, cells: Cells): number => {
    const valueS = clock?.(cells)(name, String(raw));
    return typeof valueS === "number" ? valueS : Number.NaN;
  };
  const problem: Field<Cells>["problem"] = (bytes, base, cells) => {
    const raw = place.read(bytes, base, cells);
    if (typeof raw !== "string") return `${name} is missing, or is not a finite number`;
    const why = clock?.(cells)(name, raw);
    const hint = /^[\da-f]+$/i.test(raw) ? '. If it is hexadecimal, give the field "type: hex"' : "";
    return typeof why === "string" ? why : `${name} "${excerpt(raw)}" is not a number${clock ? " or a time" : hint}`;
  };

  const mayCount = spec.type === "number" && (spec.unit === "" || spec.unit === "s") && !entry.values;
  const bits = entry.at === undefined || mayCount ? place.bits : undefined;
  const period = 2 ** (bits ?? 0) * Math.abs(gain);
  const least = offset - (entry.type?.startsWith("i") ? period / 2 : gain < 0 ? period + gain : 0);
  return {
    name,
    spec,
    read,
    problem,
    extent: place.extent,
    scale,
    wrap: bits === undefined ? undefined : { least, period },
  };
}
