/** Reads a saved terminal log through a line profile, keeping count of its lines. */

import type { AnyRecord } from "../core/records.ts";
import { dependsOnCodePage, excerpt } from "../core/text.ts";
import { type ByteStream, type TextBlock, textBlocks } from "../core/text-stream.ts";
import { CUT_OFF, isWholeNumber, lastLines } from "./log-ending.ts";
import type { Profile } from "./profile.ts";

export interface LineLogSink {
  record(record: AnyRecord, line: number): void;
  unmatched(): void;
  corrupt(line: number, reason: string): void;
}

const NUMBERS = /[+-]?\d[\d.]*/g;

/** A line's words and signs, which are the same from one record to the next. */
const shapeOf = (line: string): string => line.replace(NUMBERS, "0");

function isWholeLine(last: string, earlier: readonly string[]): boolean {
  const shape = shapeOf(last);
  const shapes = earlier.map(shapeOf);
  if (!shapes.includes(shape) || shapes.some((other) => other !== shape && other.startsWith(shape))) return false;
  const lastNumber = (line: string): string => line.match(NUMBERS)?.at(-1) ?? "";
  const alike = earlier.filter((_, index) => shapes[index] === shape);
  return !shape.endsWith("0") || isWholeNumber(lastNumber(last), alike.map(lastNumber));
}

/** Whether a cut-off line had begun to be a record, and is not just a prompt. */
function beginsRecord(last: string, earlier: readonly string[], profile: Profile): boolean {
  const isRecord = (line: string): boolean => {
    let found = false;
    const ignore = (): void => {};
    profile
      .decoder({ record: () => (found = true), unmatched: ignore, corrupt: ignore })
      .push(Buffer.from(`${line}\n`));
    return found;
  };
  const shape = shapeOf(last.replace(/[+-]$/, ""));
  return isRecord(last) || earlier.some((line) => shapeOf(line).startsWith(shape) && isRecord(line));
}

export async function readLineLog(file: ByteStream, profile: Profile, sink: LineLogSink): Promise<void> {
  let line = 0;
  let bytes: Buffer = Buffer.alloc(0);
  let guessed = false;
  let started = false;
  let recent: TextBlock[] = [];
  const damaged = (): void => sink.corrupt(line, `"${excerpt(bytes.toString())}" is damaged`);
  const decoder = profile.decoder({
    record(record) {
      started = true;
      sink.record(record, line);
    },
    // Among records, bytes that were not Unicode are line noise, even though a code page has letters for them.
    unmatched: () => (started && guessed && dependsOnCodePage(bytes.toString()) ? damaged() : sink.unmatched()),
    corrupt: damaged,
  });
  for await (const block of textBlocks(file, () => line)) {
    guessed = block.guessed;
    if (block.unfinished) {
      const [last = "", earlier] = [lastLines([block])[0], lastLines(recent)];
      if (last.trim() && !isWholeLine(last, earlier) && beginsRecord(last, earlier, profile)) {
        return sink.corrupt(line + 1, CUT_OFF);
      }
    }
    for (let start = 0, end = 0; start < block.bytes.length; start = end) {
      end = block.bytes.indexOf(0x0a, start) + 1;
      bytes = block.bytes.subarray(start, end);
      line++;
      decoder.push(bytes);
    }
    recent = [...recent.slice(-1), block];
  }
}
