/** The workflows' own shell lines, run on a virtual rig. The hosted services are not involved. */
import { existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { execa } from "execa";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { packageRoot } from "../../bench/core/shipped.ts";
import { PROGRAM } from "../../bench/testing/cli.ts";
import { resultIn } from "../../bench/testing/served.ts";
import { scratch } from "../../bench/testing/virtual.ts";

const read = (name: string): string => readFileSync(join(packageRoot, "ci/runner", name), "utf8");
const github = parse(read("github.yml"));
const gitlab = parse(read("gitlab.yml"));
const scripted = (steps: { run?: string }[]): string[] => steps.flatMap(({ run }) => run ?? []);

const LOT = 'a b"; touch hit; $(touch hit) `touch hit`';

test.each([
  ["GitHub", [...scripted(github.jobs.bench.steps), ...scripted(github.jobs.merge.steps)]],
  ["GitLab", [...gitlab.bench.script, ...gitlab.bench.after_script, ...gitlab.merge.script]],
])("%s: the runner check, flash, suite, safe and merge", async (service, lines: string[]) => {
  const cwd = scratch({ "new image.hex": ":0100000042BD\n:00000001FF\n" });
  for (const folder of ["suites", "node_modules/.bin"]) mkdirSync(join(cwd, folder), { recursive: true });
  symlinkSync(PROGRAM, join(cwd, "node_modules/.bin/bsnbench"));
  symlinkSync(packageRoot, join(cwd, "node_modules/bsnbench"));
  symlinkSync(join(packageRoot, "node_modules/zx/build/cli.js"), join(cwd, "node_modules/.bin/zx"));
  const flash = read("flash.suite.yaml").replace(/openocd: .*/, 'command: [cp, "{image}", flashed.hex]');
  writeFileSync(join(cwd, "suites/flash.suite.yaml"), flash);
  const env = {
    ...{
      RIG: "virtual/console",
      SUITE: join(packageRoot, "examples/vitest/board.suite.yaml"),
      FLASH_TOOL: "cp",
      SHARD: "1",
      SHARDS: "1",
    },
    ...{ LOT, IMAGE: join(cwd, "new image.hex"), RUNNER_TEMP: cwd, GITHUB_STEP_SUMMARY: join(cwd, "page.md") },
  };
  let printed = "";
  for (const line of lines.filter((one) => one !== "npm ci")) {
    expect(line).not.toContain("${{");
    printed += (await execa("bash", ["-eo", "pipefail", "-c", line], { cwd, env })).stdout;
  }
  expect(printed).toMatch(/ok +cp\n[\s\S]*This runner is ready/);
  expect(resultIn(join(cwd, "merged"))).toMatchObject({ verdict: "pass", run: { lot: LOT } });
  expect(["hit", "suites/flashed.hex"].map((name) => existsSync(join(cwd, name)))).toEqual([false, true]);
  if (service === "GitHub") expect(readFileSync(env.GITHUB_STEP_SUMMARY, "utf8").match(/^## pass/gm)).toHaveLength(3);
});

test("the last thing done to a rig is safe, however the job went", () => {
  const last = github.jobs.bench.steps.findLast(({ run = "" }) => run.includes("bsnbench"));
  expect(last).toMatchObject({ if: "always()", run: expect.stringContaining("bsnbench safe") });
  expect(gitlab.bench.after_script).toEqual([expect.stringContaining("bsnbench safe")]);
});

test("the runner check names a missing tool and a missing port", async () => {
  const rig = "receivers: { base: { port: ./no-such-port, profile: console } }\nboards: { dut: { id: 1 } }\n";
  const cwd = scratch({ "a rig.yaml": rig });
  const zx = [join(packageRoot, "node_modules/zx/build/cli.js"), join(packageRoot, "ci/runner/check-runner.mjs")];
  const check = (...args: string[]) => execa(process.execPath, [...zx, ...args], { cwd, reject: false });
  const bad = await check("--rig", "a rig.yaml", "--tool", "no-such-tool");
  expect(bad.exitCode).toBe(1);
  expect(bad.stdout).toMatch(/WRONG {2}no-such-tool[\s\S]*WRONG {2}bsnbench doctor[\s\S]*no such port/);
  expect((await check("--rig", "virtual/console")).stdout).toMatch(/ok +bsnbench doctor/);
});
