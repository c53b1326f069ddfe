/** What the plugin's modules call. A file's tests are one run, so that set-up, blame and retests carry across them. */
import type { TestContext } from "vitest";
import { type Job, prepareJob } from "../app/job.ts";
import type { Suite } from "../config/suite.ts";
import { sentenceFor } from "../reports/words.ts";
import type { Result } from "../run/result.ts";
import { guarded } from "./guard.ts";
import type { PluginOptions } from "./plugin.ts";
import { expectPass, failure, shortfallsIn } from "./verdicts.ts";

export function suiteRun(path: string, options: PluginOptions) {
  let running: Promise<Result> | undefined;
  let suite: Suite | undefined;
  /** Tests that have begun and not come through. */
  let failed = 0;

  const start = (context: TestContext): Promise<Result> => {
    const { tasks } = context.task.file;
    const chosen = tasks.filter(({ mode }) => mode !== "skip").map(({ name }) => name);
    const prepare = async (): Promise<Job> => {
      const job = await prepareJob({
        ...options,
        suite: path,
        only: chosen.length < tasks.length ? chosen : undefined,
      });
      suite = job.plan.suite;
      return job;
    };
    return guarded(context, prepare, { waitS: options.waitS });
  };

  const judge = async (context: TestContext, result: Result): Promise<void> => {
    const { name } = context.task;
    const { verdict = "not run", reason = result.reason } = result.tests.find((test) => test.name === name) ?? {};
    const own = result.measurements.filter(({ test }) => test === name);
    if (verdict === "pass" || verdict === "info") {
      for (const one of own.filter(({ marginal }) => marginal))
        await context.annotate(`${one.board}  ${sentenceFor(one)}`, "warning");
      return;
    }
    const shortfalls = shortfallsIn(own);
    const error = failure(result, verdict, shortfalls, ["fail", "inconclusive"].includes(verdict) ? undefined : reason);
    const test = suite?.tests.find((one) => one.name === name);
    const where = shortfalls[0] ? test?.where("expect", shortfalls[0].name) : test?.where("name");
    throw Object.assign(error, { stack: `${error}\n    at ${where}` });
  };

  return {
    async test(context: TestContext): Promise<void> {
      running ??= start(context);
      failed++;
      const result = await running;
      const { verdict, reason } = result.tests.find(({ name }) => name === context.task.name) ?? {};
      if (verdict !== "skipped") await judge(context, result);
      failed--;
      if (verdict === "skipped") context.skip(reason);
    },
    /** Every test can pass in a run that does not: the bench could not be made safe, or a board was never judged. */
    async end(): Promise<void> {
      if (running && failed === 0) expectPass(await running);
    },
  };
}
