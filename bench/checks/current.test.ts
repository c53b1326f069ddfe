import { expect, it } from "vitest";
import { find } from "../testing/logs.ts";
import { runVirtual } from "../testing/virtual.ts";

const rig = `
instruments: { supply: { driver: korad, max_voltage: 3.3 V, max_current: 100 mA } }
receivers: { base: { profile: console } }
boards: { dut: { id: 7, power: { instrument: supply, voltage: 3.3 V } } }
virtual: { network: console }
`;

it.each([
  ["21 mA", [], "pass"],
  ["21 mA", ["dut=leaky:2"], "fail"],
  ["20.2 mA", ["dut=leaky:0.4"], "inconclusive"],
])("a 20 mA board against %s, with %j, read in steps of 1 mA: %s", async (limit, faults, verdict) => {
  const suite = `tests:\n  - { name: T, steps: [record: { for: 5 s, read: current }], expect: { current.mean: { max: ${limit} } } }\n`;
  expect(find((await runVirtual({ suite, rig, faults })).result, "current.mean").verdict).toBe(verdict);
});
