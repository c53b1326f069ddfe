import type { TestContext } from "vitest";
import { withSignals } from "../cli/signals.ts";
import { carryOut, type RunOptions } from "../library.ts";
import type { Result } from "../run/result.ts";
import type { Job } from "../station/job.ts";

/** Runs a job so that the bench ends safe, whether vitest cancels the test, times it out or is itself stopped. */
export function guarded(
  context: Pick<TestContext, "signal" | "onTestFinished">,
  prepare: () => Promise<Job>,
  options: Pick<RunOptions, "out" | "waitS">,
): Promise<Result> {
  const orphaned = new AbortController();
  const onDisconnect = (): void => orphaned.abort();
  process.on("disconnect", onDisconnect);
  const running = withSignals(async (signal) =>
    carryOut(await prepare(), { ...options, signal: AbortSignal.any([signal, context.signal, orphaned.signal]) }),
  ).finally(() => process.off("disconnect", onDisconnect));
  // Vitest stops waiting for a test that is cancelled, and would end this process while the boards are still on.
  context.onTestFinished(async () => void (await Promise.allSettled([running])), 0);
  return running;
}
