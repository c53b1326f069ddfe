import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { locate } from "../../core/shipped.ts";
import { sweepDrawings } from "../../reports/html/sweeps.ts";
import { sentenceFor } from "../../reports/words.ts";
import { analyzeRows, find, range } from "../../testing/logs.ts";
import { runVirtual } from "../../testing/virtual.ts";

const shippedRig = (name) => readFileSync(locate("rig", `virtual/${name}`), "utf8");

async function driftOf(way, faults, rig = `virtual/crystal-${way}`, set = {}) {
  const { result } = await runVirtual({ suite: `crystal/${way}`, rig, faults, set });
  return { ...result.measurements.find(({ name }) => name === "clock.drift"), run: result };
}

describe.each(["host", "counter"])("crystal/%s", (way) => {
  it.each([
    [8, "pass"],
    [-150, "fail"],
    [46_446, "fail"],
  ])("holds %d ppm: %s", async (ppm, verdict) => {
    const drift = await driftOf(way, [`dut=oscillator:${ppm}`]);
    expect(drift).toMatchObject({ verdict, unit: "ppm", relative_to: undefined });
    expect(drift.interval[0]).toBeLessThan(ppm);
    expect(drift.interval[1]).toBeGreaterThan(ppm);
  });

  it.each(["dead", "dies:0.4"])("does not pass a board with the fault %s", async (fault) => {
    const { run } = await driftOf(way, [`dut=${fault}`], undefined, { time: "20 s" });
    expect(run.verdict).not.toBe("pass");
  });

  it("follows a tuning fork over a temperature sweep, and plots it", async () => {
    const counted = way === "counter";
    const suite = `tests:
  - name: T
    sweep: { temperature: [5 degC, 25 degC, 37 degC] }
    steps: [record: { ${counted ? "for: 2 s, read: frequency" : "for: 5 min"} }]
    with: { clock: { ${counted ? "nominal: 32768 Hz" : ""} } }
    expect: { clock.drift: { within: 40 ppm } }`;
    const { result } = await runVirtual({ suite, rig: `virtual/crystal-${way}` });
    const [{ plot }] = sweepDrawings(result.measurements);
    expect(plot.x).toEqual({ name: "temperature", unit: "degC" });
    // 8 ppm, less 0.034 ppm times the square of the distance from 25 °C.
    const misses = plot.curves[0].marks.map(({ y }, index) => Math.abs(y - [-5.6, 8, 3.104][index]));
    expect(Math.max(...misses)).toBeLessThan(counted ? 0.1 : 1.5);
  });
});

describe("a counter", () => {
  it("stops at once on a board that is within its accuracy of the limit", async () => {
    const drift = await driftOf("counter", ["dut=oscillator:39.5"]);
    expect(drift).toMatchObject({ verdict: "inconclusive", note: expect.stringContaining("± 1 ppm") });
    expect(drift.after_s).toBeLessThan(3);
  });

  it("is corrected for a time base that is known to be fast", async () => {
    const rig = shippedRig("crystal-counter").replace("accuracy: 1 ppm", "offset: -20 ppm, accuracy: 1 ppm");
    const drift = await driftOf("counter", ["dut=oscillator:55", "rig=master-clock:20"], rig);
    expect(drift).toMatchObject({ verdict: "fail", value: expect.closeTo(55, 0.7) });
  });

  it("fails no board on a wrong nominal", async () => {
    const drift = await driftOf("counter", [], undefined, { nominal: "16 MHz", time: "3 s" });
    expect(drift).toMatchObject({ verdict: "inconclusive", note: expect.stringContaining("far from the nominal") });
  });

  it("whose set-up is refused is a rig error", async () => {
    const { run } = await driftOf("counter", [], shippedRig("crystal-counter").replace("TIME 0.1", "TIME 0"));
    expect(run.reason).toMatch(/refused "SENS:FREQ:GATE:TIME 0": -222/);
  });
});

describe("a master at +20 ppm, and a board at +55", () => {
  const rows = range(60).map((t) => ({ master: t * 1.00002, local: t * 1.000055 + 1e-7 * Math.sin(t * t) }));
  const judged = async (clock) =>
    find(await analyzeRows(rows, "clock.drift: { within: 40 ppm }", { clock }), "clock.drift");

  it("pass with nothing declared, and the figure is called relative", async () => {
    const drift = await judged({});
    expect(drift).toMatchObject({ verdict: "pass", value: expect.closeTo(35, 2) });
    expect(sentenceFor(drift)).toContain("relative to the master's clock");
  });

  it("fail with the offset, and are undecided with an accuracy that covers it", async () => {
    expect(await judged({ offset: 20 })).toMatchObject({ verdict: "fail", value: expect.closeTo(55, 2) });
    const [low, high] = (await judged({})).interval;
    const interval = [expect.closeTo(low - 20, 6), expect.closeTo(high + 20, 6)];
    expect(await judged({ accuracy: 20 })).toMatchObject({ verdict: "inconclusive", interval });
  });

  it.each([20, 3000])("fail in a run, when the rig declares a master at %d ppm", async (ppm) => {
    const rig = shippedRig("console").replace("profile: console", `profile: console, clock: { offset: ${ppm} ppm }`);
    const suite = "tests:\n  - { name: T, steps: [record: 40 s], expect: { clock.drift: { within: 40 ppm } } }";
    const { result } = await runVirtual({ suite, rig, faults: ["dut=oscillator:55", `rig=master-clock:${ppm}`] });
    expect(result.verdict).toBe("fail");
    expect(find(result, "clock.drift").value).toBeCloseTo(55, 0);
  });
});
