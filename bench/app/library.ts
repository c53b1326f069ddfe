import { Aborted, RigError } from "../core/errors.ts";
import type { Result } from "../run/result.ts";
import type { Job } from "./job.ts";

/** Each is the option of `bsnbench run` with the like name. */
export interface RunOptions {
  readonly rig: string;
  /** By default, a new folder in `bsnbench-runs`. */
  readonly out?: string | undefined;
  readonly set?: Readonly<Record<string, string>> | undefined;
  readonly serials?: Readonly<Record<string, string>> | undefined;
  readonly only?: readonly string[] | undefined;
  readonly seed?: number | undefined;
  readonly faults?: readonly string[] | undefined;
  readonly waitS?: number | undefined;
  /** Stops the run. The bench is made safe, and the verdict is `aborted`. */
  readonly signal?: AbortSignal | undefined;
}

/** Carries out a job for a caller whose signal may have any reason. */
export async function carryOut(job: Job, options: Pick<RunOptions, "out" | "waitS" | "signal">): Promise<Result> {
  const { out, waitS, signal } = options;
  const { runJob } = await import("./job.ts");
  const controller = new AbortController();
  const stop = (): void =>
    controller.abort(signal?.reason instanceof Aborted ? signal.reason : new Aborted("SIGINT", "the calling program"));
  if (signal?.aborted) stop();
  signal?.addEventListener("abort", stop);
  try {
    const { result, problems, unrecorded, drifts, warnings } = await runJob(job, {
      out,
      waitS,
      signal: controller.signal,
    });
    if (problems.length > 0) throw new RigError(problems.join("\n"));
    if (unrecorded) process.emitWarning(unrecorded);
    for (const warning of [...drifts, ...warnings]) process.emitWarning(warning);
    return result;
  } finally {
    signal?.removeEventListener("abort", stop);
  }
}

/**
 * Runs a suite as `bsnbench run` does, and resolves with what `result.json` holds, whatever the verdict. It rejects
 * with an InputError for a bad file, and with a RigError if the rig is in use or a report cannot be written.
 */
export async function runSuite(suite: string, options: RunOptions): Promise<Result> {
  const { prepareJob } = await import("./job.ts");
  const { rig, set, serials, only, seed, faults } = options;
  return carryOut(await prepareJob({ suite, rig, set, serials, only, seed, faults }), options);
}
