import { cpSync, mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { execa } from "execa";
import { expect, test } from "vitest";
import { packageRoot } from "../../bench/core/shipped.ts";
import { resultIn, until } from "../../bench/testing/served.ts";
import { scratch } from "../../bench/testing/virtual.ts";
import { labBench } from "./served.ts";

/** A lab's project: one of the examples, with these files added and bsnbench installed. */
function project(example: string, files: Record<string, string>): string {
  const folder = scratch({ ...files, "package.json": '{ "type": "module" }' });
  cpSync(join(packageRoot, "examples", example), folder, { recursive: true, force: false });
  mkdirSync(join(folder, "node_modules"), { recursive: true });
  symlinkSync(packageRoot, join(folder, "node_modules/bsnbench"));
  symlinkSync(join(packageRoot, "node_modules/vitest"), join(folder, "node_modules/vitest"));
  return folder;
}

function vitest(cwd: string, args: string[], env: Record<string, string> = {}) {
  const program = join(packageRoot, "node_modules/vitest/vitest.mjs");
  const options = { cwd, env: { ...env, NO_COLOR: "1" }, reject: false, all: true, detached: true } as const;
  return execa(process.execPath, [program, "run", "--reporter=verbose", ...args], options);
}

const MIXED = `tests:
  - name: Good
    steps: [record: 2 s]
    expect: { link.rssi: { min: -80 dBm } }
  - name: 'Bad "); throw 1; ("'
    steps: [record: 2 s]
    expect:
      link.received: { min: 1 }
      link.rssi: { min: 0 dBm }
  - name: Too short
    steps: [record: 1 s]
    expect: { link.per: { max: 0.1 % } }
  - name: Shaken
    optional: true
    steps: [set: { shaker: on }]
  - name: Broken rig
    steps: [attenuation: 500 dB, record: 1 s]
  - name: Never reached
    steps: [record: 1 s]
`;

test("only a pass passes, and a failure points at its limit", async () => {
  const unjudged = "tests: [{ name: No limit, steps: [record: 1 s] }]\n";
  const cwd = project("vitest", { "mixed.suite.yaml": MIXED, "unjudged.suite.yaml": unjudged });
  const { exitCode, all } = await vitest(cwd, []);
  expect(exitCode).toBe(1);
  expect(all.match(/^ [✓×↓] \S+/gm)?.sort(), all).toEqual(
    [
      " ✓ attenuation.hardware.ts:6:1",
      " ✓ board.suite.yaml:3:1",
      " ✓ board.suite.yaml:10:1",
      " ✓ mixed.suite.yaml:2:1",
      " × mixed.suite.yaml:5:1",
      " × mixed.suite.yaml:10:1",
      " ↓ mixed.suite.yaml:13:1",
      " × mixed.suite.yaml:16:1",
      " × mixed.suite.yaml:18:1",
      " ✓ unjudged.suite.yaml:1:1",
    ].sort(),
  );
  expect(all).toMatch(/FAIL {2}dut {2}link\.rssi .*limit ≥ 0 dBm\n.*\n ❯ mixed\.suite\.yaml:9:/);
  expect(all).toMatch(/INCONCLUSIVE {2}dut {2}link\.per/);
  expect(all).toMatch(/RIG ERROR .*goes up to 95 dB/);
  expect(all).toMatch(/FAIL {2}unjudged\.suite\.yaml.*\n.*no limit was judged/);

  expect((await vitest(cwd, ["mixed.suite.yaml:2"])).exitCode).toBe(0);
});

const LONG = {
  "vitest.config.js": `import { bsnbench } from "bsnbench/vitest";
    export default { plugins: [bsnbench({ rig: "lab.rig.yaml" })], test: { include: ["long.*"] } };`,
  "long.suite.yaml": "tests: [{ name: Long, steps: [power: on, record: 10 min] }]\n",
  "long.test.js": `import { runTest } from "bsnbench/vitest";
    import { test } from "vitest";
    test("long", { timeout: 8000 }, (context) =>
      runTest(context, { steps: [{ power: "on" }, { record: "10 min" }] }, { rig: "lab.rig.yaml", out: "out" }));`,
};

test.each([
  ["Ctrl-C", (pid: number) => process.kill(-pid, "SIGINT")],
  ["SIGTERM to vitest alone", (pid: number) => process.kill(pid, "SIGTERM")],
])("the bench ends safe after %s", async (_, stop) => {
  const { env, isOn } = await labBench();
  const child = vitest(project("plugin", LONG), ["long.suite.yaml"], env);
  await until(() => isOn() || child.exitCode !== null);
  expect(isOn()).toBe(true);
  stop(child.pid as number);
  expect((await child).exitCode).not.toBe(0);
  await expect.poll(isOn, { timeout: 30_000 }).toBe(false);
});

test("the bench ends safe when a test times out", async () => {
  const { env, isOn } = await labBench();
  const cwd = project("plugin", LONG);
  const { all } = await vitest(cwd, ["long.test.js"], env);
  expect(all).toContain("timed out");
  expect([isOn(), resultIn(join(cwd, "out")).verdict]).toEqual([false, "aborted"]);
});
