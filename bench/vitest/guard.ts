import type { TestContext } from "vitest";
import type { Job } from "../app/job.ts";
import { carryOut, type RunOptions } from "../app/library.ts";
import { withSignals } from "../cli/signals.ts";
import type { Result } from "../run/result.ts";

/** Once this process has been told to stop, or has lost vitest, no later test may switch a board on. */
const stopped = new AbortController();

/** Runs a job so that the bench ends safe, whether vitest cancels the test, times it out or is itself stopped. */
export function guarded(
  context: Pick<TestContext, "signal" | "onTestFinished">,
  prepare: () => Promise<Job>,
  options: Pick<RunOptions, "out" | "waitS">,
): Promise<Result> {
  const onDisconnect = (): void => stopped.abort();
  process.on("disconnect", onDisconnect);
  const running = withSignals(async (signal) => {
    signal.addEventListener("abort", () => stopped.abort(signal.reason));
    const job = await prepare();
    return carryOut(job, { ...options, signal: AbortSignal.any([context.signal, stopped.signal]) });
  }).finally(() => process.off("disconnect", onDisconnect));
  // Vitest stops waiting for a test that is cancelled, and would end this process while the boards are still on.
  context.onTestFinished(async () => void (await Promise.allSettled([running])), 0);
  return running;
}
