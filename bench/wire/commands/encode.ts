/** The bytes of one message: text with placeholders, or a list of bytes and arguments that is framed like the stream. */
import type { Path, YamlFile } from "../../core/document.ts";
import { InputError, pick } from "../../core/errors.ts";
import { parseQuantity, splitQuantity, tidy } from "../../core/units.ts";
import { type ByteOrder, numberBytes } from "../binary.ts";
import { forbid } from "../rules/place.ts";
import type { CommandPart } from "../schema.ts";

export type Args = Readonly<Record<string, string>>;

export interface Payload {
  readonly args: readonly string[];
  encode(args: Args): Buffer;
}

const PLACEHOLDER = /\{(\w+)\}/g;
const WHOLE = /^(?:-?\d+|0x[\da-f]+)$/i;
/** A quantity may be rounded to whole steps of its scale by this share, and no more. */
const MAX_ROUNDING = 0.01;

function argument(name: string, args: Args): string {
  if (!Object.hasOwn(args, name)) throw new InputError(`the argument "${name}" is missing`);
  return args[name] as string;
}

/** Text goes out as UTF-8, except that a character which `source` writes as "\x93" is that one byte. */
export function textPayload(template: string, source = ""): Payload {
  const isByte = (letter: string): boolean => {
    const code = letter.charCodeAt(0);
    return code > 0x7f && code <= 0xff && source.toLowerCase().includes(`\\x${code.toString(16)}`);
  };
  // The odd pieces are the names of the placeholders.
  const pieces = template.split(PLACEHOLDER).map((piece, index) => {
    if (index % 2 === 1) return piece;
    return Buffer.concat([...piece].map((letter) => Buffer.from(letter, isByte(letter) ? "latin1" : "utf8")));
  });
  const fill = (name: string, args: Args): Buffer => {
    const value = argument(name, args);
    if (/[\r\n]/.test(value)) throw new InputError(`the argument "${name}" holds a line break`);
    return Buffer.from(value);
  };
  return {
    args: [...new Set(pieces.filter((piece) => typeof piece === "string"))],
    encode: (args) => Buffer.concat(pieces.map((piece) => (typeof piece === "string" ? fill(piece, args) : piece))),
  };
}

function textBytes(written: string, size = written.length): Buffer {
  if (/[^\x20-\x7e]/.test(written)) throw new InputError(`"${written}" is not printable ASCII`);
  if (written.length > size) throw new InputError(`"${written}" is longer than ${size} characters`);
  return Buffer.from(written.padEnd(size, "\0"));
}

/** Turns what a suite wrote into the number that goes on the wire. */
function rawNumber(file: YamlFile, path: Path, part: CommandPart): (written: string) => number | bigint {
  const { values, scale, offset } = part;
  if (values) {
    forbid(file, path, part, ["scale", "offset"], 'does not go with "values"');
    const wrong = Object.keys(values).find((raw) => !WHOLE.test(raw));
    if (wrong) throw file.error([...path, "values", wrong], `"${wrong}" is not a number. Write { 0: idle }.`, "key");
    const codes = Object.fromEntries(Object.entries(values).map(([raw, name]) => [name, BigInt(raw)]));
    return (written) => pick("value", written, codes);
  }
  const unit = file.at(path, () => splitQuantity(scale ?? offset ?? "1")?.unit.replace(/[µμ]/g, "u") ?? "");
  const gain = scale === undefined ? 1 : file.at([...path, "scale"], () => parseQuantity(scale, unit));
  const zero = offset === undefined ? 0 : file.at([...path, "offset"], () => parseQuantity(offset, unit));
  if (gain === 0) throw file.error([...path, "scale"], "a scale cannot be zero");
  const isPlain = (scale ?? offset) === undefined;
  return (written) => {
    if (isPlain && WHOLE.test(written)) return BigInt(written);
    const exact = tidy((parseQuantity(written, unit) - zero) / gain);
    if (part.type.startsWith("f")) return exact;
    const raw = Math.round(exact);
    if (Math.abs(raw - exact) <= (isPlain ? 0 : MAX_ROUNDING * Math.abs(exact))) return raw;
    throw new InputError(`"${written}" is not a whole number${scale ? ` of steps of ${scale}` : ""}`);
  };
}

function compilePart(file: YamlFile, path: Path, part: CommandPart, order: ByteOrder): (args: Args) => Buffer {
  const { type } = part;
  const unused = type === "text" ? ["order", "scale", "offset", "values"] : ["size"];
  forbid(file, path, part, unused, `does not apply to the type ${type}`);
  const raw = rawNumber(file, path, part);
  return filled(file, path, part, (written) =>
    type === "text" ? textBytes(written, part.size) : numberBytes(type, part.order ?? order, raw(written)),
  );
}

/** A bit field, as binary digits. */
function compileBits(file: YamlFile, path: Path, part: CommandPart, bits: number): (args: Args) => string {
  forbid(file, path, file.get(path) as object, ["type", "order", "size"], 'does not go with "bits"');
  const raw = rawNumber(file, path, part);
  return filled(file, path, part, (written) => {
    const value = raw(written);
    if (value >= 0 && value < 2 ** bits) return value.toString(2).padStart(bits, "0");
    throw new InputError(`${value} does not fit in ${bits} bits, which hold 0 to ${2 ** bits - 1}`);
  });
}

/** Applies `convert` to a part's constant now, or to its argument at each use. */
function filled<T>(file: YamlFile, path: Path, part: CommandPart, convert: (written: string) => T): (args: Args) => T {
  const { arg, value } = part;
  if ((arg === undefined) === (value === undefined)) throw file.error(path, 'give either "arg" or "value"');
  if (arg === undefined) {
    const constant = file.at(path, () => convert(value as string));
    return () => constant;
  }
  return (args) => {
    const written = argument(arg, args);
    try {
      return convert(written);
    } catch (error) {
      throw error instanceof InputError ? new InputError(`the argument "${arg}": ${error.message}`) : error;
    }
  };
}

/** Bit fields in a row make one number, the first of them highest, as soon as they fill whole bytes. */
function compileParts(file: YamlFile, path: Path, parts: readonly CommandPart[], order: ByteOrder) {
  const encoders: ((args: Args) => Buffer)[] = [];
  let fields: ((args: Args) => string)[] = [];
  let width = 0;
  const unfilled = (): Error => file.error(path, `its bit fields add up to ${width} bits, and must fill whole bytes`);
  for (const [index, part] of parts.entries()) {
    if (part.bits === undefined) {
      if (width > 0) throw unfilled();
      encoders.push(compilePart(file, [...path, index], part, order));
      continue;
    }
    fields.push(compileBits(file, [...path, index], part, part.bits));
    width += part.bits;
    if (width % 8 !== 0) continue;
    const packed = fields;
    encoders.push((args) => {
      const digits = packed.map((field) => field(args)).join("");
      const bytes = Buffer.from((digits.match(/.{8}/g) ?? []).map((byte) => Number.parseInt(byte, 2)));
      return order === "big" ? bytes : bytes.reverse();
    });
    [fields, width] = [[], 0];
  }
  if (width > 0) throw unfilled();
  return encoders;
}

export function binaryPayload(
  file: YamlFile,
  path: Path,
  parts: readonly CommandPart[],
  order: ByteOrder,
  wrap: (body: Buffer) => Buffer,
): Payload {
  const encoders = compileParts(file, path, parts, order);
  const payload: Payload = {
    args: [...new Set(parts.flatMap((part) => part.arg ?? []))],
    encode: (args) => wrap(Buffer.concat(encoders.map((encode) => encode(args)))),
  };
  if (payload.args.length === 0) file.at(path, () => payload.encode({}));
  return payload;
}
