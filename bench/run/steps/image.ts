/** Reads a firmware image far enough to tell that it is whole. avrdude reports success for one that is empty or cut short. */
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { sum } from "../../core/collections.ts";
import { unreadable } from "../../core/text.ts";

const CUT_SHORT = "the image is cut short";
const ELF_MAGIC = "\x7fELF";
const ELF_LOADABLE = 1;

/** A format with one record a line, each of which is a mark, then bytes in hexadecimal. */
interface LineFormat {
  readonly record: RegExp;
  /** How many more bytes a record has than its first byte says. */
  readonly overhead: number;
  /** What a record's bytes add up to, modulo 256. */
  readonly checksum: number;
  readonly data: RegExp;
  readonly end: RegExp;
}

const INTEL_HEX: LineFormat = {
  record: /^:((?:[\da-f]{2})+)$/i,
  overhead: 5,
  checksum: 0,
  data: /^:(?!00).{6}00/,
  end: /^:00.{4}01/,
};

/** An S-record file may end in a count of its records, with no start address. */
const S_RECORD: LineFormat = {
  record: /^S\d((?:[\da-f]{2})+)$/i,
  overhead: 1,
  checksum: 0xff,
  data: /^S(?:1(?!03)|2(?!04)|3(?!05))/,
  end: /^S[5-9]/,
};

function linesHoldData(text: string, format: LineFormat): boolean {
  let [hasData, hasEnded] = [false, false];
  for (const [index, line] of text
    .split(/\r\n?|\n/)
    .map((one) => one.trim())
    .entries()) {
    // Tools pass over what is no record, such as a comment.
    if (!/^(?::|S\d)/.test(line)) continue;
    const bytes = [...Buffer.from(format.record.exec(line)?.[1] ?? "", "hex")];
    if (bytes.length !== (bytes[0] ?? 0) + format.overhead || sum(bytes) % 256 !== format.checksum)
      throw new Error(`line ${index + 1} of the image is damaged or cut short`);
    const isData = format.data.test(line);
    if (isData && hasEnded && format === INTEL_HEX)
      throw new Error(`the image has data on line ${index + 1}, after its end record, where a tool stops reading`);
    hasData ||= isData;
    hasEnded = format.end.test(line) || (hasEnded && !isData);
  }
  if (!hasEnded) throw new Error(`${CUT_SHORT}: it has no end record`);
  return hasData;
}

/** For the 32-bit ELF of a microcontroller. */
function elfHoldsData(bytes: Buffer): boolean {
  const read = (at: number, size: number): number => {
    if (at + size > bytes.length) throw new Error(CUT_SHORT);
    return bytes[5] === 1 ? bytes.readUIntLE(at, size) : bytes.readUIntBE(at, size);
  };
  const [tableAt, entrySize, entries] = [read(28, 4), read(42, 2), read(44, 2)];
  const segments = Array.from({ length: entries }, (_, index) => tableAt + index * entrySize)
    .filter((at) => read(at, 4) === ELF_LOADABLE && read(at + 16, 4) > 0)
    .map((at) => read(at + 4, 4) + read(at + 16, 4));
  if (segments.some((end) => end > bytes.length)) throw new Error(CUT_SHORT);
  return segments.length > 0;
}

/** Throws if the image is not whole. A raw binary has no structure by which to tell. */
function holdsData(bytes: Buffer, path: string): boolean {
  if (/\.bin$/i.test(path)) return true;
  const text = bytes.toString("latin1").replace(/^\xef\xbb\xbf/, "");
  if (text.startsWith(`${ELF_MAGIC}\x01`)) return elfHoldsData(bytes);
  if (/^(?:\s*[#;].*\n)*\s*:[\da-f]/i.test(text)) return linesHoldData(text, INTEL_HEX);
  if (/^\s*S\d[\da-f]{2}/.test(text.slice(0, 80).toUpperCase())) return linesHoldData(text, S_RECORD);
  return text.trim() !== "";
}

export interface Image {
  readonly sha256: string;
  readonly hasData: boolean;
}

/** Throws an InputError for an image that is not whole. */
export function readImage(path: string, { needsData }: { needsData: boolean }): Image {
  try {
    const bytes = readFileSync(path);
    if (bytes.length === 0) throw new Error("the image is empty");
    const hasData = holdsData(bytes, path);
    if (needsData && !hasData) throw new Error("the image holds no data");
    return { sha256: createHash("sha256").update(bytes).digest("hex"), hasData };
  } catch (error) {
    throw unreadable(path, error);
  }
}
