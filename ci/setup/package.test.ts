import { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { execa } from "execa";
import { expect, test } from "vitest";
import { packageRoot } from "../../bench/core/shipped.ts";
import { scratch } from "../../bench/testing/virtual.ts";
import { copySource, pack } from "./source.ts";

const USER = `
import { createRequire } from "node:module";
import * as library from "bsnbench";
import * as virtual from "bsnbench/virtual";
import * as vitest from "bsnbench/vitest";
import plugin from "./lab.mjs";

const result = await library.runSuite("console/inspection", { rig: "virtual/console", only: ["Join"] });
// @ts-expect-error: with real declarations, a verdict is no number
/** @type {number} */ const verdict = result.verdict;
const { title } = createRequire(import.meta.url)("bsnbench/schemas/rig.schema.json");
console.log(JSON.stringify([verdict, title, Object.keys(plugin), Object.keys(library), Object.keys(virtual), Object.keys(vitest)]));
`;

test("the packed package, with only its declared dependencies, gives a typed library", async () => {
  const source = scratch();
  copySource(source);
  const tarball = await pack(source);

  const cwd = scratch({ "user.mjs": USER });
  const installed = join(cwd, "node_modules/bsnbench");
  mkdirSync(installed, { recursive: true });
  await execa("tar", ["xzf", tarball, "--strip-components=1", "-C", installed]);
  const { dependencies } = JSON.parse(readFileSync(join(installed, "package.json"), "utf8"));
  for (const name of [...Object.keys(dependencies), "@types/node"]) {
    mkdirSync(dirname(join(cwd, "node_modules", name)), { recursive: true });
    symlinkSync(join(packageRoot, "node_modules", name), join(cwd, "node_modules", name));
  }
  cpSync(join(installed, "examples/plugin/lab.mjs"), join(cwd, "lab.mjs"));

  expect(JSON.parse((await execa(process.execPath, ["user.mjs"], { cwd })).stdout)).toEqual([
    "pass",
    "bsnbench rig",
    ["drivers", "kinds", "checks"],
    // A name may be added here, and never taken away.
    "InputError RigError choice defineCheck defineDriver defineKind field fitMean integer isKind missing percentEstimate proportionInterval quantity required runSuite text thin".split(
      " ",
    ),
    ["Uart", "attenuate", "boardsOn", "defineNetwork", "every", "lineDevice"],
    ["bsnbench", "expectPass", "runTest"],
  ]);

  symlinkSync(join(packageRoot, "node_modules/vitest"), join(cwd, "node_modules/vitest"));
  cpSync(join(installed, "examples/vitest"), cwd, { recursive: true });
  cpSync(join(installed, "examples/network"), join(cwd, "network"), { recursive: true });
  writeFileSync(join(cwd, "package.json"), '{ "type": "module" }');
  const compilerOptions = {
    module: "nodenext",
    strict: true,
    checkJs: true,
    skipLibCheck: true,
    noEmit: true,
    types: ["node"],
  };
  writeFileSync(join(cwd, "tsconfig.json"), JSON.stringify({ compilerOptions }));
  await execa(join(packageRoot, "node_modules/.bin/tsc"), { cwd });
  await execa(process.execPath, ["node_modules/vitest/vitest.mjs", "run"], { cwd });
});
