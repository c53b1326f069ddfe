import { expect, it } from "vitest";
import { allanDeviation } from "./allan.ts";

// The running sum of the frequencies 892, 809, 823, 798, 671, 644, 883, 903 and 677.
const PHASES = [0, 892, 1701, 2524, 3322, 3993, 4637, 5520, 6423, 7100];

// NumPy's sqrt(mean(d ** 2) / 2), where d is the difference of neighbouring means of those frequencies.
it.each([
  ["plain", 1, 1, 91.22945, 8],
  ["plain", 2, 1, 115.80821, 3],
  ["overlapping", 2, 1, 85.95287, 6],
  ["overlapping", 2, 10, 8.595287, 6],
])("the %s Allan deviation over %i readings, %i s apart, is %d", (form, factor, spacingS, value, terms) => {
  expect(allanDeviation(PHASES, spacingS, factor, form)).toEqual({ value: expect.closeTo(value, 4), terms });
});

it("terms that touch a gap are left out", () => {
  expect(allanDeviation([0, 0, 2, Number.NaN, 5, 5, 7], 1, 1, "plain")).toEqual({ value: Math.SQRT2, terms: 2 });
});

it("readings that span under two intervals have no deviation", () => {
  expect(allanDeviation([0, 1, 3, 4], 1, 2, "overlapping")).toEqual({ value: Number.NaN, terms: 0 });
});
