import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import type { Result } from "../../bench/run/result.ts";
import { bsnbench } from "../../bench/testing/cli.ts";
import { resultIn } from "../../bench/testing/served.ts";
import { scratch } from "../../bench/testing/virtual.ts";
import { served } from "./served.ts";

const SUITE = `
tests:
  - { name: Join, steps: [power: on, wait_for: join, record: 1 s], expect: { enumeration.duplicates: { max: 0 } } }
  - { name: Clock, steps: [record: 3 s], expect: { clock.drift: { within: 1000 ppm } } }
  - { name: Near, steps: [attenuation: 10 dB, record: 2 s], expect: { link.rssi: { min: -80 dBm, confidence: none } } }
  - { name: Still attenuated, steps: [record: 2 s], expect: { link.rssi: { max: -52 dBm, confidence: none } } }
  - name: Sweep
    sweep: { attenuation: [0 dB, 20 dB] }
    steps: [record: 2 s]
    expect: { link.rssi: { min: -80 dBm, confidence: none } }
`;

const judged = ({ measurements }: Result) => measurements.filter(({ verdict }) => verdict !== "info");
const outline = (result: Result): unknown => [
  [result.verdict, result.virtual, result.run?.partial, result.run?.suite, result.boards],
  result.tests.map(({ name, verdict, boards }) => [name, verdict, boards]),
  judged(result).map(({ test, board, name, point, limit, verdict }) => [test, board, name, point, limit, verdict]),
];

test("four shards, side by side on their own ptys and merged, equal one whole run", async () => {
  const cwd = scratch({ "a.suite.yaml": SUITE });
  const shards = ["1", "2", "3", "4"];
  const names = ["whole", ...shards];
  const rigs = await Promise.all(names.map(() => served("virtual/console", "--fault", "dut=oscillator:5000ppm")));
  const runs = await Promise.all(
    names.map((name, index) => {
      const share = name === "whole" ? [] : ["--shard", `${name}/4`];
      return bsnbench(["run", "a.suite.yaml", "--rig", rigs[index] as string, "--out", name, ...share], { cwd });
    }),
  );
  expect(
    runs.map(({ exitCode }) => exitCode),
    runs.map(({ stdout }) => stdout).join("\n"),
  ).toEqual([1, 0, 1, 0, 0]);

  expect((await bsnbench(["merge", ...shards, "--out", "merged"], { cwd })).exitCode).toBe(1);
  const [whole, merged] = [resultIn(join(cwd, "whole")), resultIn(join(cwd, "merged"))];
  expect(outline(merged)).toEqual(outline(whole));
  for (const [index, { name, value }] of judged(merged).entries()) {
    const differs = Math.abs(Number(value) - Number(judged(whole)[index]?.value));
    expect(differs, name).toBeLessThanOrEqual(name === "clock.drift" ? 50 : 3);
  }
  const cases = (name: string): unknown =>
    readFileSync(join(cwd, name, "junit.xml"), "utf8").match(/<testcase .*?>|<failure/g);
  expect(cases("merged")).toEqual(cases("whole"));
  expect(readFileSync(join(cwd, "merged", "report.html"), "utf8")).toContain("Still attenuated");

  // The three that remain all passed.
  const short = await bsnbench(["merge", "1", "3", "4"], { cwd });
  expect([short.exitCode, short.stdout]).toEqual([3, expect.stringContaining("shard 2/4 is missing")]);
  expect((await bsnbench(["merge", "1", "1", "3", "4"], { cwd })).exitCode).toBe(2);
});
