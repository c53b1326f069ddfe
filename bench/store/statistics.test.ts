import { expect, test } from "vitest";
import { Random } from "../core/random.ts";
import { type Change, compare } from "./compare.ts";
import { spreadOf } from "./spread.ts";
import type { Subject } from "./subject.ts";
import { resultOf, type Sketch } from "./testing.ts";

test("Cpk is the distance to the nearer limit, in three sample standard deviations", () => {
  // These have mean 16 and standard deviation 2.
  const values = [14, 16, 18];
  expect(spreadOf(values, { min: 8, max: 20 })).toMatchObject({ n: 3, mean: 16, sd: 2, cpk: 4 / 6 });
  expect(spreadOf(values, { min: 8 }).cpk).toBe(8 / 6);
  expect(spreadOf(values, { max: 10 }).cpk).toBe(-1);
});

test("values with no spread have no Cpk", () => {
  for (const values of [[], [3], [0.1, 0.1, 0.1]]) expect(spreadOf(values, { max: 5 }).cpk).toBeNull();
});

test("the histogram holds every value, the highest too", () => {
  expect(spreadOf([0, 1, 1, 2, 3, 7, 8, 8], { max: 9 }).histogram).toEqual([
    { from: 0, to: 2, count: 3 },
    { from: 2, to: 4, count: 2 },
    { from: 4, to: 6, count: 0 },
    { from: 6, to: 8, count: 3 },
  ]);
});

function changes(kind: Subject["kind"], a: Sketch[], b: Sketch[]): Change[] {
  return compare({ kind, name: "a", results: a.map(resultOf) }, { kind, name: "b", results: b.map(resultOf) }).changes;
}

test.for([
  [{ value: 12.9, interval: [11.9, 99] }, "steady"],
  [{ value: 13.1, interval: [12.1, 99] }, "moved"],
  [{ value: 8, interval: [0, 8.9] }, "moved"],
  [{ value: 8, interval: [7, null] }, "unknown"],
  [{ value: 11 }, "unknown"],
  [{ value: 10 }, "steady"],
  [{ value: null }, "missing"],
] as const)("from 10 (9 to 12) to %j is %s", ([later, status]) => {
  const earlier = { value: 10, interval: [9, 12] } as const;
  expect(changes("run", [{ measurements: [earlier] }], [{ measurements: [later] }])).toMatchObject([{ status }]);
});

// Student's sleep data (Biometrika, 1908). SciPy gives the paired interval 0.7001 to 2.4599, and Welch's t as 1.8608
// on 17.776 degrees of freedom, whose interval is -0.2055 to 3.3655.
const BEFORE = [0.7, -1.6, -0.2, -1.2, -0.1, 3.4, 3.7, 0.8, 0, 2];
const AFTER = [1.9, 0.8, 1.1, 0.1, -0.1, 4.4, 5.5, 1.6, 4.6, 3.4];
const runs = (values: number[], serial: (index: number) => string): Sketch[] =>
  values.map((value, index) => ({ serial: serial(index), measurements: [{ value }] }));

test.for([
  ["the same boards", String, String, "paired", 0.8799, "moved"],
  ["other boards", String, (index: number) => `new ${index}`, "welch", 1.7855, "steady"],
  ["one board, many times", () => "1", () => "1", "welch", 1.7855, "steady"],
] as const)("two builds on %s", ([, serialA, serialB, method, uncertainty, status]) => {
  expect(changes("build", runs(BEFORE, serialA), runs(AFTER, serialB))).toMatchObject([
    { method, status, difference: expect.closeTo(1.58, 9), uncertainty: expect.closeTo(uncertainty, 3) },
  ]);
});

test("one board against another says nothing about their firmware", () => {
  const on = (serial: string, value: number): Sketch[] => [
    { serial, measurements: [{ value, interval: [value - 1, value + 1] }] },
  ];
  expect(changes("build", on("1", 10), on("2", 30))).toMatchObject([{ status: "unknown" }]);
  expect(changes("build", on("1", 10), on("1", 30))).toMatchObject([{ status: "moved" }]);
});

test("of builds that are alike in 20 measurements, about 1 comparison in 20 shows a move", () => {
  const random = new Random(1);
  const build = (): Sketch[] =>
    Array.from({ length: 6 }, () => ({
      measurements: Array.from({ length: 20 }, (_, index) => ({ name: `m${index}`, value: random.normal() })),
    }));
  const alarms = Array.from({ length: 100 }, () => changes("build", build(), build())).filter((all) =>
    all.some(({ status }) => status === "moved"),
  );
  // With no allowance for their number it would be 64.
  expect(alarms.length).toBeLessThan(12);
});
