/** Numbers and text as they lie in a frame's bytes. */
import { InputError } from "../core/errors.ts";

export type ByteOrder = "little" | "big";

/** The letter says unsigned, signed or floating point, and the number is the width in bits. */
export const NUMBER_TYPES = [
  ...["u8", "u16", "u24", "u32", "u40", "u48", "u64"],
  ...["i8", "i16", "i24", "i32", "i40", "i48", "i64"],
  ...["f32", "f64"],
] as const;

export const sizeOf = (type: string): number => Number(type.slice(1)) / 8;

/** A whole number too large for a double is given in decimal digits, so that a 64-bit address stays exact. */
export type Raw = string | number;

export type ReadAt<Value = Raw> = (bytes: Buffer, at: number) => Value;

export function unsignedReader(size: number, order: ByteOrder): ReadAt<number> {
  if (size === 1) return (bytes, at) => bytes[at] as number;
  if (size === 2 && order === "big") return (bytes, at) => ((bytes[at] as number) << 8) | (bytes[at + 1] as number);
  if (size === 2) return (bytes, at) => (bytes[at] as number) | ((bytes[at + 1] as number) << 8);
  return order === "big" ? (bytes, at) => bytes.readUIntBE(at, size) : (bytes, at) => bytes.readUIntLE(at, size);
}

function longReader(isSigned: boolean, order: ByteOrder): ReadAt {
  return (bytes, at) => {
    const unsigned = order === "big" ? bytes.readBigUInt64BE(at) : bytes.readBigUInt64LE(at);
    const value = isSigned ? BigInt.asIntN(64, unsigned) : unsigned;
    return Number.isSafeInteger(Number(value)) ? Number(value) : value.toString();
  };
}

/** Reads a number, or the `bits` bits of it that start at its bit `lowest`. */
export function numberReader(type: string, order: ByteOrder, lowest = 0, bits = 8 * sizeOf(type) - lowest): ReadAt {
  const size = sizeOf(type);
  if (type.startsWith("f")) {
    const method = `read${size === 4 ? "Float" : "Double"}${order === "big" ? "BE" : "LE"}` as const;
    return (bytes, at) => bytes[method](at);
  }
  if (size === 8) return longReader(type.startsWith("i"), order);
  const whole = unsignedReader(size, order);
  const [below, period] = [2 ** lowest, 2 ** bits];
  const part: ReadAt<number> = bits === 8 * size ? whole : (bytes, at) => Math.floor(whole(bytes, at) / below) % period;
  if (type.startsWith("u")) return part;
  return (bytes, at) => {
    const value = part(bytes, at);
    return value < period / 2 ? value : value - period;
  };
}

/** The bytes of a number. Throws an InputError if its type cannot hold it. */
export function numberBytes(type: string, order: ByteOrder, value: number | bigint): Buffer {
  const size = sizeOf(type);
  const bytes = Buffer.alloc(8);
  if (type.startsWith("f")) bytes[size === 4 ? "writeFloatLE" : "writeDoubleLE"](Number(value));
  else {
    const period = 1n << BigInt(8 * size);
    const least = type.startsWith("i") ? -period / 2n : 0n;
    if (value < least || value >= least + period) {
      throw new InputError(`${value} does not fit in ${type}, which holds ${least} to ${least + period - 1n}`);
    }
    bytes.writeBigUInt64LE(BigInt.asUintN(64, BigInt(value)));
  }
  return order === "big" ? bytes.subarray(0, size).reverse() : bytes.subarray(0, size);
}

/** Ways to read a run of bytes as text. */
export const TEXT_TYPES: Readonly<Record<string, (bytes: Buffer) => string>> = {
  text: (bytes) => (bytes.toString("latin1").split("\0", 1)[0] as string).trim(),
  hex: (bytes) => bytes.toString("hex").toUpperCase(),
  dotted: (bytes) => bytes.join("."),
};

/** Writes bytes as "AA 55". */
export const hexOf = (bytes: Buffer): string =>
  bytes
    .toString("hex")
    .toUpperCase()
    .replace(/..(?!$)/g, "$& ");

/** Reads bytes written as "AA 55", "aa55", "aa:55" or "0xAA, 0x55". */
export function parseHex(text: string): Buffer | undefined {
  const digits = text.replace(/0x|[\s,:]/gi, "");
  const bytes = Buffer.from(digits, "hex");
  return 2 * bytes.length === digits.length ? bytes : undefined;
}

/** Reads bytes written as "170, 85" or "170 85". */
export function parseByteList(text: string): Buffer | undefined {
  const bytes = Buffer.allocUnsafe((text.length >> 1) + 1);
  let [count, value] = [0, -1];
  for (let i = 0; i <= text.length; i++) {
    const code = i < text.length ? text.charCodeAt(i) : 0x20;
    if (code >= 0x30 && code <= 0x39) value = Math.max(value, 0) * 10 + code - 0x30;
    else if ((code !== 0x20 && code !== 0x2c && code !== 0x09) || value > 255) return undefined;
    else if (value >= 0) {
      bytes[count++] = value;
      value = -1;
    }
  }
  return bytes.subarray(0, count);
}
