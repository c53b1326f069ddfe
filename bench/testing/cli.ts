/** Helpers for tests that run the built program as a process of its own. */
import { join } from "node:path";
import { execa, type Options, type ResultPromise } from "execa";
import { packageRoot } from "../core/shipped.ts";

export const PROGRAM: string = join(packageRoot, "dist", "bsnbench.js");

/** Never rejects for an exit code. */
export function bsnbench(
  args: readonly string[],
  options: Pick<Options, "cwd" | "env"> = {},
): ResultPromise<{ reject: false }> {
  return execa(process.execPath, [PROGRAM, ...args], { ...options, reject: false, stdin: "ignore" }) as ResultPromise<{
    reject: false;
  }>;
}
