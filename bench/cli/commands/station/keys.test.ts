import { expect, test } from "vitest";
import { typedLines } from "./keys.ts";

/** Each chunk comes a second after the last. */
async function linesOf(...chunks: string[]): Promise<string[]> {
  const lines: string[] = [];
  let nowMs = 0;
  const screen = { echo() {}, interrupt: () => void lines.push("interrupt") };
  for await (const line of typedLines(chunks, screen, () => (nowMs += 1000))) lines.push(line);
  return lines;
}

test.for([
  ["Tab ends a scan, and alone is no answer", ["A1\t", "\t", "A2\t\r"], ["A1", "A2"]],
  ["a second line end is no answer, and a later Enter is", ["A1\r\r", "A2\r", "\n", "\r"], ["A1", "A2", ""]],
  ["ETX ends a frame, and otherwise interrupts", ["\x02A1\x03\r", "A\x03"], ["\x02A1", "interrupt"]],
  ["EOT ends the input only on an empty line", ["A1\x04\r", "\x04", "A2\r"], ["A1\x04"]],
  ["a line can be edited", ["xy\x15Ab\x7f\x1b[D1\r"], ["A1"]],
] as const)("%s", async ([, chunks, lines]) => expect(await linesOf(...chunks)).toEqual(lines));
