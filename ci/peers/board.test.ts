/** The contract's examples, unchanged, against board.py: a bench that shares no code with the virtual rig. */
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { execa } from "execa";
import { afterAll, beforeEach, describe, it } from "vitest";
import { bsnbench, PROGRAM } from "../../bench/testing/cli.ts";
import { requireShared, sharedPath } from "../../bench/testing/shared.ts";

const STAND_IN = fileURLToPath(new URL("board.py", import.meta.url));
const folder = mkdtempSync(join(tmpdir(), "bsnbench-board-"));
afterAll(() => rmSync(folder, { recursive: true }));
beforeEach((context) => requireShared("examples", context));

async function inspect(options) {
  const out = join(mkdtempSync(join(folder, "run-")), "out");
  const [suite, rig] = ["inspection.suite.yaml", "bench.rig.yaml"].map((name) => sharedPath(`examples/${name}`));
  const command = [process.execPath, PROGRAM, "run", suite, "--rig", rig, "--out", out];
  const { stdout } = await execa("python3", [STAND_IN, JSON.stringify(options), ...command]);
  const result = JSON.parse(readFileSync(join(out, "result.json"), "utf8"));
  return {
    out,
    result,
    state: JSON.parse(stdout),
    junit: readFileSync(join(out, "junit.xml"), "utf8"),
    named: (name) => result.measurements.find((one) => one.name === name && one.limit),
  };
}

const SAFE = { powered: false, attenuation_db: 90, stopped: true };

// The host times joins and silences, which a busy machine can stretch. So only what the board stamps itself must pass.
describe("the examples on an independent bench", () => {
  it.concurrent("passes a good board through wraps, garbage and a stall, and replays it", async ({ expect }) => {
    const { out, result, state, named } = await inspect({ wrap: true, garbage: true, stall: [6, 8] });
    for (const name of ["clock.drift", "sync.drift", "classifier.accuracy"])
      expect(named(name).verdict, name).toBe("pass");
    expect(named("link.per").verdict).not.toBe("fail");
    expect(named("clock.drift").value).toBeCloseTo(12, 0);
    expect(state).toMatchObject(SAFE);
    const replayed = await bsnbench(["replay", out, "--json"]);
    expect(JSON.parse(replayed.stdout).measurements).toEqual(result.measurements);
    expect(replayed.exitCode).toBe(state.exit);
  });

  // Faults that leave each other's measurements alone share a board, to keep the processes few.
  it.concurrent.for([
    [{ ppm: 46446, adjusted: "perfect", loss_every: 10 }, ["clock.drift", "link.per"], ["classifier.accuracy"]],
    [{ adjusted: "never", posture: 1 }, ["sync.drift", "classifier.accuracy"], ["clock.drift"]],
    [{ join_s: 4, dies_s: 8 }, ["enumeration.time", "link.per"], []],
  ])("fails %j", async ([options, failing, passing], { expect }) => {
    const { state, junit, named } = await inspect(options);
    expect(state).toEqual({ exit: 1, ...SAFE });
    for (const name of failing) expect(named(name).verdict, name).toBe("fail");
    for (const name of passing) expect(named(name).verdict, name).toBe("pass");
    expect(junit).toContain("<failure");
  });

  it.concurrent.for([
    [{ unplug_s: 1 }, /base/, SAFE],
    [{ garbled_s: 0 }, /none of them decode/, SAFE],
    [{ attenuator: "stuck" }, /attenuator/, { powered: false, stopped: true }],
  ])("blames the rig for %j", async ([options, reason, safe], { expect }) => {
    const { state, result, junit } = await inspect(options);
    expect(state).toMatchObject({ exit: 3, ...safe });
    expect(result.reason).toMatch(reason);
    expect(result.boards[0].verdict).toBe("error");
    expect(junit).toContain("<error");
  });
});
