import { join, resolve } from "node:path";
import { execaSync } from "execa";
import { scratch } from "../../../bench/testing/virtual.ts";

/** Compiles a C file, by default from this folder, and returns the path of the result. */
export function compile(compiler: string, source: string, output: string, ...flags: string[]): string {
  const path = join(scratch(), output);
  execaSync(compiler, ["-O1", "-o", path, resolve(import.meta.dirname, source), ...flags]);
  return path;
}
