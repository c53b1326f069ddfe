/** A journal is JSON Lines. Each line's checksum runs on from the line before, so a lost line shows like a changed one. */
import { crc32 } from "node:zlib";
import type { Entry } from "./entries.ts";

const TRAILER_LENGTH = ',"crc":"00000000"}'.length;
const UNPRINTABLE = /[^\t\n\r\x20-\x7e]/;

export function fileName(segment: number): string {
  return segment === 1 ? "journal.jsonl" : `journal.${segment}.jsonl`;
}

const HEX = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, "0"));

function trailer(crc: number): string {
  return `,"crc":"${HEX[crc >>> 24]}${HEX[(crc >>> 16) & 255]}${HEX[(crc >>> 8) & 255]}${HEX[crc & 255]}"}`;
}

/** The entry's JSON without its closing brace. Traffic is nearly all of a journal, so it is spelt out directly. */
function bodyOf(entry: Entry): string {
  if (entry.type !== "rx" && entry.type !== "tx") return JSON.stringify(entry).slice(0, -1);
  const { t, type, port, bytes } = entry;
  const text = bytes.toString("latin1");
  const content = UNPRINTABLE.test(text) ? `"base64":"${bytes.toString("base64")}"` : `"text":${JSON.stringify(text)}`;
  return `{"t":${t},"type":"${type}","port":${JSON.stringify(port)},${content}`;
}

export function encodeLine(entry: Entry, previousCrc: number): { line: string; crc: number } {
  const body = bodyOf(entry);
  const crc = crc32(body, previousCrc);
  return { line: `${body}${trailer(crc)}\n`, crc };
}

/** Undefined when the line is damaged. */
export function decodeLine(line: string, previousCrc: number): { entry: Entry; crc: number } | undefined {
  const body = line.slice(0, -TRAILER_LENGTH);
  const crc = crc32(body, previousCrc);
  if (!line.endsWith(trailer(crc))) return undefined;
  const entry = JSON.parse(`${body}}`);
  if (entry.type !== "rx" && entry.type !== "tx") return { entry, crc };
  const bytes = entry.text === undefined ? Buffer.from(entry.base64, "base64") : Buffer.from(entry.text, "latin1");
  return { entry: { t: entry.t, type: entry.type, port: entry.port, bytes }, crc };
}
