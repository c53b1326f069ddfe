import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { packageRoot } from "../../core/shipped.ts";
import { percentEstimate, proportionInterval } from "../../index.ts";
import type { Result } from "../../run/result.ts";
import { runVirtual, scratch } from "../../testing/virtual.ts";

const RIG = `
plugins: [./lab.mjs]
receivers: { base: { profile: console } }
boards: { dut: { id: 7 } }
virtual: { network: console }
`;
const SUITE = "name: S\ntests: [{ name: T, steps: [{ record: 1 s }], expect: { lab.bad: { max: 1 % } } }]\n";

async function runWith(code: string, rig = RIG, faults: string[] = []): Promise<Result> {
  const library = JSON.stringify(join(packageRoot, "bench/index.ts"));
  const imports = `import { percentEstimate, proportionInterval } from ${library};`;
  const folder = scratch({ "lab.mjs": `${imports}\n${code}`, "a.yaml": rig });
  return (await runVirtual({ suite: SUITE, rig: join(folder, "a.yaml"), faults })).result;
}

const family = (check: string): string =>
  `{ name: "lab", kinds: ["packet"], measurements: { "lab.bad": { unit: "%" } }, start: () => (${check}) }`;
const withCheck = (check: string): string => `export default { checks: [${family(check)}] };`;
const giving = (estimate: string): string => withCheck(`{ record() {}, measure: () => [${estimate}] }`);
const FRACTION = "proportionInterval(200, 10000, rule)";

describe("a board with 2 % of bad readings, against a limit of 1 %", () => {
  it.each([
    'percentEstimate("lab.bad", 200, 10000)',
    `{ name: "lab.bad", value: 2, interval: (rule) => ${FRACTION}.map((end) => 100 * end) }`,
  ])("fails with %s", async (estimate) => {
    const { verdict, measurements } = await runWith(giving(estimate));
    expect([verdict, measurements[0].value]).toEqual(["fail", 2]);
    // From scipy.stats.beta.ppf.
    expect(measurements[0].interval.map((end) => end.toFixed(3))).toEqual(["1.775", "2.246"]);
  });

  it.each([
    [`value: 0.02, interval: (rule) => ${FRACTION}`, "interval"],
    [`value: 2, interval: (rule) => [...${FRACTION}]`, "interval"],
    [`value: 0.02, interval: (rule) => ${FRACTION}.map((end) => 100 * end)`, "value"],
  ])("is not judged on %s", async (parts, which) => {
    const { verdict, reason } = await runWith(giving(`{ name: "lab.bad", ${parts} }`));
    expect(verdict).toBe("error");
    expect(reason).toContain(`"lab.bad" is in %, but its ${which} is a fraction`);
  });
});

it("gives a fraction from proportionInterval, and no share of no trials", () => {
  expect(proportionInterval(0, 59, { confidence: 0.95 })[1]).toBeCloseTo(1 - 0.05 ** (1 / 59), 12);
  expect(percentEstimate("a", 0, 0).value).toBeNull();
  expect(() => percentEstimate("a", 59, 2)).toThrow("59 out of 2");
});

it.each([
  [giving('{ name: "lab.bda", value: 0 }'), 'unknown measurement "lab.bda". Did you mean "lab.bad"?'],
  [giving('{ name: "lab.bad", value: "0" }'), "0.value: expected a number"],
  [giving('{ name: "lab.bad", value: 0, interval: [0, 1] }'), "0.interval: expected a function"],
  [giving('{ name: "lab.bad", value: 0, interval: () => 1 }'), "expected [low, high]"],
  [giving('{ name: "lab.bad", value: 2, interval: () => [3, 0.5] }'), "got the high end first"],
  [giving('{ name: "lab.bad", value: 0.9, interva: () => [0, 2] }'), 'key "interva". Did you mean "interval"?'],
  [giving('{ name: "lab.bad", value: 0, duobt: "too few" }'), 'key "duobt". Did you mean "doubt"?'],
  [withCheck("{ async measure() { return []; } }"), "must not be async"],
  [withCheck("{ measure() {} }"), "expected a list of estimates"],
  [withCheck("{ record: (one) => one.no.such, measure: () => [] }"), "record() threw: Cannot read"],
  [withCheck('{ measure: () => [], plots: () => [{ type: "pie" }] }'), "plots() gave a wrong result"],
])("ends the run with a message for %s", async (code, cause) => {
  const { verdict, reason } = await runWith(code);
  expect(verdict).toBe("error");
  expect(reason).toMatch(/^plugin \.\/lab\.mjs: check "lab"[^\n]*$/);
  expect(reason).toContain(cause);
});

it("refuses an unknown capability, and a check with nothing to measure, before the run", async () => {
  const driver = 'export default { drivers: { box: { settings: {}, provides: () => ["powr"], connect() {} } } };';
  await expect(runWith(driver, `${RIG}instruments: { box: { driver: box } }`)).rejects.toThrow(
    /driver "box".*unknown capability "powr"\. Did you mean "power"/,
  );
  await expect(runWith(withCheck("{}"))).rejects.toThrow(/check "lab": start\(\).*measure/);
});

it.each([
  // A bad board whose interval is a thousand times too small, and a good one whose interval is that much too large.
  ["value: 4, interval: () => [0.0039, 0.0041]", "inconclusive", [0.0039, 4]],
  ["value: 0.4, interval: () => [390, 410]", "inconclusive", [0.4, 410]],
  // A value that was only rounded keeps its verdict.
  ["value: 0.3, interval: () => [0.33, 0.34]", "pass", [0.3, 0.34]],
  ["value: 3, interval: () => [3.3, 3.4]", "fail", [3, 3.4]],
])("gives no verdict that contradicts the value, with %s", async (parts, verdict, interval) => {
  const { measurements } = await runWith(giving(`{ name: "lab.bad", ${parts} }`));
  expect(measurements).toMatchObject([{ verdict, interval, caveat: expect.stringContaining("misses its value") }]);
});

it("leaves a plugin's own keys alone, and an interval that ends at its value", async () => {
  const estimate = '{ name: "lab.bad", value: 0.1 + 0.2, interval: () => [0, 0.3], node: 7, values: [1], mean: 0 }';
  const { verdict, measurements } = await runWith(
    withCheck(`{ records: [], events: [], measure: () => [${estimate}] }`),
  );
  expect([verdict, measurements[0].caveat]).toEqual(["pass", undefined]);
});

it("says that a check gave no number", async () => {
  const { measurements } = await runWith(giving('{ name: "lab.bad", value: 0 / 0 }'));
  expect(measurements).toMatchObject([{ verdict: "inconclusive", note: "the check gave NaN" }]);
});

it("fails no board for records that its check did not ask for", async () => {
  const code = giving("").replace('unit: "%"', 'unit: "%", needs: ["accel"]');
  expect((await runWith(code)).measurements).toMatchObject([
    { verdict: "inconclusive", note: expect.stringContaining('does not list them under "kinds"') },
  ]);
});

it.each([
  ["{ measure: () => [], evnet() {} }", 'Did you mean "event"?'],
  ["{ measure: () => [], onRecord: 1, recrod() {} }", 'Did you mean "record"?'],
])("refuses the check %s before the run", async (check, cause) => {
  await expect(runWith(withCheck(check))).rejects.toThrow(cause);
});

it("takes no switch at its word because its read-back is misspelt", async () => {
  const power = "{ delayS: 0, async set() {}, async raed() { return false; } }";
  const box = `{ settings: {}, provides: () => ["power"], connect: async () => ({ power: ${power} }) }`;
  const code = `export default { checks: [${family("{ measure: () => [] }")}], drivers: { box: ${box} } };`;
  const { verdict, reason } = await runWith(code, `${RIG}instruments: { box: { driver: box } }`);
  expect(verdict).toBe("error");
  expect(reason).toMatch(/driver "box".*at power: unknown key "raed"\. Did you mean "read"/);
});

it("runs a check that is a class with private state", async () => {
  const counter = `new (class { #n = 0; record() { this.#n++; } measure() { return [{ name: "lab.bad", value: this.#n }]; } })()`;
  expect((await runWith(withCheck(counter))).measurements[0].value).toBeGreaterThan(20);
});

it("gives a plugin's fault to a board of a built-in network, and only when it is asked for", async () => {
  const check = family('{ measure: () => [{ name: "lab.bad", value: applied }] }');
  const fault = '{ does: "", size: 3, apply(world, board, size) { applied = board.id * size; } }';
  const code = `let applied = 0; export default { checks: [${check}], faults: { mine: ${fault} } };`;
  expect((await runWith(code, RIG, ["dut=mine:5"])).measurements[0].value).toBe(35);
  expect((await runWith(code)).measurements[0].value).toBe(0);
});
