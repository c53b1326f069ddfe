/** Reads a saved terminal log through a line profile, keeping count of its lines. */

import type { AnyRecord } from "../../core/records.ts";
import { dependsOnCodePage, excerpt } from "../../core/text.ts";
import { type ByteStream, type TextBlock, textBlocks } from "../../core/text-stream.ts";
import type { Profile } from "../decoder.ts";
import { NUMBERS, shapeOf } from "../text/damage.ts";
import { LineCleaner } from "../text/line.ts";
import { CUT_OFF, isWholeNumber, lastLines } from "./ending.ts";
import type { Intake } from "./intake.ts";
import { usualTally } from "./summaries.ts";

/** How many of the first unmatched lines are kept, to find one that comes close to a rule. */
const UNMATCHED_KEPT = 50;
/** With fewer records than this for each unmatched line, the profile may be missing what matters. */
const FEW_RECORDS = 0.05;

function isWholeLine(last: string, earlier: readonly string[]): boolean {
  if (/^\s*\{.*\}\s*$/.test(last)) return true;
  const shape = shapeOf(last);
  const shapes = earlier.map(shapeOf);
  if (!shapes.includes(shape) || shapes.some((other) => other !== shape && other.startsWith(shape))) return false;
  const lastNumber = (line: string): string => line.match(NUMBERS)?.at(-1) ?? "";
  const alike = earlier.filter((_, index) => shapes[index] === shape);
  return !shape.endsWith("0") || isWholeNumber(lastNumber(last), alike.map(lastNumber));
}

/** Shows the first line that nearly matches, or else the first that does not match. */
function unmatchedNote(unmatched: readonly [line: number, raw: string][], profile: Profile): string {
  const near =
    unmatched.find(([, raw]) => profile.nearMiss?.(raw)?.isClose) ??
    unmatched.find(([, raw]) => profile.nearMiss?.(raw));
  const [line, raw = ""] = near ?? unmatched.find(([, text]) => /\d/.test(text)) ?? unmatched[0] ?? [];
  const why = near ? `: ${profile.nearMiss?.(raw)?.message}` : "";
  return `Line ${line}, "${excerpt(new LineCleaner().peek(raw).text)}", matches no rule${why}.`;
}

export async function readLineLog(
  file: ByteStream,
  profile: Profile,
  intake: Intake,
  take: (record: AnyRecord, line: number) => void,
): Promise<void> {
  let line = 0;
  let bytes: Buffer = Buffer.alloc(0);
  let guessed = false;
  let cutOff = false;
  let isRefused = false;
  let recent: TextBlock[] = [];
  const unmatched: [number, string][] = [];
  const cleaner = new LineCleaner();
  const bodies = (blocks: TextBlock[]): string[] => lastLines(blocks).map((raw) => cleaner.peek(raw).body);
  const refuse = (reason = "it is damaged"): void => {
    isRefused = true;
    intake.unreadable(line, cutOff ? CUT_OFF : `"${excerpt(cleaner.peek(bytes.toString()).body)}": ${reason}`);
  };
  const kinds = profile.layouts.map(({ kind }) => kind);
  const wantsTally = !kinds.includes("tally") && (kinds.includes("packet") || kinds.includes("arrival"));
  const decoder = profile.decoder({
    line: (cleaned) => intake.line(cleaned),
    corrupt: refuse,
    record(record) {
      if (!cutOff) take(record, line);
      else if (!isRefused) refuse();
    },
    unmatched(frame) {
      const tally = wantsTally && !cutOff ? usualTally(frame.toString()) : undefined;
      if (tally) return take(tally, line);
      // Among records, bytes that were not Unicode are line noise, even though a code page has letters for them.
      if (guessed && intake.summary.records > 0 && dependsOnCodePage(frame.toString())) refuse();
      else {
        intake.unmatched();
        if (unmatched.length < UNMATCHED_KEPT) unmatched.push([line, frame.toString()]);
      }
    },
  });
  for await (const block of textBlocks(file, () => line)) {
    guessed = block.guessed;
    cutOff = block.unfinished && !isWholeLine(bodies([block])[0] ?? "", bodies(recent));
    for (let start = 0, end = 0; start < block.bytes.length; start = end) {
      end = block.bytes.indexOf(0x0a, start) + 1;
      bytes = block.bytes.subarray(start, end);
      line++;
      isRefused = false;
      decoder.push(bytes);
    }
    recent = [...recent.slice(-1), block];
  }
  decoder.end?.();
  const { summary } = intake;
  if (summary.records < FEW_RECORDS * summary.unmatched) summary.notes.push(unmatchedNote(unmatched, profile));
}
