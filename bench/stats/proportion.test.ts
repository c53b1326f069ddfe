import { describe, expect, it } from "vitest";
import { lowerBound, proportionInterval, smallestRuledOut, upperBound } from "./proportion.ts";

const FIXED = { confidence: 0.95 };
const SEQUENTIAL = { confidence: 0.95, sequential: true };

describe("a fixed interval for a share", () => {
  // SciPy's beta.ppf(0.05, k, n - k + 1) and beta.ppf(0.95, k + 1, n - k), with k and n scaled by times / inflation.
  it.each([
    [1, 10, 1, 1, 0.0051162, 0.3941633],
    [5, 200, 1, 1, 0.0099012, 0.0518433],
    [10, 200, 4, 1, 0.011563, 0.1344164],
    [1, 40, 1, 5, 0.0099012, 0.0518433],
    [0, 59, 1, 1, 0, 1 - 0.05 ** (1 / 59)],
    [59, 59, 1, 1, 0.05 ** (1 / 59), 1],
  ])(
    "is Clopper-Pearson's for %i of %i, inflated by %i and taken %i times",
    (events, trials, inflation, times, ...ends) => {
      expect(proportionInterval(events, trials, { ...FIXED, times }, inflation)).toEqual(
        ends.map((end) => expect.closeTo(end, 6)),
      );
    },
  );
});

describe("a sequential bound on a share", () => {
  // By SciPy's quad and brentq: the p at which binom.pmf(k, n, q) / binom.pmf(k, n, p), averaged over q < p, is 20.
  it.each([
    [0, 100, 0.0439787],
    [5, 200, 0.0687888],
    [30, 40, 0.9133421],
  ])("for %i of %i is where the mean likelihood ratio reaches 1 / risk", (events, trials, bound) => {
    expect(upperBound(events, trials, SEQUENTIAL)).toBeCloseTo(bound, 6);
    expect(lowerBound(trials - events, trials, SEQUENTIAL)).toBeCloseTo(1 - bound, 6);
  });
});

it.each([FIXED, SEQUENTIAL])("no trials rule out no share, under %j", (rule) => {
  expect(proportionInterval(0, 0, rule)).toEqual([0, 1]);
});

it("the search for a bound ends on the side that is ruled out, and at 1 if nothing is", () => {
  const found = smallestRuledOut(0.1, (share) => share >= 0.3);
  expect(found).toBeGreaterThanOrEqual(0.3);
  expect(found).toBeCloseTo(0.3, 11);
  expect(smallestRuledOut(0.1, () => false)).toBe(1);
});
