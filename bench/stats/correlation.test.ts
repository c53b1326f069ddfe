import { describe, expect, it } from "vitest";
import { meanOf, Residuals } from "./correlation.ts";

/** Residuals that are these very values, after a fit of one parameter. */
const residualsOf = (values) => new Residuals(values, { x: values, meanX: 0, meanY: 0, slope: 0 }, 1);
/** A square wave of size 1, which changes sign after each `run` readings. */
const square = (n, run) => Array.from({ length: n }, (_, at) => (Math.floor(at / run) % 2 ? -1 : 1));

describe("a mean", () => {
  it("is of the whole series, or of a part", () => {
    expect(meanOf([1, 2, 4, 9])).toBe(4);
    expect(meanOf([1, 2, 4, 9], 1, 3)).toBe(3);
  });

  it("of equal readings is that reading, with no rounding error", () => {
    expect(meanOf([0.1, 0.1, 0.1])).toBe(0.1);
  });
});

describe("the lag-1 correlation", () => {
  // In runs of 4, 30 neighbours agree and 9 differ. The corrected estimate is (21 + 1) / (40 - 3).
  it.each([
    ["is corrected for the fit", 4, 0, 22 / 37],
    ["is raised by standard errors", 4, 2, 22 / 37 + 2 * Math.sqrt((1 - (22 / 37) ** 2) / 40)],
    ["is never raised beyond 1", 4, 9, 1],
    ["is never below 0", 1, 0, 0],
    ["is never above 1", 20, 1, 1],
  ])("%s", (_, run, errors, expected) => {
    expect(residualsOf(square(40, run)).correlation(errors)).toBeCloseTo(expected, 12);
  });
});

it.each([
  [32, (4 * 8) / 6],
  [31, 1],
])("the means of 8 blocks show wander from 32 readings on: %i give %d", (n, inflation) => {
  expect(residualsOf(square(n, 4)).blockInflation()).toBeCloseTo(inflation, 12);
});

it("a perfect fit shows no correlation, and every reading counts", () => {
  const residuals = residualsOf(Array(40).fill(0));
  expect([residuals.correlation(1), residuals.blockInflation(), residuals.effectiveCount()]).toEqual([0, 1, 40]);
});

it("a series that is all one swing is still worth two readings more than were fitted", () => {
  expect(residualsOf(square(40, 20)).effectiveCount()).toBe(3);
});
