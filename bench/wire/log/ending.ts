/**
 * A last line with no line end was either typed in an editor, or cut off when the logger stopped. Only the lines
 * before it can tell which, and in doubt it is cut off: -7 must never stand in for -71.
 */
import type { TextBlock } from "../../core/text-stream.ts";

export const CUT_OFF = "the last line has no line end, and may be cut off";

const LINES_COMPARED = 200;
const WHOLE_PART = /^[+\-−]?(\d+)(.*)$/;

/** The last lines of some blocks. */
export function lastLines(blocks: readonly TextBlock[]): string[] {
  return blocks.flatMap((block) => block.bytes.toString().split("\n").slice(0, -1)).slice(-LINES_COMPARED);
}

/** Whether a name is whole: it has been seen before, and starts no longer one. */
export function isWholeWord(last: string, earlier: readonly string[]): boolean {
  return earlier.includes(last) && !earlier.some((word) => word !== last && word.startsWith(last));
}

/** Whether a number or a time is whole, given those that stood in its place in earlier lines. */
export function isWholeNumber(last: string, earlier: readonly string[]): boolean {
  const [, whole, tail = ""] = WHOLE_PART.exec(last) ?? [];
  const before = earlier.map((text) => WHOLE_PART.exec(text)).filter((parts) => parts !== null);
  if (whole === undefined || before.length === 0) return false;
  const tails = before.map((parts) => parts[2] ?? "");
  const longestTail = Math.max(...tails.map((text) => text.length));
  // One more digit would make an integer more than twice as large as any before it.
  if (longestTail === 0) return tail === "" && before.every((parts) => 5 * Number(whole) > Number(parts[1]));
  // Past 15 digits, the length of a printed float is chance.
  const isFullFloat = /^[.,]\d+$/.test(tail) && `${whole}${tail.slice(1)}`.replace(/^0+/, "").length >= 15;
  if (tails.some((text) => /\de/i.test(text)) && !/e[+-]?\d\d$/i.test(tail)) return false;
  return isFullFloat || tail.length >= longestTail;
}
