/** However a real process ends, the instruments end safe and the reports tell the truth. */
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { execa } from "execa";
import { describe, expect, it, onTestFinished } from "vitest";
import { bsnbench, PROGRAM } from "../../bench/testing/cli.ts";
import { entriesIn, resultIn, serveRig, until } from "../../bench/testing/served.ts";
import { scratch } from "../../bench/testing/virtual.ts";

const SUITE = `
parameters: { turn: 300 deg, soak: 1 s }
startup: 0.5 s
tests:
  - { name: First, steps: [record: 1 s], expect: { link.received: { min: 1 } } }
  - { name: Second, steps: [angle: $turn, record: $soak], expect: { link.received: { min: 1 } } }
  - { name: Third, steps: [record: 1 s], expect: { link.received: { min: 1 } } }
`;

async function bench() {
  const cwd = scratch({ "suite.yaml": SUITE });
  const deaf = new Set();
  const served = await serveRig("virtual/console", cwd, {}, (simulation) => ({
    ...simulation,
    devices: new Map(
      [...simulation.devices].map(([name, { device, transport }]) => {
        const hanging = (send) => {
          const receive = device(send);
          return (bytes) => deaf.has(name) || receive(bytes);
        };
        return [name, { transport, device: hanging }];
      }),
    ),
  }));
  onTestFinished(served.close);
  const { boards, table, air } = served.simulation.world;
  const [board] = boards;
  const openDb = air.propagation.fixedDb(board, undefined) - 95;
  const state = () => ({
    on: board.powered,
    moving: table.isMoving(),
    db: Math.round(air.propagation.fixedDb(board, undefined) - openDb) + 0,
  });
  const args = (...more) => ["run", "suite.yaml", "--rig", served.rigPath, ...more];
  return { cwd, served, deaf, state, args, out: join(cwd, "out"), moving: () => until(() => table.isMoving()) };
}

const SAFE = { on: false, moving: false, db: 95 };

async function expectSafe(state, expected = SAFE) {
  // The relay board answers nothing, so the process may be gone before its last command has been read.
  await expect.poll(state, { timeout: 5000 }).toEqual(expected);
}

function expectInterrupted(out, verdict) {
  expect(resultIn(out).tests.map((test) => test.verdict)).toEqual(["pass", verdict, "not run"]);
  const junit = readFileSync(join(out, "junit.xml"), "utf8");
  expect(junit).toMatch(new RegExp(`name="Second">\\s*<error message="[^"]*" type="${verdict}"`));
  expect(junit).toMatch(/name="Third">\s*<error [^>]*type="not run"/);
}

describe("a run that is cut short", () => {
  it.each([
    ["SIGINT", 130],
    ["SIGTERM", 143],
    ["SIGHUP", 129],
  ])("by %s exits %i", async (signal, code) => {
    const { cwd, args, out, state, moving } = await bench();
    const run = bsnbench(args("--out", out), { cwd });
    await moving();
    expect(state()).toEqual({ on: true, moving: true, db: 0 });
    process.kill(run.pid, signal);
    expect((await run).exitCode).toBe(code);
    await expectSafe(state);
    expectInterrupted(out, "aborted");
  });

  it.each(["base", "attenuator"])("by losing the port of %s is a rig error", async (name) => {
    const { cwd, args, out, state, moving, served } = await bench();
    const run = bsnbench(args("--out", out), { cwd });
    await moving();
    served.ports.get(name).close();
    expect((await run).exitCode).toBe(3);
    expect(resultIn(out).reason).toMatch(new RegExp(`^${name} .* was lost`));
    await expectSafe(state, name === "attenuator" ? { ...SAFE, db: 0 } : SAFE);
    expectInterrupted(out, "error");
  });

  it("while one instrument hangs makes the others safe, and names it", async () => {
    const { cwd, args, out, state, moving, deaf } = await bench();
    const run = bsnbench(args("--out", out), { cwd });
    await moving();
    deaf.add("attenuator");
    process.kill(run.pid, "SIGTERM");
    expect((await run).exitCode).toBe(143);
    await expectSafe(state, { ...SAFE, db: 0 });
    expect(resultIn(out).unsafe).toContain("attenuator (tcp://");
  });

  it("by an error that nothing caught is a rig error", async () => {
    const { cwd, args, out, state, moving } = await bench();
    writeFileSync(join(cwd, "bug.cjs"), 'process.on("SIGUSR2", () => { throw new Error("a bug"); });');
    const run = bsnbench(args("--out", out), { cwd, env: { NODE_OPTIONS: "--require ./bug.cjs" } });
    await moving();
    process.kill(run.pid, "SIGUSR2");
    expect((await run).exitCode).toBe(3);
    expect(resultIn(out).reason).toContain("internal error: Error: a bug");
    await expectSafe(state);
    expectInterrupted(out, "error");
  });

  it("by a journal that can grow no more is a rig error", async () => {
    const { cwd, args, out, state } = await bench();
    // A limit on file size fails a write as a full disk does, and needs no privilege.
    const limited = ["-c", 'trap "" XFSZ; ulimit -f 100; exec "$@"', "bash", process.execPath, PROGRAM];
    const run = await execa("bash", [...limited, ...args("--out", out, "--set", "turn=0deg", "--set", "soak=10min")], {
      cwd,
      reject: false,
    });
    expect(run.exitCode).toBe(3);
    expect(resultIn(out).reason).toContain("cannot write the journal");
    await expectSafe(state);
    expectInterrupted(out, "error");
    expect((await bsnbench(["replay", out])).stdout).toContain("the journal stops short");
  });

  it("by SIGKILL keeps its finished tests, is made safe by `safe`, and resumes", async () => {
    const { cwd, args, out, state, moving, served } = await bench();
    const run = bsnbench(args("--out", out, "--set", "turn=90deg"), { cwd });
    await moving();
    process.kill(run.pid, "SIGKILL");
    await run;
    expect(state().on).toBe(true);
    const replayed = await bsnbench(["replay", out, "--json"]);
    expect(replayed.exitCode).toBe(137);
    expect(JSON.parse(replayed.stdout).tests.map(({ verdict }) => verdict)).toEqual(["pass", "aborted", "not run"]);

    expect((await bsnbench(["safe", "--rig", served.rigPath])).exitCode).toBe(0);
    await expectSafe(state);
    expect((await bsnbench(["run", "--resume", out], { cwd })).exitCode).toBe(0);
    expect(resultIn(out).tests.map(({ verdict }) => verdict)).toEqual(["pass", "pass", "pass"]);
    expect(readFileSync(join(out, "journal.2.jsonl"), "utf8")).not.toContain('"name":"First"');
  });
});

describe("a rig that is in use", () => {
  it("turns a second run away untouched, naming the holder, and lets one that waits in", async () => {
    const { cwd, args, out, state } = await bench();
    const first = bsnbench(args("--out", out, "--set", "turn=0deg", "--set", "soak=10min"), { cwd });
    await until(() => entriesIn(out, "start") === 2);
    const second = await bsnbench(args("--out", "second"), { cwd });
    expect([second.exitCode, existsSync(join(cwd, "second")), state().on]).toEqual([3, false, true]);
    expect(second.stderr).toContain(`process ${first.pid}`);

    const queued = bsnbench(args("--out", "third", "--wait", "2min", "--only", "First"), { cwd });
    let said = "";
    queued.stdout.on("data", (text) => {
      said += text;
    });
    await until(() => said.includes("Waiting"));
    process.kill(first.pid, "SIGKILL");
    expect((await queued).exitCode).toBe(0);
  });
});
