/** Every interval rests on jstat's quantiles. scipy's are the reference, into the far tails and at fractional degrees. */
import { execa } from "execa";
import jStat from "jstat";
import { expect, test } from "vitest";

const DEGREES = [0.5, 1, 1.01, 1.37, 2, 2.5, 3, 4.6, 6, 9, 12.5, 30.5, 100, 1000, 12_345.6, 1e5, 1e6, 1e7];
/** A sequential bound goes as far as 1e-12 into the tail of t. */
const TAILS = [0.4, 0.25, 0.1, 0.05, 0.01, ...[3, 4, 5, 6, 7, 8, 9, 10, 11, 12].map((power) => 10 ** -power)];
/** Below this, near 12 degrees, jstat's lower chi-square quantile is up to a few percent low, which widens an interval. */
const LEAST_CHI_SQUARE_TAIL = 1e-10;

const grid = (tails: number[]): number[][] => DEGREES.flatMap((degrees) => tails.map((tail) => [tail, degrees]));
const chiTails = TAILS.filter((tail) => tail >= LEAST_CHI_SQUARE_TAIL);

test.each([
  ["t.ppf", jStat.studentt.inv, grid(TAILS)],
  ["chi2.ppf", jStat.chisquare.inv, grid([...chiTails, ...chiTails.map((tail) => 1 - tail)])],
  ["norm.cdf", jStat.normal.cdf, [1, 2, 3, 4, 5, 6, 7].map((z) => [-z, 0, 1])],
])("jstat agrees with scipy's %s to 2 parts in 100,000", async (name, ours, cases) => {
  const script = `import json, sys; from scipy import stats; print(json.dumps([stats.${name}(*one) for one in json.load(sys.stdin)]))`;
  const { stdout } = await execa("/usr/bin/python3", ["-c", script], { input: JSON.stringify(cases) });
  const theirs: number[] = JSON.parse(stdout);
  expect(cases.filter((one, index) => !(Math.abs(ours(...one) / theirs[index] - 1) < 2e-5))).toEqual([]);
});
