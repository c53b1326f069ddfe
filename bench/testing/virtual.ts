/** Helpers for tests that run whole suites in memory. */
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { prepareJob, type Request } from "../app/job.ts";
import type { Findings, Measurement, Result } from "../run/result.ts";
import { runPlan } from "../run/run.ts";

/** A folder with these files in it, removed when the test ends. */
export function scratch(files: Readonly<Record<string, string | Uint8Array>> = {}): string {
  const folder = mkdtempSync(join(tmpdir(), "bsnbench-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return folder;
}

/** A shipped name or a path stays as it is. YAML text, known by its line breaks, is written to a file. */
export function asFile(nameOrText: string, fileName: string): string {
  return nameOrText.includes("\n") ? join(scratch({ [fileName]: nameOrText }), fileName) : nameOrText;
}

/** Runs a suite on a virtual rig, with no journal unless a folder is given. */
export async function runVirtual(request: Request, folder?: string): Promise<Findings> {
  const job = await prepareJob({
    ...request,
    suite: asFile(request.suite, "test.suite.yaml"),
    rig: asFile(request.rig, "test.rig.yaml"),
  });
  return runPlan(job.plan, { ...job, folder });
}

/** `board name` for each measurement with this verdict. */
export function named({ measurements }: Result, verdict: Measurement["verdict"]): string[] {
  return [
    ...new Set(measurements.filter((one) => one.verdict === verdict).map(({ board, name }) => `${board} ${name}`)),
  ];
}
