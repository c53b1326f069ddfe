/** Hands each board's verdict to the rig's own program, such as a label printer's or a factory system's. */
import { dirname, resolve } from "node:path";
import type { Rig } from "../config/rig.ts";
import { messageOf } from "../core/errors.ts";
import { runProgram } from "../instruments/program.ts";
import { fill } from "../instruments/template.ts";
import { boardText } from "../reports/words.ts";
import type { Result, Verdict } from "../run/result.ts";

/** A rig error or an aborted run says nothing of a board. */
const OF_A_BOARD: readonly Verdict[] = ["pass", "fail", "inconclusive"];

/** Runs the rig's `after_verdict` command once for each board, in turn. Never throws: it returns what went wrong. */
export async function afterVerdicts(
  { afterVerdict, file }: Rig,
  result: Result,
  runFolder: string,
  signal: AbortSignal = new AbortController().signal,
): Promise<string[]> {
  const { run, virtual } = result;
  // A pass in part of a suite qualifies no board, so it must not reach a label.
  if (!afterVerdict || run?.partial) return [];
  const folder = resolve(runFolder);
  const warnings: string[] = [];
  for (const board of result.boards.filter(({ reference, verdict }) => !reference && OF_A_BOARD.includes(verdict))) {
    const { name, serial, verdict } = board;
    const words = { board: name, serial, verdict, lot: run?.lot, folder };
    const measurements = result.measurements.filter((one) => one.board === name);
    const input = `${JSON.stringify({ ...board, virtual, folder, run, measurements })}\n`;
    const command = afterVerdict.command.map((part) => fill(part, words));
    const options = { folder: dirname(file.source.path), timeoutS: afterVerdict.timeout, signal, input };
    const { problem } = await runProgram(command, options).catch((error) => ({ problem: messageOf(error) }));
    if (problem) warnings.push(`after_verdict failed for ${boardText(board)}, whose verdict stands: ${problem}`);
  }
  return warnings;
}
