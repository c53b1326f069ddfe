/** The one place where the bytes of a text file become characters, whatever saved it. */
import { isUtf8 } from "node:buffer";
import { closeSync, openSync, readSync } from "node:fs";
import { createRequire } from "node:module";
import { codeOf, InputError, messageOf } from "./errors.ts";

/** A file's name as messages should show it, and its text. */
export interface Source {
  readonly path: string;
  readonly text: string;
  /** A guess that was made in decoding it, which its author should be shown. */
  readonly note?: string;
}

export const MAX_SOURCE_BYTES = 1024 ** 2;

// Few files need iconv-lite or zlib, and `readSource` cannot wait for an import().
const load = createRequire(import.meta.url);
const iconv = (): typeof import("iconv-lite") => load("iconv-lite");
export const zlib = (): typeof import("node:zlib") => load("node:zlib");

const CAUSES: Record<string, string> = {
  ENOENT: "no such file",
  EISDIR: "this is a folder, and a file is needed",
  EACCES: "no permission to read it",
  Z_BUF_ERROR: "the gzip data ends early. `gzip -dc` recovers what is there",
  Z_DATA_ERROR: "the gzip data is damaged",
};

/** Explains why a file could not be read. */
export function unreadable(path: string, error: unknown): InputError {
  return new InputError(`${path}: ${CAUSES[codeOf(error) ?? ""] ?? messageOf(error)}`);
}

const NOT_TEXT: Record<string, string> = {
  "504b0304": "an Excel workbook or a zip archive. Save the sheet as CSV, or unpack it",
  "6274736e6f6f7000":
    "a Bluetooth capture (btsnoop). Only IEEE 802.15.4 captures are read: export its packets as a table",
  d0cf11e0: "an Excel or Word file. Save it as CSV or plain text",
  "7b5c727466": "rich text. Save it as plain text",
  fd377a585a: "packed with xz. Unpack it, or use gzip",
  "28b52ffd": "packed with zstd. Unpack it, or use gzip",
  "425a6839": "packed with bzip2. Unpack it, or use gzip",
};

const MARKS = { fffe0000: "utf-32le", "0000feff": "utf-32be", fffe: "utf-16le", feff: "utf-16be" };

export function isGzip(head: Buffer): boolean {
  return head[0] === 0x1f && head[1] === 0x8b && head[2] === 8;
}

function byMagic(head: Buffer, table: Record<string, string>): string | undefined {
  const hex = head.toString("hex", 0, 8);
  return Object.entries(table).find(([magic]) => hex.startsWith(magic))?.[1];
}

/** With no mark, UTF-16 shows as a zero in every other byte. */
function unmarkedUtf16(head: Buffer): string | undefined {
  const pairs = Math.min(head.length >> 1, 512);
  let [little, big] = [0, 0];
  for (let i = 0; i < 2 * pairs; i += 2) {
    if (head[i] !== 0 && head[i + 1] === 0) little++;
    if (head[i] === 0 && head[i + 1] !== 0) big++;
  }
  return little > pairs / 2 ? "utf-16le" : big > pairs / 2 ? "utf-16be" : undefined;
}

/** Makes a function that takes a file's chunks in turn, and gives them in an encoding in which ASCII is itself. */
export function narrower(path: string, head: Buffer): (chunk: Buffer) => Buffer {
  const format = byMagic(head, NOT_TEXT);
  if (format) throw new InputError(`${path}: this is ${format}.`);
  const encoding = byMagic(head, MARKS) ?? unmarkedUtf16(head);
  if (!encoding) return (chunk) => chunk;
  const decoder = iconv().getDecoder(encoding as "utf-16le");
  return (chunk) => Buffer.from(decoder.write(chunk));
}

const [LF, CR] = [0x0a, 0x0d];
const BYTE_ORDER_MARK = Buffer.from("\ufeff");

/** Turns CRLF, CR and the CR CR LF of a twice-translated file into LF, in place. */
function withLineFeeds(bytes: Buffer): Buffer {
  let length = bytes.indexOf(CR);
  if (length < 0) return bytes;
  for (let i = length; i < bytes.length; i++) {
    const byte = bytes[i] as number;
    if (byte !== CR) bytes[length++] = byte;
    else if (bytes[i + 1] !== LF && (bytes[i + 1] !== CR || bytes[i + 2] !== LF)) bytes[length++] = LF;
  }
  return bytes.subarray(0, length);
}

/** Text in UTF-8, with LF line ends and no byte-order marks. */
export interface CleanText {
  readonly bytes: Buffer;
  /** Some of it was not Unicode, and was read as Windows-1252. */
  readonly guessed: boolean;
}

/** Cleans whole lines, and may overwrite them. Each line is decoded by itself, as logs get joined and appended to. */
export function cleanText(lines: Buffer): CleanText {
  const bytes = withLineFeeds(lines);
  const guessed = !isUtf8(bytes);
  if (!guessed && !bytes.includes(BYTE_ORDER_MARK)) return { bytes, guessed };
  const decode = (line: string): string => {
    const raw = Buffer.from(line, "latin1");
    return isUtf8(raw) ? raw.toString() : iconv().decode(raw, "windows-1252");
  };
  const text = bytes
    .toString("latin1")
    .replaceAll("\xef\xbb\xbf", "")
    .replace(/[\x80-\xff][^\n]*/g, decode);
  return { bytes: Buffer.from(text), guessed };
}

/** Anything but ASCII and the signs that Windows code pages 1250 to 1258 keep in the same place. */
const DEPENDS_ON_PAGE = /[^\0-\x7f\u00a0µ°±²§©®«»·‘’“”–—…•™€]/;
/** Western words have an accent here and there. Other scripts, misread, are nothing but accents and signs. */
const NOT_WESTERN = new RegExp(`${DEPENDS_ON_PAGE.source}{3}|[\ufffdƒ‚„†‡ˆ‰‹]${DEPENDS_ON_PAGE.source}|\ufffd`);

/** Whether text that was read as Windows-1252 would read otherwise in another code page. */
export function dependsOnCodePage(text: string): boolean {
  return DEPENDS_ON_PAGE.test(text);
}

export function codePageNote(path: string, line: number, text: string): string {
  return `${path}:${line}  the file is not Unicode, so "${excerpt(text)}" was read as Windows-1252. If that is wrong, save it as UTF-8.`;
}

/** A piece of a user's file, short and harmless enough to quote in a terminal. */
export function excerpt(text: string): string {
  const shown = text
    .trim()
    .slice(0, 61)
    .replaceAll("\t", " ")
    .replace(/\p{Cc}/gu, "\ufffd");
  return shown.length > 60 ? `${shown.slice(0, 60)}…` : shown;
}

function readSmall(path: string): Buffer {
  const tooLarge = new InputError(`${path}: larger than 1 MiB, the limit for a suite, rig or profile`);
  const buffer = Buffer.allocUnsafe(MAX_SOURCE_BYTES + 1);
  let length = 0;
  try {
    // A pipe has no size to ask for, so the limit is on what is read.
    const file = openSync(path, "r");
    try {
      for (let count = 1; count > 0 && length < buffer.length; length += count) {
        count = readSync(file, buffer, length, buffer.length - length, null);
      }
    } finally {
      closeSync(file);
    }
    const bytes = buffer.subarray(0, length);
    if (length <= MAX_SOURCE_BYTES) {
      return isGzip(bytes) ? zlib().gunzipSync(bytes, { maxOutputLength: MAX_SOURCE_BYTES }) : bytes;
    }
  } catch (error) {
    if (codeOf(error) !== "ERR_BUFFER_TOO_LARGE") throw unreadable(path, error);
  }
  throw tooLarge;
}

/** A "#" between quotes starts no comment. */
function withoutComment(line: string): string {
  const start = line.search(/(?:^|\s)#/);
  const before = line.slice(0, start);
  const isQuoted = ['"', "'"].some((quote) => before.split(quote).length % 2 === 0);
  return start < 0 || isQuoted ? line : before;
}

/** Reads a small text file that a person wrote. */
export function readSource(path: string): Source {
  const raw = readSmall(path);
  const { bytes, guessed } = cleanText(narrower(path, raw)(raw));
  if (bytes.includes(0)) throw new InputError(`${path}: this is not a text file`);
  const text = bytes.toString();
  if (!guessed) return { path, text };
  // What a comment says changes nothing.
  const lines = text.split("\n").map(withoutComment);
  const foreign = lines.findIndex((line) => NOT_WESTERN.test(line));
  if (foreign >= 0) {
    throw new InputError(
      `${path}:${foreign + 1}  the file is not Unicode, and its code page is unknown. Save it as UTF-8.`,
    );
  }
  const index = lines.findIndex(dependsOnCodePage);
  return index < 0 ? { path, text } : { path, text, note: codePageNote(path, index + 1, lines[index] ?? "") };
}
