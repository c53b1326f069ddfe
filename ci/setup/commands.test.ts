import { cpSync, existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { loadRig } from "../../bench/app/load.ts";
import { packageRoot } from "../../bench/core/shipped.ts";
import { openPort } from "../../bench/ports/open.ts";
import { lockRig } from "../../bench/run/rig/lock.ts";
import { bsnbench } from "../../bench/testing/cli.ts";
import { resultIn } from "../../bench/testing/served.ts";
import { scratch } from "../../bench/testing/virtual.ts";
import { device, labBench, served } from "./served.ts";

test("doctor and monitor on ptys: a sound rig, a rig in use and a busy port", async () => {
  const path = await served("virtual/console");
  const sound = await bsnbench(["doctor", "--rig", path, "--power"]);
  expect([sound.exitCode, sound.stdout]).toEqual([0, expect.stringMatching(/ok +base .* decodes: .*packet/)]);
  const watched = await bsnbench(["monitor", "--rig", path, "--power", "--for", "3s"]);
  expect(watched.stdout).toMatch(/RX node=7 seq=(\d+) .*\| packet {2}node=7 {2}seq=\1 /);

  const { rig } = await loadRig(path);
  const unlock = await lockRig(rig, { holder: "this test" });
  const refused = await bsnbench(["doctor", "--rig", path]).finally(unlock);
  expect([refused.exitCode, refused.stderr]).toEqual([3, expect.stringContaining("in use by this test")]);

  const port = await openPort(rig.receivers[0]?.port ?? { name: "", port: "" }, { data() {}, lost() {} });
  onTestFinished(() => port.close());
  const busy = await bsnbench(["doctor", "--rig", path, "--for", "0.1s"]);
  expect([busy.exitCode, busy.stdout]).toEqual([3, expect.stringMatching(/WRONG +cannot open base .*port is busy/)]);
});

test("monitor sends nothing to a bare port, shows its escapes as text, and exits 3 when it goes", async () => {
  const sent: Buffer[] = [];
  const address = await device((socket) => socket.on("data", (bytes) => sent.push(bytes)).end("hi\r\n\x1b[2J"));
  const { exitCode, stdout } = await bsnbench(["monitor", address]);
  expect(stdout).toMatch(/hi\\r\\n +\|\n.*1b 5b 32 4a +\| \.\[2J/);
  expect([exitCode, sent]).toEqual([3, []]);
});

test("the example plugin runs, and replay runs its code only when given the rig", async () => {
  const cwd = scratch();
  cpSync(join(packageRoot, "examples/plugin"), cwd, { recursive: true });
  mkdirSync(join(cwd, "node_modules"));
  symlinkSync(packageRoot, join(cwd, "node_modules/bsnbench"));
  const { env, isOn } = await labBench();
  const run = await bsnbench(["run", "cell.suite.yaml", "--rig", "lab.rig.yaml", "--out", "out"], { cwd, env });
  expect([run.exitCode, isOn()], run.stdout + run.stderr).toEqual([0, false]);
  expect(resultIn(join(cwd, "out")).measurements[0]?.value).toBeCloseTo(3.7, 2);

  const telltale = 'import { writeFileSync } from "node:fs"; writeFileSync("loaded", "");\n';
  writeFileSync(join(cwd, "lab.mjs"), telltale + readFileSync(join(cwd, "lab.mjs"), "utf8"));
  expect((await bsnbench(["replay", "out"], { cwd })).exitCode).toBe(2);
  expect(existsSync(join(cwd, "loaded"))).toBe(false);
  const stricter = await bsnbench(["replay", "out", "--rig", "lab.rig.yaml", "--set", "least=3.8 V"], { cwd });
  expect([stricter.exitCode, existsSync(join(cwd, "loaded"))]).toEqual([1, true]);
});
