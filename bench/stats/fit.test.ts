import { describe, expect, it } from "vitest";
import { Random } from "../core/random.ts";
import { deviationInterval, fitLine, fitMean, whiteSlopeError } from "./fit.ts";

const FIXED = { confidence: 0.95 };
const SEQUENTIAL = { confidence: 0.95, sequential: true };
/** The last two ask for a sample four times as large. */
const RULES = [FIXED, SEQUENTIAL, { ...FIXED, times: 4 }, { ...SEQUENTIAL, times: 4 }];

/** First-order autoregressive noise, on three periods of a sine of height `wave`. */
function noise(n, rho = 0, wave = 0) {
  const random = new Random(1);
  let last = 0;
  return Array.from({ length: n }, (_, at) => {
    last = rho * last + random.normal();
    return last + wave * Math.sin((6 * Math.PI * at) / n);
  });
}

function lineWith(errors) {
  const x = errors.map((_, at) => 10 + 2 * at);
  return fitLine(
    x,
    errors.map((error, at) => 3 * x[at] + error),
  );
}

/** Equal to about five digits. */
const near = (value) => expect.closeTo(value, 4 - Math.log10(Math.abs(value)));
const reaches = (centre, [low, high]) => [centre - low, high - centre];
const eachWay = (half) => [near(half), near(half)];

describe("a line", () => {
  it("goes through the means, with the least squares about it", () => {
    // The residuals are 1, -1, -1 and 1.
    expect(fitLine([1, 2, 3, 4], [6, 6, 8, 12])).toMatchObject({ n: 4, slope: 2, meanX: 2.5, meanY: 8, rms: 1 });
  });

  // By NumPy and SciPy on the same readings: polyfit, then the variance w'Cw × e'C⁻¹e / (n - 2), where w holds the slope's
  // weights, e the residuals and C = toeplitz(rho ** arange(n)) at the raised rho, or else the variance of 8 blocks.
  it.each([
    ["the fewest points", [6], 3.094675, [0.510604, 315.216, 0.0514097, 0.119861]],
    ["white noise", [40], 3.012573, [0.0152446, 0.0321282, 0.00141721, 0.0022714]],
    ["correlated noise", [100, 0.6], 2.999441, [0.0132033, 0.0431148, 0.00126658, 0.00281998]],
    ["a swing that drowns the noise", [60, 0, 9], 2.955669, [0.189634, 0.419832, 0.0234168, 0.042654]],
    ["wander that only blocks show", [400, 0, 0.5], 3, [0.00101359, 0.00289903, 0.000126698, 0.000543836]],
    ["wander too slight to count", [400, 0, 0.3], 3.000159, [0.000468385, 0.000873409, 0.0000559478, 0.000125638]],
  ])("has its slope bounded under each rule, given %s", (_, shape, slope, halves) => {
    const line = lineWith(noise(...shape));
    expect(line.slope).toBeCloseTo(slope, 5);
    expect(RULES.map((rule) => reaches(line.slope, line.slopeInterval(rule)))).toEqual(halves.map(eachWay));
  });

  // SciPy's chi2.ppf, on two degrees fewer than the effective number of readings.
  it.each([
    [[6], 0.417146, 3.187933],
    [[100, 0.6], 0.946962, 1.931046],
    [[400, 0, 0.5], 0.943667, 1.232927],
  ])("has its scatter bounded, given the noise %j", (shape, low, high) => {
    expect(lineWith(noise(...shape)).rmsInterval(FIXED)).toEqual([near(low), near(high)]);
  });

  it("of five points has no bounds", () => {
    const line = lineWith(noise(5));
    expect(line.slopeInterval(FIXED)).toEqual([-Infinity, Infinity]);
    expect(line.rmsInterval(FIXED)).toEqual([0, Infinity]);
  });
});

describe("a mean", () => {
  // By NumPy and SciPy on the same readings: Student's t or the mixture boundary, on the effective number of readings.
  it.each([
    ["the fewest readings", [6], -0.4353991, [1.63345, 17.8802, 0.520118, 1.07176]],
    ["white noise", [40], -0.0591348, [0.289551, 0.5125, 0.141164, 0.249784]],
    ["correlated noise", [100, 0.6], -0.463055, [0.606046, 1.15842, 0.28716, 0.538888]],
    ["wander that only blocks show", [400, 0, 0.5], 0.0130071, [0.201826, 0.37527, 0.100006, 0.195801]],
    ["wander too slight to count", [400, 0, 0.3], 0.0130071, [0.104805, 0.192044, 0.0522644, 0.101887]],
  ])("is bounded under each rule, given %s", (_, shape, mean, halves) => {
    const fit = fitMean(noise(...shape));
    expect(fit).toMatchObject({ n: shape[0], mean: near(mean) });
    expect(RULES.map((rule) => reaches(fit.mean, fit.interval(rule)))).toEqual(halves.map(eachWay));
  });

  it("of five readings has no bounds", () => {
    expect(fitMean(noise(5)).interval(FIXED)).toEqual([-Infinity, Infinity]);
  });
});

// SciPy's 2 * sqrt(10 / chi2.ppf([1 - risk, risk], 10)). The sequential risk is 0.05 / (10 ln 12).
it.each([
  [FIXED, 1.478158, 3.186144],
  [SEQUENTIAL, 1.201572, 4.798899],
])("a deviation of 2 on 10 degrees has the chi-square interval, under %j", (rule, low, high) => {
  expect(deviationInterval(2, 10, rule)).toEqual([near(low), near(high)]);
});

// (c + 1.7) √(12 / n³), with the critical value c from SciPy, as in critical.test.ts.
it.each([
  [6, FIXED, near(0.903175)],
  [100, FIXED, near(0.0116413)],
  [15, SEQUENTIAL, near(0.467283)],
  [300, SEQUENTIAL, near(0.00319416)],
  [5, FIXED, Infinity],
])("the usual error of a slope's bound is foreseen for %i points under %j", (n, rule, error) => {
  expect(whiteSlopeError(n, rule)).toEqual(error);
});
