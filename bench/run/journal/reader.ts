import { closeSync, existsSync, openSync, readSync } from "node:fs";
import { join } from "node:path";
import { StringDecoder } from "node:string_decoder";
import { InputError } from "../../core/errors.ts";
import { unreadable } from "../../core/text.ts";
import { type Entry, type Header, JOURNAL_FORMAT } from "./entries.ts";
import { decodeLine, fileName } from "./line.ts";

/** The lines of a file that end in a line feed. What follows the last one is a torn entry, and is dropped. */
function* wholeLines(path: string): Generator<string> {
  const chunk = Buffer.alloc(1 << 16);
  const decoder = new StringDecoder();
  let file: number | undefined;
  try {
    file = openSync(path, "r");
    let rest = "";
    for (let length = readSync(file, chunk); length > 0; length = readSync(file, chunk)) {
      const lines = decoder.write(chunk.subarray(0, length)).split("\n");
      lines[0] = rest + lines[0];
      rest = lines.pop() ?? "";
      yield* lines;
    }
  } catch (error) {
    throw unreadable(path, error);
  } finally {
    if (file !== undefined) closeSync(file);
  }
}

function* entriesOf(path: string): Generator<Entry> {
  let [crc, number] = [0, 0];
  for (const line of wholeLines(path)) {
    number++;
    const format = number === 1 ? Number(/"format": ?(\d+)/.exec(line)?.[1]) : 0;
    if (format > JOURNAL_FORMAT) {
      throw new InputError(
        `${path} has journal format ${format}, and this bsnbench reads up to ${JOURNAL_FORMAT}. Upgrade bsnbench.`,
      );
    }
    // Git on Windows may have turned the line ends into CRLF.
    const decoded = decodeLine(line.endsWith("\r") ? line.slice(0, -1) : line, crc);
    if (!decoded)
      throw new InputError(
        `${path}:${number}  the journal is damaged here: this entry was changed, or the one before it is gone`,
      );
    crc = decoded.crc;
    yield decoded.entry;
  }
}

function firstEntry(path: string): Entry | undefined {
  const [entry] = existsSync(path) ? entriesOf(path) : [];
  return entry;
}

export interface StoredJournal {
  readonly header: Header;
  /** How many files it has: one more for each time that it was resumed. */
  readonly segments: number;
  /** The entries that count, in order. `keeps` cuts the last file short, as resuming will. */
  entries(keeps?: number): Generator<Entry>;
  /** How many entries of the last file are finished work. */
  finishedCount(): number;
}

const COMMITS = new Set(["run", "resume", "point-end", "test-end", "skip"]);

export function openJournal(folder: string): StoredJournal {
  const pathOf = (segment: number): string => join(folder, fileName(segment));
  const header = firstEntry(pathOf(1));
  if (header?.type !== "run") throw new InputError(`${folder} holds no run: ${fileName(1)} is missing or empty`);
  const kept: number[] = [];
  for (let next = firstEntry(pathOf(2)); next?.type === "resume"; next = firstEntry(pathOf(kept.length + 2))) {
    kept.push(next.keeps);
  }
  return {
    header,
    segments: kept.length + 1,
    *entries(keeps) {
      for (const [index, limit] of [...kept, keeps].entries()) {
        let count = 0;
        for (const entry of entriesOf(pathOf(index + 1))) {
          yield entry;
          if (++count === limit) break;
        }
        if (count < (limit ?? 0))
          throw new InputError(`${pathOf(index + 1)}:${count + 1}  the journal is damaged here: its end is gone`);
      }
    },
    finishedCount() {
      let [count, finished] = [0, 0];
      for (const entry of entriesOf(pathOf(kept.length + 1))) {
        count++;
        if (COMMITS.has(entry.type)) finished = count;
      }
      return finished;
    },
  };
}
