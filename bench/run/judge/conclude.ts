import type { Suite } from "../../config/suite.ts";
import { groupBy } from "../../core/collections.ts";
import { coverageOf, type Waivers } from "../coverage.ts";
import type { Outcome } from "../journal/entries.ts";
import { type BoardResult, type Measurement, RESULT_FORMAT, type Result, type TestResult } from "../result.ts";
import { excuse } from "./blame.ts";
import { worstOf } from "./verdict.ts";

export interface Evidence {
  readonly ending: Outcome;
  readonly virtual: boolean;
  readonly boards: readonly Omit<BoardResult, "verdict" | "marginal">[];
  /** A test that finished has the verdict `info` here, and gets its own from its measurements. */
  readonly tests: readonly TestResult[];
  readonly measurements: readonly Measurement[];
  /** What the cross-checks hold against the rig. */
  rigDoubt?(measurements: readonly Measurement[]): string | undefined;
  readonly waive?: Waivers | undefined;
}

/** When a known-good board fails, or a cross-check objects, the rig is what failed. */
function doubtRig(evidence: Evidence, measurements: Measurement[]): { ending: Outcome; measurements: Measurement[] } {
  const references = evidence.boards.filter((board) => board.reference).map((board) => board.name);
  const failure = measurements.find(({ board, verdict }) => verdict === "fail" && references.includes(board));
  const message = failure
    ? `the known-good board ${failure.board} failed ${failure.name} in "${failure.test}", so the rig is in doubt`
    : evidence.rigDoubt?.(measurements);
  if (message === undefined) return { ending: evidence.ending, measurements };
  return {
    ending: evidence.ending.outcome === "done" ? { outcome: "error", message } : evidence.ending,
    measurements: measurements.map((one) => (one.verdict === "fail" ? { ...one, verdict: "error" } : one)),
  };
}

/** Draws the verdicts of tests, boards and the run from the measurements. */
export function conclude(evidence: Evidence, suite: Suite): Result {
  const { ending, measurements } = doubtRig(
    evidence,
    excuse(evidence.measurements, evidence.tests, suite.measurements),
  );
  const verdictOf = (group: Measurement[] = []): ReturnType<typeof worstOf> =>
    worstOf(group.map(({ verdict }) => verdict));
  const byTest = groupBy(measurements, ({ test }) => test);
  const byBoard = groupBy(measurements, ({ board }) => board);
  const tests = evidence.tests.map(
    (test) =>
      (test.verdict === "info" ? { ...test, verdict: verdictOf(byTest.get(test.name)) ?? "info" } : test) as TestResult,
  );
  const { requirements, missed } = coverageOf(suite, tests, measurements, evidence.waive);
  const unrun = tests.find((test) => test.verdict === "not run" && !test.not_run);
  const leftOutOf = (board: string): TestResult | undefined =>
    tests.find(({ verdict, not_run: boards }) => verdict !== "skipped" && boards?.includes(board));
  const shortfall = unrun
    ? `the test "${unrun.name}" was not run`
    : suite.complete && missed.length > 0
      ? `a pass needs every requirement tested or waived, and ${missed.join(", ")} ${missed.length > 1 ? "were" : "was"} not`
      : undefined;

  const boards = evidence.boards.map((board): BoardResult => {
    if (ending.outcome !== "done") return { ...board, verdict: ending.outcome };
    const own = byBoard.get(board.name);
    // A known-good board that only served the others needs no verdict of its own.
    if (board.reference && !own && evidence.boards.some((other) => !other.reference))
      return { ...board, verdict: "info" };
    const coverage = shortfall || leftOutOf(board.name) ? "inconclusive" : "pass";
    const verdict = worstOf([verdictOf(own) ?? "inconclusive", coverage]) ?? "inconclusive";
    return { ...board, verdict, marginal: (verdict === "pass" && own?.some(({ marginal }) => marginal)) || undefined };
  });
  const underTest = boards.some((board) => !board.reference) ? boards.filter((board) => !board.reference) : boards;
  const unjudged = underTest
    .filter((board) => verdictOf(byBoard.get(board.name)) === undefined)
    .map(({ name }) => name);
  const stranded = underTest.find(({ name, verdict }) => verdict === "inconclusive" && leftOutOf(name))?.name;
  const openReason =
    shortfall ??
    (stranded && `the test "${leftOutOf(stranded)?.name}" was not run for ${stranded}`) ??
    (unjudged.length > 0 ? `no limit was judged for ${unjudged.join(", ")}` : undefined);

  const worst = worstOf(underTest.map(({ verdict }) => verdict)) ?? "inconclusive";

  return {
    format: RESULT_FORMAT,
    verdict: ending.outcome === "done" ? worst : ending.outcome,
    virtual: evidence.virtual,
    reason:
      ending.outcome === "done"
        ? worst === "fail" && !unrun && !stranded && unjudged.length === 0
          ? undefined
          : openReason
        : reasonOf(ending),
    signal: ending.outcome === "aborted" ? ending.signal : undefined,
    unsafe: ending.outcome === "done" ? undefined : ending.unsafe,
    boards,
    requirements,
    tests,
    measurements,
  };
}

export function reasonOf(ending: Exclude<Outcome, { outcome: "done" }>): string {
  if (ending.outcome === "error") return ending.message;
  return ending.signal === "SIGKILL"
    ? "the journal stops short: the run was killed, or lost power"
    : `stopped by ${ending.by ?? ending.signal}`;
}
