import { expect, it } from "vitest";
import { around, scaled } from "./interval.ts";

it("an interval around a value reaches as far each way", () => {
  expect(around(10, 3)).toEqual([7, 13]);
});

it.each([
  [10, [-20, 30]],
  [-10, [-30, 20]],
])("an interval that is scaled by %i keeps its low end first", (factor, expected) => {
  expect(scaled([-2, 3], factor)).toEqual(expected);
});
