/** Finds raw values in a frame, and tests them. */
import type { Path, YamlFile } from "../../core/document.ts";
import { canonicalId } from "../../core/records.ts";
import { type ByteOrder, numberReader, type Raw, sizeOf, TEXT_TYPES } from "../binary.ts";
import type { ConditionSpec, PlaceSpec } from "../schema.ts";
import type { ClockReader } from "../text/time.ts";

/** What a framing offers to the rules. `Cells` holds its named values: a pattern's groups, a line's columns. */
export interface Scope<Cells> {
  readonly file: YamlFile;
  readonly order: ByteOrder;
  /** Why `at` cannot be used, if there are no bytes. */
  readonly noBytes?: string | undefined;
  /** How to read what `from` names. Throws an InputError if it names nothing. */
  cell(name: string): (cells: Cells) => Raw | undefined;
  /** What reads a time of day or a date, where values are text. */
  clock?(cells: Cells): ClockReader;
  /** The widths of those that are counters. */
  readonly cellBits?: Readonly<Record<string, number>>;
}

/** `base` is where the entry of a repeated group starts, and 0 outside a group. */
export type Read<Cells, Value> = (bytes: Buffer, base: number, cells: Cells) => Value;

export interface Place<Cells> {
  /** Gives NaN if the frame is too short, and undefined for a named value that is not there. */
  readonly read: Read<Cells, Raw | undefined>;
  /** The width of an integer. */
  readonly bits: number | undefined;
  /** Where it ends, counted from the base. */
  readonly extent: number;
}

/** Refuses whichever of `keys` is given. */
export function forbid(file: YamlFile, path: Path, spec: object, keys: readonly string[], reason: string): void {
  const key = keys.find((name) => (spec as Record<string, unknown>)[name] !== undefined);
  if (key) throw file.error([...path, key], `"${key}" ${reason}`, "key");
}

function textPlace<Cells>(at: number, size: number | undefined, show: (bytes: Buffer) => string): Place<Cells> {
  return {
    bits: undefined,
    extent: at < 0 ? 0 : at + (size ?? 0),
    read(bytes, base) {
      const start = at < 0 ? bytes.length + at : base + at;
      const end = size === undefined ? bytes.length : start + size;
      return start < 0 || start > end || end > bytes.length ? Number.NaN : show(bytes.subarray(start, end));
    },
  };
}

export function compilePlace<Cells>(scope: Scope<Cells>, path: Path, spec: PlaceSpec): Place<Cells> {
  const { file } = scope;
  const { at, from, type = "u8", bit } = spec;
  if (from !== undefined) {
    const isHex = spec.type === "hex";
    forbid(
      file,
      path,
      spec,
      ["at", ...(isHex ? [] : ["type"]), "order", "size", "bit"],
      `is for the bytes of a frame, and "${from}" is text`,
    );
    const cell = file.at([...path, "from"], () => scope.cell(from));
    const hex = (raw: Raw | undefined): Raw | undefined =>
      raw === undefined || raw === "" ? raw : `0x${String(raw).replace(/^0x/i, "")}`;
    const read: Place<Cells>["read"] = isHex
      ? (_bytes, _base, cells) => hex(cell(cells))
      : (_bytes, _base, cells) => cell(cells);
    return { read, bits: spec.bits ?? scope.cellBits?.[from], extent: 0 };
  }
  if (at === undefined) throw file.error(path, `say where this value is, with "${scope.noBytes ? "from" : "at"}"`);
  if (scope.noBytes) throw file.error([...path, "at"], scope.noBytes, "key");
  const show = TEXT_TYPES[type];
  if (show) {
    forbid(file, path, spec, ["bit", "bits", "order"], `does not apply to the type ${type}`);
    return textPlace(at, spec.size, show);
  }
  const size = sizeOf(type);
  forbid(file, path, spec, ["size"], `is for text. The type ${type} sets the size of this number`);
  if (size === 8 || type === "f32") forbid(file, path, spec, ["bit", "bits"], "needs an integer of at most 48 bits");
  const bits = spec.bits ?? (bit === undefined ? 8 * size : 1);
  if ((bit ?? 0) + bits > 8 * size) throw file.error(path, `${type} has no bit ${(bit ?? 0) + bits - 1}`);
  if (at < 0 && at + size > 0) throw file.error([...path, "at"], `${type} at ${at} runs past the end of the frame`);
  const number = numberReader(type, spec.order ?? scope.order, bit, bits);
  return {
    bits: type.startsWith("f") || size === 8 ? undefined : bits,
    extent: at < 0 ? 0 : at + size,
    read:
      at < 0
        ? (bytes) => (bytes.length + at < 0 ? Number.NaN : number(bytes, bytes.length + at))
        : (bytes, base) => (base + at + size > bytes.length ? Number.NaN : number(bytes, base + at)),
  };
}

/** Whether a raw value is one of those written at `path`. */
export function oneOf(file: YamlFile, path: Path, spec: PlaceSpec, written: readonly string[]): (raw: Raw) => boolean {
  const { at, type = "u8", bit, bits = bit === undefined ? 8 * sizeOf(type) : 1 } = spec;
  // A value that the bytes can never hold would make a rule that never applies, in silence.
  if (at !== undefined && /^[ui]\d/.test(type)) {
    const least = type.startsWith("i") ? -(2 ** (bits - 1)) : 0;
    const most = least + 2 ** bits - 1;
    const wrong = written.find((item) => !(Number.isInteger(+item) && +item >= least && +item <= most));
    if (wrong !== undefined) throw file.error(path, `"${wrong}" is not a whole number from ${least} to ${most}`);
  }
  const texts = new Set(written.map(canonicalId));
  const numbers = written.map(Number);
  return (raw) => (typeof raw === "number" ? !Number.isNaN(raw) && numbers.includes(raw) : texts.has(canonicalId(raw)));
}

export function allOf<Cells>(scope: Scope<Cells>, path: Path, specs: readonly ConditionSpec[]): Read<Cells, boolean> {
  const isList = Array.isArray(scope.file.get(path));
  return specs
    .map((spec, index): Read<Cells, boolean> => {
      const here = isList ? [...path, index] : path;
      const { read } = compilePlace(scope, here, spec);
      const isWanted = oneOf(scope.file, [...here, "equals"], spec, spec.equals);
      return (bytes, base, cells) => {
        const raw = read(bytes, base, cells);
        return raw !== undefined && isWanted(raw);
      };
    })
    .reduce((first, second) => (bytes, base, cells) => first(bytes, base, cells) && second(bytes, base, cells));
}

/** Holds when all of `when` hold, and not all of `unless`. */
export function compileFilter<Cells>(
  scope: Scope<Cells>,
  path: Path,
  spec: { when?: ConditionSpec[] | undefined; unless?: ConditionSpec[] | undefined },
): Read<Cells, boolean> {
  const when = spec.when ? allOf(scope, [...path, "when"], spec.when) : () => true;
  if (!spec.unless) return when;
  const unless = allOf(scope, [...path, "unless"], spec.unless);
  return (bytes, base, cells) => when(bytes, base, cells) && !unless(bytes, base, cells);
}
