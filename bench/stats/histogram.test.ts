import { describe, expect, it } from "vitest";
import { Histogram } from "./histogram.ts";

const RULE = { confidence: 0.95 };

function histogramOf(values) {
  const histogram = new Histogram();
  for (const value of values) histogram.add(value);
  return histogram;
}

/** The numbers from 1 to `n`, so that each is its own rank, low and high in turn. */
const zigzag = (n) => Array.from({ length: n }, (_, at) => (at % 2 ? n - (at - 1) / 2 : 1 + at / 2));

it("a histogram counts each value, in rising order", () => {
  const histogram = histogramOf([-60, 10, -72, 9, -60]);
  expect(histogram.n).toBe(5);
  expect(histogram.entries()).toEqual([
    [-72, 1],
    [-60, 2],
    [9, 1],
    [10, 1],
  ]);
});

it.each([
  [[7], 7],
  [[9, 1, 4], 4],
  [[9, 1, 4, 2], 3],
  [[5, 1, 1, 5, 1], 1],
  [[], Number.NaN],
])("the median of %j is %d", (values, median) => {
  expect(histogramOf(values).median()).toBe(median);
});

describe("the interval of a median", () => {
  // The ranks are n / 2 - c √n / 2 and n / 2 + 1 + c √n / 2, rounded outwards. By SciPy, as in critical.test.ts, c is 1.646
  // for a fixed rule and 2.830 for a sequential one at 100 readings.
  it.each([
    [5, false, [1, 5]],
    [20, false, [6, 15]],
    [100, false, [41, 60]],
    [100, true, [35, 66]],
  ])("of %i readings that do not follow each other, sequential %s, is the ranks %j", (n, sequential, ranks) => {
    expect(histogramOf(zigzag(n)).medianInterval({ ...RULE, sequential })).toEqual(ranks);
  });

  it("widens when each reading follows the last", () => {
    // Ten ramps of ten: the squares about the mean are 83,325, and those of the steps 90 × 10² + 9 × 89² = 80,289.
    // So the variance grows by 4 × 83,325 / 80,289 - 1 = 3.151, and the half-width is 1.646 × √315.1 / 2 = 14.6.
    const ramps = Array.from({ length: 100 }, (_, at) => 1001 + 10 * (at % 10) + Math.floor(at / 10));
    expect(histogramOf(ramps).medianInterval(RULE)).toEqual([1035, 1066]);
  });

  it("of one slow fade spans all its readings", () => {
    expect(histogramOf(Array.from({ length: 30 }, (_, at) => -50 - at)).medianInterval(RULE)).toEqual([-79, -50]);
  });

  it("of a reading that never changes is that reading", () => {
    expect(histogramOf(Array(20).fill(-60)).medianInterval(RULE)).toEqual([-60, -60]);
  });

  it.each([[[-60]], [[-60, -60]], [[-60, -62]]])("of only %j is unbounded", (values) => {
    expect(histogramOf(values).medianInterval(RULE)).toEqual([-Infinity, Infinity]);
  });
});

it.each([
  [4, 0.95, false],
  [5, 0.95, true],
  [9, 0.999, false],
  [10, 0.999, true],
])("%i rising readings bound a median at a confidence of %f: %s", (n, confidence, isBounded) => {
  const histogram = new Histogram();
  for (let value = 0; value < n; value++) histogram.add(value);
  expect(histogram.medianInterval({ confidence }).every(Number.isFinite)).toBe(isBounded);
});
