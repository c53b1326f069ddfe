import type { TestContext } from "vitest";
import { stringify } from "yaml";
import { environmentFor, type Job } from "../app/job.ts";
import type { RunOptions } from "../app/library.ts";
import { loadRig } from "../app/load.ts";
import { parseSuite } from "../config/suite.ts";
import { makePlan } from "../run/plan.ts";
import type { Result } from "../run/result.ts";
import { guarded } from "./guard.ts";

/** One test, with the keys that it has in a suite file. */
export interface TestDefinition {
  readonly steps: readonly Readonly<Record<string, unknown>>[];
  readonly expect?: Readonly<Record<string, Readonly<Record<string, unknown>>>>;
  readonly [key: string]: unknown;
}

/** Runs one test on a rig, under the vitest test's name. It resolves whatever the verdict: see `expectPass`. */
export function runTest(
  context: Pick<TestContext, "task" | "signal" | "onTestFinished">,
  test: TestDefinition,
  options: Omit<RunOptions, "set" | "serials" | "only" | "signal">,
): Promise<Result> {
  const { name, file } = context.task;
  const prepare = async (): Promise<Job> => {
    // Paths in the test start from the folder of the test file.
    const source = { path: `${file.filepath} (as YAML)`, text: stringify({ name, tests: [{ name, ...test }] }) };
    const { rig, catalog } = await loadRig(options.rig);
    const plan = makePlan(parseSuite(source, catalog), rig);
    const { seed, ...environment } = await environmentFor({ rig, catalog }, options);
    return { plan, catalog, environment, labels: { seed, faults: options.faults } };
  };
  return guarded(context, prepare, options);
}
