/** Broken benches, through whole runs and logs. */
import { describe, expect, it } from "vitest";
import { analyzeRows, range } from "../../../testing/logs.ts";
import { runScripted } from "../../../testing/scripted.ts";
import { runVirtual } from "../../../testing/virtual.ts";
import { UNVERIFIED } from "./attenuator.ts";

const verdicts = ({ boards }) => boards.map(({ verdict }) => verdict);

describe("a receiver that goes deaf after a board has passed", () => {
  const run = (boards, isHeard) =>
    runScripted({
      suite: "tests: [{ name: Link, each: true, steps: [record: 4 s], expect: { link.per: { max: 5 % } } }]",
      boards,
      heartbeat: true,
      print: (tick) =>
        `H\n${[1, 2, 3].map((node) => (isHeard(node, tick / 50) ? `P ${node} ${tick % 256}\n` : "")).join("")}`,
    });
  const THREE = "{ a: { id: 1 }, b: { id: 2 }, c: { id: 3 } }";

  it("fails none of the boards that fell silent together", async () => {
    const result = await run(THREE, (_, s) => s < 5);
    expect(verdicts(result)).toEqual(["pass", "inconclusive", "inconclusive"]);
    expect(result.measurements.findLast(({ name }) => name === "link.per").note).toContain("suspect the receiver");
  });

  it("fails no board that is never heard, once the others have gone silent", async () => {
    const result = await run("{ a: { id: 1 }, b: { id: 2 } }", (node, s) => s < 4.5 && node === 1);
    expect(verdicts(result)).toEqual(["pass", "inconclusive"]);
    expect(verdicts(await run("{ a: { id: 1 }, b: { id: 2 } }", (node) => node === 1))).toEqual(["pass", "fail"]);
  });

  it("is told from boards that die, by one that is still heard", async () => {
    expect(verdicts(await run(THREE, (node, s) => s < 5 || node === 1))).toEqual(["pass", "fail", "fail"]);
  });

  it.each([
    [", reference: true", "inconclusive"],
    ["", "fail"],
  ])("is told with two boards only if one is known to be good: %s", async (known, verdict) => {
    const result = await run(`{ a: { id: 1${known} }, b: { id: 2 } }`, (node, s) => s < 5 && node < 3);
    expect(verdicts(result)[1]).toBe(verdict);
  });
});

it.each([
  [[-61, -108, -70, -88], "inconclusive"],
  [[-61, -250, -130, -88], "fail"],
  [[-61, -108, -70, -30], "fail"],
])(
  "boards that drift by %j ppm against ± 40 are %s, as one error of the master explains or not",
  async (drifts, verdict) => {
    const rows = range(60).flatMap((master) =>
      drifts.map((ppm, node) => ({ node, master, local: master * (1 + ppm / 1e6) })),
    );
    const { boards } = await analyzeRows(rows, "clock.drift: { within: 40 ppm }");
    expect(boards[1].verdict).toBe(verdict);
  },
);

it("fails none of three boards whose counts are bad alike", async () => {
  const counted = (...received) =>
    analyzeRows(
      received.map((count, node) => ({ node, sent: 1000, received: count })),
      "link.per: { max: 1 % }",
    );
  expect(verdicts(await counted(0, 0, 0))).toEqual(["inconclusive", "inconclusive", "inconclusive"]);
  expect(verdicts(await counted(0, 500, 900))).toEqual(["fail", "fail", "fail"]);
});

it.each([
  ["[0 dB, 5 dB]", []],
  ["[20 dB, 25 dB]", [UNVERIFIED]],
  ["[25 dB, 0 dB]", []],
])("says so if a sweep over %s takes the attenuator on trust", async (levels, notes) => {
  const suite = `tests:\n  - { name: T, sweep: { attenuation: ${levels} }, steps: [record: 2 s], expect: { link.received: { min: 9 } } }`;
  expect((await runVirtual({ suite, rig: "virtual/console" })).result.tests[0].notes).toEqual(notes);
});

it.each([
  [[], "pass"],
  [["rig=stuck-attenuator"], "error"],
])("holds an attenuator to the level that a burst's summary gives: %j", async (faults, verdict) => {
  const suite = `tests:
  - { name: T, sweep: { attenuation: [0 dB, 30 dB] }, steps: [exchange: { packets: 100, channel: 15 }], expect: { link.per: { max: 9 % } } }`;
  expect((await runVirtual({ suite, rig: "virtual/radio/openthread", faults })).result.verdict).toBe(verdict);
});
