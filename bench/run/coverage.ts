/** Which of a suite's requirements a run tests, and which it leaves out. */
import type { Suite, Test } from "../config/suite.ts";
import { byName, groupBy, unique } from "../core/collections.ts";
import { worstOf } from "./judge/verdict.ts";
import type { Measurement, RequirementResult, TestResult } from "./result.ts";

/** The lab's reason for each requirement that its rig does not test, by the requirement's ID. */
export type Waivers = Readonly<Record<string, string>>;

export function requirementsOf({ id, limits }: Test): string[] {
  return unique([id, ...Object.values(limits).map((limit) => limit.id)].filter((one) => one !== undefined));
}

function testsByRequirement({ tests }: Suite): [id: string, tests: Test[]][] {
  const ids = unique(tests.flatMap(requirementsOf)).sort(byName);
  return ids.map((id) => [id, tests.filter((test) => requirementsOf(test).includes(id))]);
}

type Skip = Pick<TestResult, "name" | "reason">;

function gapOf(id: string, { name, reason }: Skip, waive: Waivers): RequirementResult {
  return Object.hasOwn(waive, id)
    ? { id, verdict: "waived", reason: waive[id] }
    : { id, verdict: "not tested", reason: `"${name}" ${reason}` };
}

/** Before a run: each requirement that has a test which will be skipped, and whether the rig waives it. */
export function gapsIn(suite: Suite, skipped: readonly Skip[], waive: Waivers): RequirementResult[] {
  return testsByRequirement(suite).flatMap(([id, tests]) => {
    const skip = skipped.find(({ name }) => tests.some((test) => test.name === name));
    return skip ? [gapOf(id, skip, waive)] : [];
  });
}

/** Whether a suite's gaps leave no board a way to pass it. */
export function barsEveryPass({ complete }: Suite, gaps: readonly RequirementResult[]): boolean {
  return Boolean(complete) && gaps.some(({ verdict }) => verdict === "not tested");
}

/**
 * After a run: each requirement's verdict. A failure stands, and a pass needs all of the requirement's tests. `missed`
 * are those that are not tested although the run was asked to test them, so not those that `--only` left out.
 */
export function coverageOf(
  suite: Suite,
  results: readonly TestResult[],
  measurements: readonly Measurement[],
  waive: Waivers = {},
): { requirements: RequirementResult[]; missed: string[] } {
  const judged = groupBy(measurements, ({ requirement = "" }) => requirement);
  const missed: string[] = [];
  const requirements = testsByRequirement(suite).map(([id, tests]): RequirementResult => {
    const own = results.filter(({ name }) => tests.some((test) => test.name === name));
    // A test whose limits all have IDs of their own answers for its ID as a whole.
    const verdict = worstOf((judged.get(id) ?? own).map((one) => one.verdict));
    const hasFailed = verdict === "fail" || verdict === "error";
    const standing = (gap: RequirementResult): RequirementResult =>
      hasFailed || (gap.verdict === "waived" && verdict === "inconclusive")
        ? { ...gap, verdict, rest: gap.verdict === "waived" ? "waived" : "not tested" }
        : gap;
    const skip = own.find((test) => test.verdict === "skipped");
    const unfinished = own.find((test) => ["not run", "error", "aborted"].includes(test.verdict));
    if (unfinished)
      return standing({ id, verdict: "not tested", reason: `"${unfinished.name}" was not run to its end` });
    if (!skip && own.length < tests.length)
      return standing({ id, verdict: "not tested", reason: "its tests were not all chosen" });
    if (!skip && verdict) return { id, verdict };
    const gap = gapOf(id, skip ?? { name: (tests[0] as Test).name, reason: "judged no limit" }, waive);
    if (gap.verdict === "not tested" && !hasFailed) missed.push(id);
    const skipped = own.filter((test) => test.verdict === "skipped").map(({ name }) => name);
    return standing(skip ? { ...gap, skipped } : gap);
  });
  return { requirements, missed };
}
