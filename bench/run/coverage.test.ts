import { readdirSync } from "node:fs";
import { expect, it } from "vitest";
import { builtIn } from "../app/built-in.ts";
import { prepareJob } from "../app/job.ts";
import { runVirtual, scratch } from "../testing/virtual.ts";
import { merge } from "./merge.ts";

const suiteWith = (top, fan = "optional: true,") => `${top}
tests:
  - { name: Level, id: R-1, steps: [record: 1 s], expect: { link.rssi: { min: -80 dBm } } }
  - { name: Clock, id: R-2, steps: [record: 3 s], expect: { clock.drift: { within: 1 ms/s } } }
  - { name: Far, id: R-2, ${fan} steps: [attenuation: 10 dB, record: 1 s], expect: { link.received: { min: 10 } } }
`;
const rigWith = (more = "") => `${more}
receivers: { base: { profile: console } }
boards: { dut: { id: 7 } }
virtual: { network: console }
`;
const COMPLETE = suiteWith("complete: true");
const WAIVER = "waive: { R-2: no attenuator here }";
const summary = ({ verdict, requirements }) => [verdict, ...requirements.map((one) => one.verdict)];

it.each([
  ["a suite that is not complete passes", suiteWith(""), "", [], ["pass", "pass", "not tested"]],
  ["a complete suite is inconclusive", COMPLETE, "", [], ["inconclusive", "pass", "not tested"]],
  ["a waiver lets it pass", COMPLETE, WAIVER, [], ["pass", "pass", "waived"]],
  ["a waiver stands in for optional", suiteWith("complete: true", ""), WAIVER, [], ["pass", "pass", "waived"]],
  ["another's waiver does not help", COMPLETE, "waive: { R-1: why not }", [], ["inconclusive", "pass", "not tested"]],
  ["a failure stands", COMPLETE, "", ["dut=oscillator"], ["fail", "pass", "fail"]],
  ["a waiver hides no failure", COMPLETE, WAIVER, ["dut=oscillator"], ["fail", "pass", "fail"]],
])("with one test of a requirement skipped, %s", async (_, suite, rig, faults, wanted) => {
  const { result } = await runVirtual({ suite, rig: rigWith(rig), faults });
  expect(summary(result)).toEqual(wanted);
});

it("says which requirement was not tested, and why", async () => {
  const { result } = await runVirtual({ suite: COMPLETE, rig: rigWith() });
  expect(result.reason).toBe("a pass needs every requirement tested or waived, and R-2 was not");
  expect(result.requirements[1]).toMatchObject({
    reason: expect.stringMatching(/"Far" needs .*attenuator/),
    skipped: ["Far"],
  });
});

it("runs a waived test if the rig can", async () => {
  const rig = rigWith(`${WAIVER}\ninstruments: { attenuator: { driver: minicircuits } }`);
  expect(summary((await runVirtual({ suite: COMPLETE, rig })).result)).toEqual(["pass", "pass", "pass"]);
});

it("marks a run of chosen tests as partial, and claims no requirement that it left out", async () => {
  const { result } = await runVirtual({ suite: COMPLETE, rig: "virtual/console", only: ["Level", "Clock"] });
  expect([result.run.partial, ...summary(result)]).toEqual([true, "pass", "pass", "not tested"]);
});

it.each([
  ["", ["inconclusive", "pass", "not tested"]],
  [WAIVER, ["pass", "pass", "waived"]],
])("holds merged shards to the same rule: %s", async (waiver, wanted) => {
  const folders = [scratch(), scratch()];
  for (const [at, folder] of folders.entries())
    await runVirtual({ suite: COMPLETE, rig: rigWith(waiver), shard: { index: at + 1, count: 2 } }, folder);
  expect(summary(merge(folders, builtIn).result)).toEqual(wanted);
});

it.each(Object.keys(builtIn.selftests))(
  "%s is qualified in full, or with waivers, on each virtual rig",
  async (network) => {
    const rigs = readdirSync("rigs/virtual").filter((file) => file.startsWith(network));
    expect(rigs).not.toEqual([]);
    for (const file of rigs) {
      const { plan } = await prepareJob({ suite: `${network}/qualification`, rig: `rigs/virtual/${file}` });
      expect([plan.suite.complete, plan.gaps.filter(({ verdict }) => verdict !== "waived")], file).toEqual([true, []]);
    }
  },
);
