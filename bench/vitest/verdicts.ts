/** Vitest has no third verdict, so whatever is not a pass is thrown. */
import { printable, sentenceFor } from "../reports/words.ts";
import type { Measurement, Result } from "../run/result.ts";

const MOST_LINES = 20;

const wordFor = (verdict: string): string => (verdict === "error" ? "RIG ERROR" : verdict.toUpperCase());

export function shortfallsIn(measurements: readonly Measurement[]): Measurement[] {
  return measurements
    .filter(({ verdict }) => verdict !== "pass" && verdict !== "info")
    .sort((a, b) => Number(b.verdict === "fail") - Number(a.verdict === "fail"));
}

export function failure(result: Result, verdict: string, shortfalls: readonly Measurement[], reason?: string): Error {
  const lines = [
    reason && `${wordFor(verdict)}  ${reason}`,
    result.unsafe,
    ...shortfalls.slice(0, MOST_LINES).map((one) => `${wordFor(one.verdict)}  ${one.board}  ${sentenceFor(one)}`),
    shortfalls.length > MOST_LINES && `and ${shortfalls.length - MOST_LINES} more`,
    result.virtual && "(a virtual run)",
  ];
  return new Error(printable(lines.filter(Boolean).join("\n")));
}

/** Throws, with each value and its limit, unless the verdict is `pass`. */
export function expectPass(result: Result): void {
  if (result.verdict === "pass") return;
  const error = failure(result, result.verdict, shortfallsIn(result.measurements), result.reason);
  Error.captureStackTrace(error, expectPass);
  throw error;
}
