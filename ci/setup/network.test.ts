/** examples/network, through each command of the built program that a lab would give it to. */
import { cpSync, existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { packageRoot } from "../../bench/core/shipped.ts";
import { bsnbench } from "../../bench/testing/cli.ts";
import { named, scratch } from "../../bench/testing/virtual.ts";

const PLUGIN = ["--plugin", "plugin.mjs"];
const RIG = ["--rig", "patch.rig.yaml"];

/** A copy of the example in a project of its own, with one piece of one file changed. */
function lab(file = "plugin.mjs", right = "", wrong = "") {
  const cwd = scratch();
  cpSync(join(packageRoot, "examples/network"), cwd, { recursive: true });
  mkdirSync(join(cwd, "node_modules"));
  symlinkSync(packageRoot, join(cwd, "node_modules/bsnbench"));
  writeFileSync(join(cwd, file), readFileSync(join(cwd, file), "utf8").replace(right, wrong));
  return { cwd, run: (...args: string[]) => bsnbench(args, { cwd }) };
}

test("its selftest, and no other, runs and passes", async () => {
  const { exitCode, stdout } = await lab().run("selftest", ...PLUGIN, "--runs", "2", "--json");
  const { faults, good } = JSON.parse(stdout);
  expect(faults.map(({ fault, caught }) => [fault, caught])).toEqual(
    ["reads-high", "loose-sensor", "lossy", "wet-board", "stuck-counter"].map((fault) => [fault, 2]),
  );
  expect([exitCode, good.passed]).toEqual([0, 2]);
});

test.each([
  ["check.mjs", "flags !== 0", "flags > 1", /FAIL +PAT-2 +loose-sensor +caught in 0/],
  ["check.mjs", 'name: "patch.error"', 'name: "patch.eror"', /unknown measurement "patch.eror"/],
  ["firmware.mjs", "random.chance", "random.luck", /a plugin threw: .*luck is not a function \(.*firmware.mjs:\d+/],
  ["firmware.mjs", ", AIRTIME_S);", ");", /an airtime is in seconds, and got undefined \(.*firmware.mjs:\d+/],
  ["firmware.mjs", 'write("ALIVE\\r\\n")', "write([13, 10])", /text or a Uint8Array \(.*firmware.mjs:\d+/],
])("its selftest fails with a mistake in %s: %s", async (file, right, wrong, message) => {
  const { exitCode, stdout, stderr } = await lab(file, right, wrong).run("selftest", ...PLUGIN, "--runs", "1");
  expect(exitCode).toBe(1);
  expect(`${stdout}${stderr}`).toMatch(message);
  expect(stderr).not.toMatch(/^ +at /m);
});

test("a check that throws only on a faulty board has caught nothing", async () => {
  const { cwd, run } = lab("check.mjs", "if (!isKind", 'if (record.skin > 37.4) throw new Error("hot");\nif (!isKind');
  writeFileSync(
    join(cwd, "selftest.yaml"),
    "suite: ./patch.suite.yaml\nrig: ./patch.rig.yaml\nfaults: [{ fault: reads-high, board: left }]\n",
  );
  const { exitCode, stdout, stderr } = await run("selftest", ...PLUGIN, "--runs", "1");
  expect(exitCode).toBe(1);
  expect(stdout).toMatch(/FAIL +inspection +reads-high +caught in 0 of 1[\s\S]*good boards passed 1/);
  expect(stderr).toMatch(/reads-high: .*record\(\) threw: hot/);
});

test.each([
  ["selftest.yaml", "PAT-1", "PAT-11", 2, /selftest\.yaml:5:5 +unknown test, ID or tag "PAT-11"/],
  ["firmware.mjs", '"reads-high": {', "lossy: {", 2, /every network has the fault "lossy"/],
  ["plugin.mjs", "twins: { cradle: cradleTwin },", "", 2, /"cradle" has no virtual instrument.*"twins"/],
  ["check.mjs", "start() {", "start() {{", 2, /did not load: .*To see the file and the line, run: node /],
  ["plugin.mjs", "export default", "await new Promise(() => {});\nexport default", 3, /leave a promise open/],
  [
    "plugin.mjs",
    "export default",
    'Promise.reject(new Error("no calibration"));\nawait new Promise((done) => setTimeout(done, 50));\nexport default',
    3,
    /a plugin threw: no calibration \(.*plugin.mjs:\d+/,
  ],
])("a mistake in %s is named, and is no failed board: %s to %s", async (file, right, wrong, code, message) => {
  const { exitCode, stderr } = await lab(file, right, wrong).run("selftest", ...PLUGIN, "--runs", "1");
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/^ +at /m);
  expect(exitCode).toBe(code);
});

test("list, validate and analyze know its names from --plugin", async () => {
  const { cwd, run } = lab();
  expect((await run("list", "faults", ...PLUGIN)).stdout).toMatch(/wet-board +any network[\s\S]*reads-high +patch/);
  const files = ["patch.suite.yaml", "patch.profile.yaml", "patch.rig.yaml"];
  expect((await run("validate", ...files)).exitCode).toBe(2);
  expect((await run("validate", ...files, ...PLUGIN)).exitCode).toBe(0);
  const lines = Array.from({ length: 2000 }, (_, index) => `SKIN 1 3700 ${Number(index % 50 === 0)}\n`);
  writeFileSync(join(cwd, "a.log"), lines.join(""));
  const limit = ["--expect", "patch.flagged: {max: 1 %}", "--json"];
  const { stdout } = await run("analyze", "a.log", "--profile", "patch.profile.yaml", ...limit, ...PLUGIN);
  expect(JSON.parse(stdout).measurements).toMatchObject([{ name: "patch.flagged", value: 2, verdict: "fail" }]);
});

test("it runs with its plot, and replays to the same result", async () => {
  const { cwd, run } = lab();
  const live = await run("run", "patch.suite.yaml", ...RIG, "--fault", "left=reads-high", "--out", "out", "--json");
  expect(named(JSON.parse(live.stdout), "fail")).toEqual(["left patch.error"]);
  expect(readFileSync(join(cwd, "out/report.html"), "utf8")).toMatch(/Skin temperature/);
  expect((await run("replay", "out", ...RIG, "--json")).stdout).toBe(live.stdout);
});

test("doctor, monitor and safe work on it in memory, and doctor on the ptys of sim", async () => {
  const { cwd, run } = lab();
  expect((await run("monitor", ...RIG, "--power", "--for", "1s")).stdout).toMatch(/SKIN 1 3\d{3} 0/);
  expect((await run("safe", ...RIG)).exitCode).toBe(0);
  const sim = run("sim", "patch.rig.yaml");
  onTestFinished(async () => void (sim.kill() && (await sim)));
  await vi.waitUntil(() => existsSync(join(cwd, "sim.rig.yaml")), { timeout: 60_000 });
  for (const rig of ["patch.rig.yaml", "sim.rig.yaml"]) {
    const { exitCode, stdout } = await run("doctor", "--rig", rig, "--power", "--for", "2s");
    expect(stdout).toContain("CRADLE virtual");
    expect(exitCode, stdout).toBe(0);
  }
});
