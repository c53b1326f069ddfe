import { describe, expect, it } from "vitest";
import { stepsIn, withoutSteps } from "./steps.ts";

const series = (n, at) => Float64Array.from({ length: n }, (_, index) => at(index));
const from = (first, size) => (index) => (index >= first ? size : 0);

/** The steps in a line of slope 3 with `added` on it. The readings are 2 apart unless `xOf` places them. */
function stepsOf(n, added, least = 1, xOf = (index) => 100 + 2 * index) {
  return stepsIn(
    series(n, xOf),
    series(n, (index) => 3 * xOf(index) + added(index)),
    least,
  );
}
const placesOf = (...given) => stepsOf(...given).map(({ index }) => index);

describe("a step", () => {
  it("is found with its size, up or down, apart from the slope", () => {
    expect(stepsOf(60, (index) => from(20, 5)(index) + from(40, -7)(index))).toEqual([
      { index: 20, size: 5 },
      { index: 40, size: -7 },
    ]);
  });

  it.each([
    [1, []],
    [1.25, [20]],
  ])("must be larger than the least, 1, and this is %d", (size, places) => {
    expect(placesOf(40, from(20, size))).toEqual(places);
  });

  it.each([
    [14, []],
    [16, [21]],
  ])("must be over 15 times the usual change, and this is %i times", (size, places) => {
    // A third of the changes are 1, a third -1 and a third 0, the one at 21 among them.
    expect(placesOf(61, (index) => Number(index % 3 === 1) + from(21, size)(index))).toEqual(places);
  });

  it.each([
    [1, []],
    [2, [2]],
    [38, [38]],
    [39, []],
  ])("needs two readings on each side, and this is at %i of 40", (first, places) => {
    expect(placesOf(40, from(first, 5))).toEqual(places);
  });

  it.each([
    [4, []],
    [5, [2]],
  ])("needs five readings in all, and this has %i", (n, places) => {
    expect(placesOf(n, from(2, 5))).toEqual(places);
  });

  it.each([
    [1, []],
    [3, []],
    [4, [20, 24]],
    [8, [20, 28]],
  ])("must last for half of 8 readings, and this lasts for %i", (length, places) => {
    expect(placesOf(50, (index) => from(20, 6)(index) - from(20 + length, 6)(index))).toEqual(places);
  });

  it.each([
    [9, []],
    [11, [20]],
  ])("across a gap of 10 periods must be 10 times the least, and this is %i times", (size, places) => {
    expect(placesOf(40, from(20, size), 1, (index) => 2 * index + from(20, 18)(index))).toEqual(places);
  });

  it("is found on the scale of a clock, in milliseconds", () => {
    expect(stepsOf(40, from(20, 0.005), 0.001)).toEqual([{ index: 20, size: expect.closeTo(0.005, 9) }]);
  });

  it("is found among readings that mostly share their time", () => {
    expect(stepsOf(60, from(31, 5), 1, (index) => Math.floor(index / 3))).toEqual([{ index: 31, size: 5 }]);
  });

  it("is measured against the whole of a long series, whose start may be noisy", () => {
    expect(placesOf(2000, (index) => (index < 500 ? index % 2 : 0) + from(1500, 5)(index), 2)).toEqual([1500]);
  });
});

it("taking the steps out moves every later reading back", () => {
  const y = Float64Array.of(1, 2, 13, 14, 11, 12);
  const steps = [
    { index: 2, size: 10 },
    { index: 4, size: -4 },
  ];
  expect([...withoutSteps(y, steps)]).toEqual([1, 2, 3, 4, 5, 6]);
  expect(withoutSteps(y, [])).toBe(y);
});
