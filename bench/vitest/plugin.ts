import { fileURLToPath } from "node:url";
import type { Plugin } from "vitest/config";
import type { RunOptions } from "../app/library.ts";
import { loadCatalog, loadSuite } from "../app/load.ts";
import type { Suite } from "../config/suite.ts";

export type PluginOptions = Omit<RunOptions, "out" | "only" | "signal">;

const SUITE_FILE = /\.suite\.ya?ml$/;

/** A module with each test on the line that the suite has it on, so that vitest's locations are the YAML's. */
function moduleFor({ tests, source }: Suite, runtime: string, options: PluginOptions): string[] {
  const [path, from, given] = [source.path, runtime, options].map((value) => JSON.stringify(value));
  const lines = source.text.split("\n").map(() => "");
  lines[0] = `import { afterAll, test } from "vitest"; import { suiteRun } from ${from}; const run = suiteRun(${path}, ${given});`;
  // No time-out: a suite says how long it takes, and the engine waits for nothing for ever.
  for (const { name, line } of tests)
    lines[line - 1] += `test(${JSON.stringify(name)}, { timeout: 0, retry: 0 }, (context) => run.test(context));`;
  return [...lines, "afterAll(() => run.end(), 0);"];
}

/** Makes each test of a `*.suite.yaml` file a vitest test. */
export function bsnbench(options: PluginOptions): Plugin {
  const runtime = fileURLToPath(new URL("vitest-suite.js", import.meta.url));
  return {
    name: "bsnbench",
    enforce: "pre",
    // serialport aborts the process in a worker thread, and a rig does one thing at a time.
    config: () => ({ test: { pool: "forks", fileParallelism: false, includeTaskLocation: true } }),
    async transform(text, id) {
      if (!SUITE_FILE.test(id)) return undefined;
      const lines = moduleFor(loadSuite(id, await loadCatalog(options.rig), options.set), runtime, options);
      const mappings = `AAAA${";AACA".repeat(lines.length - 1)}`;
      return {
        code: lines.join("\n"),
        map: { version: 3, sources: [id], sourcesContent: [text], names: [], mappings },
      };
    },
  };
}
