import { expect, it } from "vitest";
import type { Result } from "../../../run/result.ts";
import { named, runVirtual } from "../../../testing/virtual.ts";

const ONE_NODE = `
instruments:
  relays: { driver: lcus }
receivers:
  base: { profile: textile }
boards:
  dut: { id: 9, power: { instrument: relays } }
virtual: { network: textile }
`;

const inspection = { suite: "textile/inspection", rig: "virtual/textile" };
const failed = (result: Result): string[] =>
  result.boards.filter(({ verdict }) => verdict !== "pass").map(({ name, verdict }) => `${name} ${verdict}`);

it.each([
  [1, ONE_NODE, "Enumeration"],
  [4, "virtual/textile", "Enumeration"],
  [12, "virtual/textile-12", "Enumeration above four nodes"],
])("enumerates %i nodes in the order of switching on", async (count, rig, test) => {
  const { result } = await runVirtual({ ...inspection, rig, only: [test] });
  const ids = result.measurements.filter(({ name }) => name === "enumeration.soft_id").map(({ value }) => value);
  expect(ids).toEqual(Array.from({ length: count }, (_, index) => index + 1));
  expect(result.verdict).toBe("pass");
});

it("passes good boards through a whole inspection", async () => {
  const { result } = await runVirtual(inspection);
  expect(result.verdict).toBe("pass");
  expect(result.boards.map(({ serial }) => serial)).toEqual(["TX21", "TX22", "TX23", "TX24"]);
});

it.each([
  ["front=deaf", "TEX-2", "front alert.ignored"],
  ["back=deaf", "TEX-2", "back alert.ignored"],
  ["front=slow-join", "TEX-2", "front joining.time"],
  ["left=insensitive:48", "Links between nodes", "left neighbour.loss"],
  ["right=weak-transmitter", "TEX-6", "right neighbour.strong"],
  ["back=wrong-threshold", "TEX-10", "back lying.angle"],
])("names the board with %s, and passes its neighbours", async (fault, id, measurement) => {
  const { result } = await runVirtual({ ...inspection, faults: [fault], only: [id] });
  expect(named(result, "fail")).toContain(measurement);
  expect(failed(result)).toEqual([`${fault.split("=")[0]} fail`]);
});

it("restarts four nodes for a test of samples that is chosen after one of twelve", async () => {
  const { result } = await runVirtual({
    suite: "textile/qualification",
    rig: "virtual/textile-12",
    only: ["Enumeration above four nodes", "Walking"],
  });
  expect(named(result, "pass")).toContain("front1 spectrum.step_rate");
  expect(result.verdict).toBe("pass");
});
