/** The public recordings and examples beside the repository. They are read in place, and only by the tests in ci/. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { packageRoot } from "../core/shipped.ts";

export function sharedPath(...parts: string[]): string {
  return join(packageRoot, "..", "shared", ...parts);
}

export function sharedText(name: string): string {
  const bytes = readFileSync(sharedPath("data", name));
  return (name.endsWith(".gz") ? gunzipSync(bytes) : bytes).toString();
}

export function sharedLines(name: string): string[] {
  return sharedText(name).trimEnd().split(/\r?\n/);
}
