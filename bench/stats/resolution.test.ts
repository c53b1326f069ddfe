import { describe, expect, it } from "vitest";
import { slopeResolution, tickOf, undithered } from "./resolution.ts";

/** A clock that starts at an odd time, and is read after more and more ticks. */
const clock = (tickS) => (index) => 0.1234567 + tickS * index ** 2;

describe("the tick of a clock", () => {
  it.each([1, 0.02, 0.004, 0.001, 1 / 1024, 1 / 32768, 16e-6, 1e-6])("is found to be %d s", (tickS) => {
    expect(tickOf(20, clock(tickS))).toBe(tickS);
  });

  it("is 0 for stamps on no grid", () => {
    expect(tickOf(20, Math.sqrt)).toBe(0);
  });

  it("is found though a binary tick was written in microseconds", () => {
    expect(tickOf(50, (index) => Number(clock(1 / 1024)(index).toFixed(6)))).toBe(1 / 1024);
  });

  it("is one that all the clocks share", () => {
    expect(tickOf(20, clock(0.004), clock(0.01))).toBe(0.002);
  });

  it.each([
    [5, 1],
    [6, 0.5],
  ])("is taken from the first %i stamps only", (count, tickS) => {
    expect(tickOf(count, (index) => [0, 1, 2, 3, 4, 4.5][index])).toBe(tickS);
  });

  it("is not hidden by a pattern in a long series", () => {
    expect(tickOf(5000, (index) => index + (index % 10 === 4 ? 0.001 : 0))).toBe(0.001);
  });

  it("is taken from about 500 places of a long series", () => {
    const places = new Set();
    tickOf(20_000, (index) => places.add(index) && index);
    expect(Math.abs(places.size - 500)).toBeLessThan(10);
    expect(Math.max(...places)).toBeGreaterThan(19_900);
  });
});

describe("the share of a rounding error that averaging leaves", () => {
  // Rounding to a step of 2 has a variance of 1/3. Half the mean square of the changes is the variance of the noise.
  it.each([
    [0, 1],
    [1, 1],
    [3, 0.5],
    [4, 0],
    [12, 0],
  ])("when a reading changes by one step %i times in 24 is %d", (changes, share) => {
    const values = Array.from({ length: 25 }, (_, at) => 10 + 2 * (Math.min(at, changes) % 2));
    expect(undithered(values, 2)).toBeCloseTo(share, 9);
  });

  it("does not take an expected change for noise", () => {
    expect(undithered([0, 1, 3, 6], 1)).toBe(0);
    expect(undithered([0, 1, 3, 6], 1, (index) => index)).toBe(1);
  });
});

it.each([
  ["one step over the span if the readings never change", 2, 0, 0.02],
  ["more as they scatter", 2, 0.2, 0.025],
  ["one and a half steps at most", 2, 5, 0.03],
  ["nothing if they are not rounded", 0, 5, 0],
])("rounding moves a slope by %s", (_, step, rms, expected) => {
  expect(slopeResolution(step, rms, 100)).toBeCloseTo(expected, 12);
});

it("readings that are not rounded hide no slope, even over no span", () => {
  expect(slopeResolution(0, 0, 0)).toBe(0);
});
