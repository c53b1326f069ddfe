/** The contract's example files, unchanged, run by the built program over ptys and TCP in real time. */
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { beforeEach, describe, it } from "vitest";
import { bsnbench } from "../../bench/testing/cli.ts";
import { serveRig } from "../../bench/testing/served.ts";
import { requireShared, sharedPath } from "../../bench/testing/shared.ts";
import { named } from "../../bench/testing/virtual.ts";

const VARIABLES = {
  relays: "RELAY_PORT",
  attenuator: "ATTENUATOR_PORT",
  turntable: "TURNTABLE_PORT",
  base: "RECEIVER_PORT",
};

beforeEach((context) => requireShared("examples", context));

describe.concurrent("the example inspection, with counters wrapping, boot garbage and split lines", () => {
  it.for([
    ["a good board", [], []],
    ["a 46,446 ppm oscillator with perfect adjusted time", ["oscillator:46446", "perfect-time"], ["clock.drift"]],
    ["firmware that never resynchronises", ["no-resync"], ["sync.drift"]],
    ["a 1.5 s join", ["slow-join:1.5"], ["enumeration.time"]],
    ["10 % loss", ["lossy:10"], ["link.per"]],
    ["a board that dies halfway", ["dies:8"], ["link.per"]],
    ["a wrong class", ["wrong-class"], ["classifier.accuracy"]],
  ])("judges %s", async ([, faults, failing], { expect, onTestFinished }) => {
    const folder = mkdtempSync(join(tmpdir(), "bsnbench-"));
    const served = await serveRig("virtual/console", folder, {
      seed: 2,
      faults: faults.map((fault) => `dut=${fault}`),
    });
    onTestFinished(() => {
      served.close();
      rmSync(folder, { recursive: true });
    });
    const env = Object.fromEntries(
      Object.entries(VARIABLES).map(([name, variable]) => [variable, served.ports.get(name).address]),
    );
    const files = [sharedPath("examples/inspection.suite.yaml"), "--rig", sharedPath("examples/bench.rig.yaml")];
    const live = await bsnbench(["run", ...files, "--out", "out", "--json"], { cwd: folder, env });
    expect(live.exitCode, live.stderr).toBe(failing.length === 0 ? 0 : 1);
    expect(named(JSON.parse(live.stdout), "fail")).toEqual(failing.map((name) => `dut ${name}`));
    expect((await bsnbench(["replay", "out", "--json"], { cwd: folder })).stdout).toBe(live.stdout);
  });
});
