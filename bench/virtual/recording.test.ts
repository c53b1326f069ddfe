import { join } from "node:path";
import { expect, it } from "vitest";
import { scratch } from "../testing/virtual.ts";
import { Recording } from "./recording.ts";

const play = (text: string, options = ""): Recording =>
  new Recording(`${join(scratch({ "my walk.csv": text }), "my walk.csv")} ${options}`);

it("plays the nearest row by its time, in the heading's unit, and loops", () => {
  const recording = play("time [ms],z [mg]\n1000,-900\n1100,-1000\n1200,-1100\n");
  expect([0, 0.04, 0.06, 0.2, 0.3].map((t) => recording.value("z", t)?.toFixed(1))).toEqual([
    "-0.9",
    "-0.9",
    "-1.0",
    "-1.1",
    "-0.9",
  ]);
  expect(recording.value("x", 0)).toBeUndefined();
});

it("takes columns by number, with a sign and a unit, from a table with no header", () => {
  const recording = play("9.80665\t700\n0\t20\n", "rate=100Hz unit=m/s^2 z=-1 force=2");
  expect([recording.value("z", 0), recording.value("force", 0.01)]).toEqual([-1, 20]);
});

it.each([
  ["z\n1\n2\n", "", /no time column/],
  ["z\n1\nn/a\n", "rate=1Hz", /csv:3 {2}z "n\/a" is not a number/],
  ["T_x\n1\n2\n", "rate=1Hz z=Tx", /Did you mean "T_x"/],
  ["T_x\n1\n2\n", "rate=1Hz", /no column to play/],
  ["time,z\n1,1\n1,2\n", "", /times must rise/],
])("refuses %j with %j", (text, options, message) => {
  expect(() => play(text, options)).toThrow(message);
});
