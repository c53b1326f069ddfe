/** Recordings of real firmware and of a real counter, whose truth is known from elsewhere. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { expect, it } from "vitest";
import { bsnbench } from "../../bench/testing/cli.ts";
import { find } from "../../bench/testing/logs.ts";
import { serveScpi } from "../../bench/testing/scpi.ts";
import { sharedLines, sharedPath } from "../../bench/testing/shared.ts";
import { scratch } from "../../bench/testing/virtual.ts";

const OCXO = "clock_allan/ocxo/ocxo_frequency.txt.gz";
const MONITORED = `framing: lines
records:
  - { kind: tick, match: '^\\s*(?<time>\\d+\\.\\d+)\\s+us=(?<local>\\d+)', fields: { local: { scale: 1 us, bits: 32 } } }
`;

async function resultOf(args: string[], options = {}) {
  const { stdout, stderr } = await bsnbench([...args, "--json"], options);
  expect(stdout, String(stderr)).not.toBe("");
  return JSON.parse(String(stdout));
}

it.each([
  ["plus8-quiet", 8],
  ["plus8-busy", 8],
  ["plus150-quiet", 150],
  ["plus150-busy", 150],
])("the ticks of %s, from a sketch under simavr, hold %d ppm", async (name, ppm) => {
  const log = gunzipSync(readFileSync(sharedPath("cases/firmware/crystal-host", `${name}.mon.gz`)));
  const cwd = scratch({ "ticks.log": log, "p.yaml": MONITORED });
  const args = ["analyze", "ticks.log", "--profile", "p.yaml", "--expect", "clock.drift: { within: 40 ppm }"];
  const { interval, verdict } = find(await resultOf(args, { cwd }), "clock.drift");
  expect(interval?.[0]).toBeLessThan(ppm);
  expect(interval?.[1]).toBeGreaterThan(ppm);
  expect(Number(interval?.[1]) - Number(interval?.[0])).toBeLessThan(300);
  expect(verdict).not.toBe(ppm > 40 ? "pass" : "fail");
});

it("a 53230A's saved readings give their mean and Stable32's Allan deviation", async () => {
  const series = ["--series", "frequency", "--nominal", "10MHz", "--rate", "1Hz"];
  const result = await resultOf(["analyze", sharedPath("data", OCXO), ...series]);
  expect(find(result, "clock.drift").value).toBeCloseTo(0.0125564, 7);
  expect(Number(find(result, "clock.adev").value) * 1e11).toBeCloseTo(7.6106, 3);
});

it("the same readings give that mean through the scpi driver, with 9.91E37 among them", async () => {
  const readings = sharedLines(OCXO).filter((line) => !line.startsWith("#"));
  const port = await serveScpi(() => `${[...readings.splice(0, 2000), "+9.91000000000000E+037"].join(",")}`);
  const rig = `instruments: { counter: { driver: scpi, port: "${port}", timeout: 20 s, meters: { frequency: { query: READ? } } } }
boards: { dut: { id: 1 } }`;
  const record = "record: { for: 0.2 s, read: frequency, every: 1 h }";
  const suite = `tests: [{ name: T, steps: [${Array(10).fill(record)}], with: { clock: { nominal: 10 MHz } }, expect: { clock.drift: { within: 1 ppm } } }]`;
  const cwd = scratch({ "rig.yaml": rig, "suite.yaml": suite });
  const drift = find(await resultOf(["run", join(cwd, "suite.yaml"), "--rig", "rig.yaml"], { cwd }), "clock.drift");
  expect(drift).toMatchObject({ n: 19_982, verdict: "pass", caveat: "10 of 19992 readings were missing" });
  expect(drift.value).toBeCloseTo(0.0125564, 7);
});

it("the example counter rig runs crystal/counter and the example rail suite", async () => {
  let count = 0;
  const env = {
    COUNTER_PORT: await serveScpi(() => `+3.2768${262 + (count++ % 3)}0000000E+004`),
    VOLTMETER_PORT: await serveScpi(() => "+3.30120000E+00"),
  };
  const run = (suite: string) =>
    resultOf(["run", suite, "--rig", sharedPath("examples/counter.rig.yaml")], { cwd: scratch(), env });
  const drift = find(await run("crystal/counter"), "clock.drift");
  expect(drift).toMatchObject({ verdict: "pass", value: expect.closeTo(8.03, 1), accuracy: expect.closeTo(1, 1) });
  const rail = find(await run(sharedPath("examples/rail.suite.yaml")), "reading.rail.min");
  expect(rail).toMatchObject({ verdict: "pass", value: 3.3012, unit: "V", interval: [3.29615, 3.30625] });
});
