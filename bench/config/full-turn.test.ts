import { expect, it } from "vitest";
import { runVirtual } from "../testing/virtual.ts";
import { fitFullTurn } from "./full-turn.ts";

const fitted = (values, min, max, name = "angle") => fitFullTurn({ name, values, where: "" }, { min, max }).axis.values;

it.each([
  ["an arm", [0, 90, 180, 270], -180, 180, [-180, -90, 0, 90]],
  ["a table that counts from 0", [-180, -90, 0, 90], 0, 360, [0, 90, 180, 270]],
  ["a sweep downwards", [270, 180, 90, 0], -180, 180, [90, 0, -90, -180]],
  ["a sweep that ends where it began", [0, 120, 240, 360], -180, 180, [-120, 0, 120]],
  ["an end stop", [0, 90, 180, 270], -170, 170, [-170, -90, 0, 90, 170]],
])("fits a full turn to %s", (_, values, min, max, expected) => {
  expect(fitted(values, min, max)).toEqual(expected);
});

it.each([
  ["a turn that fits", [0, 120, 240, 360], 0, 360],
  ["part of a turn", [0, 90, 180, 225], -180, 180],
  ["more than a turn", [0, 180, 360, 540], -180, 180],
  ["a travel of half a turn", [0, 90, 180, 270], -90, 90],
  ["a tilt", [0, 90, 180, 270], -180, 180, "tilt"],
])("leaves alone %s", (_, values, min, max, name = "angle") => {
  expect(fitted(values, min, max, name)).toEqual(values);
});

it("takes a robot arm right round, though its rig gives no travel", async () => {
  const { result } = await runVirtual({
    suite: `
tests:
  - name: Round
    sweep: { angle: { from: 0 deg, to: 359 deg, step: 120 deg } }
    steps: [{ record: 1 s }]
    expect: { link.received: { min: 1 } }
`,
    rig: `
instruments: { arm: { driver: movemaster } }
receivers: { master: { profile: ipanema } }
boards: { dut: { id: 1 } }
virtual: { network: ipanema }
`,
  });
  const judged = result.measurements.filter(({ limit }) => limit);
  expect(judged.map(({ point, verdict }) => `${point.angle} ${verdict}`)).toEqual(["-120 pass", "0 pass", "120 pass"]);
});
