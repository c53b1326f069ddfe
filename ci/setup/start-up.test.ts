/** Start-up is quick because a command loads only what it needs. The benchmark has the times. */
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { bsnbench } from "../../bench/testing/cli.ts";
import { scratch } from "../../bench/testing/virtual.ts";

/** Text that only one part of the program holds. */
const MARKS = {
  checks: "wrong load capacitors",
  yaml: "BLOCK_AS_IMPLICIT_KEY",
  drivers: ":MN?",
  "virtual network": "ipanemaNetwork=",
  history: "SqliteDialect=class",
  plots: "ecmeta_",
  "all of zod": "function fromJSONSchema",
};

/** The parts that a command loaded, by V8's own list of the scripts that it ran. */
async function partsLoadedBy(command: string): Promise<string[]> {
  const cwd = scratch({ "log.csv": `node,seq\n${Array.from({ length: 500 }, (_, seq) => `1,${seq}\n`).join("")}` });
  const coverage = join(cwd, "coverage");
  const { exitCode, stderr } = await bsnbench(command.split("|"), { cwd, env: { NODE_V8_COVERAGE: coverage } });
  expect(exitCode, stderr).toBe(0);
  const scripts = readdirSync(coverage).flatMap(
    (name) => JSON.parse(readFileSync(join(coverage, name), "utf8")).result,
  );
  const texts = scripts.flatMap(({ url }) => (url.startsWith("file:") ? readFileSync(fileURLToPath(url), "utf8") : []));
  const code = texts.join("").replaceAll("\n", "");
  return Object.entries(MARKS).flatMap(([part, mark]) => (code.includes(mark) ? part : []));
}

test.each([
  ["--version", []],
  ["--help", []],
  ["init", []],
  ["analyze|log.csv", ["checks"]],
  ["analyze|log.csv|--expect|link.per: { max: 5 % }", ["checks", "yaml"]],
  ["validate|ipanema/inspection", ["checks", "yaml", "drivers"]],
  [
    "run|ipanema/inspection|--rig|virtual/ipanema",
    ["checks", "yaml", "drivers", "virtual network", "history", "plots"],
  ],
])("%s loads %j", async (command, parts) => {
  expect(await partsLoadedBy(command)).toEqual(parts);
});
