/** Reads a saved terminal log through a line profile, keeping count of its lines. */

import type { AnyRecord } from "../../core/records.ts";
import { dependsOnCodePage, excerpt } from "../../core/text.ts";
import { type ByteStream, type TextBlock, textBlocks } from "../../core/text-stream.ts";
import type { Profile } from "../decoder.ts";
import { CUT_OFF, isWholeNumber, lastLines } from "./ending.ts";

export interface LineLogSink {
  record(record: AnyRecord, line: number): void;
  unmatched(): void;
  corrupt(line: number, reason: string): void;
}

const NUMBERS = /[+-]?\d[\d.]*/g;

/** A line's words and signs, which are the same from one record to the next. */
const shapeOf = (line: string): string => line.replace(NUMBERS, "0");

function isWholeLine(last: string, earlier: readonly string[]): boolean {
  if (/^\s*\{.*\}\s*$/.test(last)) return true;
  const shape = shapeOf(last);
  const shapes = earlier.map(shapeOf);
  if (!shapes.includes(shape) || shapes.some((other) => other !== shape && other.startsWith(shape))) return false;
  const lastNumber = (line: string): string => line.match(NUMBERS)?.at(-1) ?? "";
  const alike = earlier.filter((_, index) => shapes[index] === shape);
  return !shape.endsWith("0") || isWholeNumber(lastNumber(last), alike.map(lastNumber));
}

export async function readLineLog(file: ByteStream, profile: Profile, sink: LineLogSink): Promise<void> {
  let line = 0;
  let bytes: Buffer = Buffer.alloc(0);
  let lastRecord: Buffer | undefined;
  let guessed = false;
  let cutOff = false;
  let recent: TextBlock[] = [];
  let lastRefused = 0;
  const refuse = (): void => {
    if (line > lastRefused) sink.corrupt(line, cutOff ? CUT_OFF : `"${excerpt(bytes.toString())}" is damaged`);
    lastRefused = line;
  };
  const wasRecord = (): boolean => {
    if (!lastRecord || !(cutOff || guessed)) return false;
    const text = bytes.toString().slice(0, -1);
    // A last line that starts as a record does was one, and not just a prompt.
    if (cutOff) return shapeOf(lastRecord.toString()).startsWith(shapeOf(text.replace(/[+-]$/, "")));
    // Among records, bytes that were not Unicode are line noise, even though a code page has letters for them.
    return dependsOnCodePage(text);
  };
  const decoder = profile.decoder({
    record(record) {
      lastRecord = bytes;
      if (cutOff) refuse();
      else sink.record(record, line);
    },
    unmatched: () => (wasRecord() ? refuse() : sink.unmatched()),
    corrupt: refuse,
  });
  for await (const block of textBlocks(file, () => line)) {
    guessed = block.guessed;
    cutOff = block.unfinished && !isWholeLine(lastLines([block])[0] ?? "", lastLines(recent));
    for (let start = 0, end = 0; start < block.bytes.length; start = end) {
      end = block.bytes.indexOf(0x0a, start) + 1;
      bytes = block.bytes.subarray(start, end);
      line++;
      decoder.push(bytes);
    }
    recent = [...recent.slice(-1), block];
  }
  decoder.end?.();
}
