import { describe, expect, it } from "vitest";
import { gaugeOf } from "./gauge.ts";

/** A study from a text for each part, in which a bar separates the appraisers. */
const gaugeIn = (...parts) =>
  gaugeOf(
    parts.flatMap((text, part) =>
      text.split("|").flatMap((cell, at) =>
        (cell.match(/\S+/g) ?? []).map((value) => ({
          part: `P${part + 1}`,
          appraiser: "ABC"[at],
          value: Number(value),
        })),
      ),
    ),
  );

const near = (figures) =>
  Object.fromEntries(Object.entries(figures).map(([name, value]) => [name, expect.closeTo(value, 7)]));

// The sums of squares are NumPy's, and the p-values SciPy's f.sf on 6 and 24 degrees.
describe("a study of four parts, three appraisers and three trials", () => {
  it("keeps a clear interaction apart, as part of reproducibility", () => {
    // The mean squares are 630.25 for parts, 31.75 for appraisers, 4.75 for their interaction and 1 within cells.
    const [reproducibility, part] = [(31.75 - 4.75) / 12 + (4.75 - 1) / 3, (630.25 - 4.75) / 9];
    expect(
      gaugeIn("1 2 3|2 4 3|5 4 6", "11 13 12|15 14 16|13 14 12", "21 20 22|22 24 23|26 25 27", "8 7 9|8 9 10|11 13 12"),
    ).toEqual({
      parts: 4,
      appraisers: 3,
      trials: 3,
      sum_of_squares: near({ part: 1890.75, appraiser: 63.5, interaction: 28.5, repeatability: 24, total: 2006.75 }),
      variance: near({ repeatability: 1, reproducibility, grr: 4.5, part, total: 74 }),
      ndc: 5,
      ...near({
        interaction_p: 0.00254056,
        grr_percent: 100 * Math.sqrt(4.5 / 74),
        repeatability_percent: 100 * Math.sqrt(1 / 74),
        reproducibility_percent: 100 * Math.sqrt(3.5 / 74),
      }),
    });
  });

  it("pools an interaction that chance explains with repeatability", () => {
    const pooled = (3.5 + 24) / 30;
    expect(
      gaugeIn("1 2 3|2 4 3|5 4 6", "11 13 12|13 12 14|15 14 16", "21 20 22|22 24 23|24 25 23", "8 7 9|8 9 10|11 13 12"),
    ).toMatchObject({
      interaction_p: expect.closeTo(0.74006013, 7),
      variance: near({
        repeatability: pooled,
        reproducibility: (64.5 / 2 - pooled) / 12,
        part: (1762.75 / 3 - pooled) / 9,
      }),
    });
  });
});

it("one appraiser shows repeatability alone", () => {
  expect(gaugeIn("0 2", "10 12")).toMatchObject({
    interaction_p: null,
    ndc: 6,
    variance: { repeatability: 2, reproducibility: 0, part: 49 },
  });
});

it("parts that are alike have no variance, and make one category", () => {
  expect(gaugeIn("1 3", "3 1")).toMatchObject({ grr_percent: 100, ndc: 1, variance: { part: 0 } });
});

it("a gauge that always agrees with itself has no number of categories, whatever the rounding error", () => {
  expect(gaugeIn("0.1 0.1 0.1|0.1 0.1 0.1", "0.7 0.7 0.7|0.7 0.7 0.7")).toMatchObject({
    grr_percent: 0,
    ndc: null,
    interaction_p: null,
  });
});

it("values that are all the same give no percentages", () => {
  expect(gaugeIn("5 5|5 5", "5 5|5 5")).toMatchObject({
    grr_percent: null,
    repeatability_percent: null,
    reproducibility_percent: null,
  });
});

it.each([
  [["1 2|3 4"], "needs two parts or more, and this has 1"],
  [["1|2", "3|4"], "each part twice or more"],
  [["1|2 3", "4 5|6 7"], 'part "P1" has 1 value from appraiser "A", where most have 2'],
  [["1 2|3 4", "5 6|7 8 9"], 'part "P2" has 3 values from appraiser "B", where most have 2'],
  [["1 2|3 4", "5 6"], 'part "P2" has 0 values from appraiser "B"'],
])("the study %j is refused", (parts, message) => {
  expect(() => gaugeIn(...parts)).toThrow(message);
});
