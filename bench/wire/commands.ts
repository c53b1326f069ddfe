/** What a profile can send: text with placeholders, or a list of bytes and arguments that is framed like the stream. */
import type { Path, YamlFile } from "../core/document.ts";
import { InputError, pick } from "../core/errors.ts";
import { parseQuantity, splitQuantity, tidy } from "../core/units.ts";
import { type ByteOrder, numberBytes } from "./binary.ts";
import { forbid } from "./rules/place.ts";
import type { CommandPart } from "./schema.ts";

type Args = Readonly<Record<string, string>>;

export interface Command {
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

export function textCommand(template: string): Command {
  return {
    args: [...new Set([...template.matchAll(PLACEHOLDER)].map((found) => found[1] as string))],
    encode(args) {
      const fill = (_: string, name: string): string => {
        const value = argument(name, args);
        if (/[\r\n]/.test(value)) throw new InputError(`the argument "${name}" holds a line break`);
        return value;
      };
      return Buffer.from(template.replace(PLACEHOLDER, fill));
    },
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
  const { arg, value, type } = part;
  if ((arg === undefined) === (value === undefined)) throw file.error(path, 'give either "arg" or "value"');
  const unused = type === "text" ? ["order", "scale", "offset", "values"] : ["size"];
  forbid(file, path, part, unused, `does not apply to the type ${type}`);
  const raw = rawNumber(file, path, part);
  const bytesOf = (written: string): Buffer =>
    type === "text" ? textBytes(written, part.size) : numberBytes(type, part.order ?? order, raw(written));
  if (arg === undefined) {
    const bytes = file.at(path, () => bytesOf(value as string));
    return () => bytes;
  }
  return (args) => {
    const written = argument(arg, args);
    try {
      return bytesOf(written);
    } catch (error) {
      throw error instanceof InputError ? new InputError(`the argument "${arg}": ${error.message}`) : error;
    }
  };
}

export function binaryCommand(
  file: YamlFile,
  path: Path,
  parts: readonly CommandPart[],
  order: ByteOrder,
  wrap: (body: Buffer) => Buffer,
): Command {
  const encoders = parts.map((part, index) => compilePart(file, [...path, index], part, order));
  const command: Command = {
    args: [...new Set(parts.flatMap((part) => part.arg ?? []))],
    encode: (args) => wrap(Buffer.concat(encoders.map((encode) => encode(args)))),
  };
  if (command.args.length === 0) file.at(path, () => command.encode({}));
  return command;
}
