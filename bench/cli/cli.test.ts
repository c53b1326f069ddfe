import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { shippedNames } from "../core/shipped.ts";
import { bsnbench } from "../testing/cli.ts";
import { csv, range } from "../testing/logs.ts";
import { entriesIn, serveRig, until } from "../testing/served.ts";
import { scratch } from "../testing/virtual.ts";

const SUITE = "tests:\n  - { name: T, steps: [record: 4 s], expect: { link.per: { max: 5 % } } }\n";
const RUN = ["run", "suite.yaml", "--rig", "virtual/console"];
const contentsOf = (folder) => readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), "latin1")]);

describe("the program", () => {
  it("prints only the result with --json, writes the reports, and never overwrites or changes them", async () => {
    const cwd = scratch({ "suite.yaml": SUITE });
    const run = await bsnbench([...RUN, "--out", "out", "--json", "--serial", "dut=00417"], { cwd });
    expect(run.exitCode).toBe(0);
    expect(JSON.parse(run.stdout)).toMatchObject({
      format: 1,
      verdict: "pass",
      virtual: true,
      boards: [{ serial: "00417" }],
    });
    const written = contentsOf(join(cwd, "out"));
    expect(written.map(([name]) => name)).toEqual([
      "journal.jsonl",
      "junit.xml",
      "report.html",
      "result.json",
      "summary.md",
    ]);
    expect((await bsnbench([...RUN, "--out", "out"], { cwd })).exitCode).toBe(2);
    expect((await bsnbench(["replay", "out", "--json"], { cwd })).stdout).toBe(run.stdout);
    expect(contentsOf(join(cwd, "out"))).toEqual(written);
  });

  it("warns when two boards are given one serial number", async () => {
    const serials = ["wrist=00417", "chest=00417", "thigh=00418"].flatMap((one) => ["--serial", one]);
    const cwd = scratch({ "suite.yaml": SUITE });
    const { stdout } = await bsnbench(["run", "suite.yaml", "--rig", "virtual/ipanema", ...serials], { cwd });
    expect(stdout.match(/.*same serial number.*/g)).toEqual([expect.stringContaining("wrist and chest have")]);
  });

  it.each([
    [[], 0],
    [["--expect", "link.per: {max: 5 %}"], 0],
    [["--expect", "link.per: {max: 2.2 %}"], 4],
    [["--expect", "link.per: {max: 1 %}"], 1],
    [["--expect", "link.per: {max: 1}"], 2],
  ])("analyzes 2 % loss with %j, and exits %i", async (args, code) => {
    const cwd = scratch({
      "log.csv": csv(
        range(1000)
          .filter((seq) => seq % 50 !== 25)
          .map((seq) => ({ seq })),
      ),
    });
    expect((await bsnbench(["analyze", "log.csv", ...args], { cwd })).exitCode).toBe(code);
  });

  it("exits 2 on a mistake, with its place and no stack trace, and opens no port", async () => {
    const rig = "receivers: { base: { port: ./absent, profile: console } }\nboards: { dut: { id: 7 } }\n";
    const cwd = scratch({ "suite.yaml": SUITE, "bad.yaml": SUITE.replace("link.per", "link.pre"), "rig.yaml": rig });
    const bad = await bsnbench(["run", "bad.yaml", "--rig", "rig.yaml", "--out", "out"], { cwd });
    expect([bad.exitCode, bad.stderr]).toEqual([
      2,
      'bad.yaml:2:48  unknown measurement "link.pre". Did you mean "link.per"?',
    ]);
    expect(existsSync(join(cwd, "out"))).toBe(false);
    expect((await bsnbench(["run", "suite.yaml", "--rig", "rig.yaml"], { cwd })).exitCode).toBe(3);
  });

  it("validates every shipped file", async () => {
    const paths = Object.entries({ suite: "suites", rig: "rigs", profile: "fixtures/profiles" }).flatMap(
      ([kind, folder]) => shippedNames(kind).map((name) => `${folder}/${name}.${kind}.yaml`),
    );
    const { exitCode, stdout, stderr } = await bsnbench(["validate", ...paths]);
    expect(exitCode, stderr).toBe(0);
    expect(stdout.match(/^ok /gm)).toHaveLength(paths.length);
  });

  it.runIf(process.platform === "linux")(
    "drives real ptys and sockets, and leaves the board off when it is stopped",
    async ({ onTestFinished }) => {
      const cwd = scratch({ "suite.yaml": SUITE.replace("4 s", "10 min") });
      const served = await serveRig("virtual/console", cwd);
      onTestFinished(served.close);
      const [board] = served.simulation.world.boards;
      const run = bsnbench(["run", "suite.yaml", "--rig", served.rigPath, "--out", "out"], { cwd });
      await until(() => run.exitCode !== null || (entriesIn(join(cwd, "out"), "start") > 0 && board.powered));
      process.kill(run.pid, "SIGTERM");
      expect((await run).exitCode).toBe(143);
      await until(() => !board.powered);
    },
  );
});
