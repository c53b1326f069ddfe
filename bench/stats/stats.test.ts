import betaQuantile from "@stdlib/stats-base-dists-beta-quantile";
import { linearRegression } from "simple-statistics";
import { describe, expect, it } from "vitest";
import { Random } from "../core/random.ts";
import { range } from "../testing/logs.ts";
import { driftingClocks, judgeMany, lossyLinks } from "../testing/trials.ts";
import { fitLine, fitMean } from "./fit.ts";
import { Histogram } from "./histogram.ts";
import { proportionInterval } from "./proportion.ts";

const RULE = { confidence: 0.95 };

describe("estimates", () => {
  it.each([
    [1, 10],
    [62, 1378],
    [818, 5000],
    [3, 1e6],
  ])("bound %i of %i as Clopper and Pearson do", (events, trials) => {
    const [low, high] = proportionInterval(events, trials, RULE);
    expect(low / betaQuantile(0.05, events, trials - events + 1)).toBeCloseTo(1, 6);
    expect(high / betaQuantile(0.95, events + 1, trials - events)).toBeCloseTo(1, 6);
  });

  it("bound none and all of 59 by the closed form", () => {
    expect(proportionInterval(0, 59, RULE)).toEqual([0, expect.closeTo(0.0495076, 7)]);
    expect(proportionInterval(59, 59, RULE)).toEqual([expect.closeTo(1 - 0.0495076, 7), 1]);
  });

  it("fit the line that another library fits", () => {
    const random = new Random(1);
    const points = range(50).map((x) => [x, 3 - 0.25 * x + random.normal()]);
    expect(
      fitLine(
        points.map(([x]) => x),
        points.map(([, y]) => y),
      ).slope,
    ).toBeCloseTo(linearRegression(points).m, 12);
  });

  it("cover a true mean and a true median at least nine times in ten, though the readings are correlated", () => {
    const covered = range(300).map((seed) => {
      const random = new Random(seed);
      const histogram = new Histogram();
      let noise = random.normal();
      const values = range(400).map(() => {
        noise = 0.8 * noise + random.normal(0.6);
        histogram.add(noise);
        return noise;
      });
      return [fitMean(values).interval(RULE), histogram.medianInterval(RULE)].map(
        ([low, high]) => low <= 0 && high >= 0,
      );
    });
    for (const which of [0, 1]) expect(covered.filter((both) => both[which]).length).toBeGreaterThanOrEqual(270);
  });
});

describe("a board exactly on the limit, looked at again and again,", () => {
  it.each([
    ["with independent loss", lossyLinks(2.2), 1500],
    ["with declared bursts of 3", lossyLinks(2.2, { burst: 3, declared: 3 }), 1500],
    ["with a blend of bursts up to the declared 10", lossyLinks(2.2, { burst: [1, 4, 10], declared: 10 }), 2500],
    ["with white jitter", driftingClocks(1), 300],
    ["with jitter correlated 0.8", driftingClocks(1, { rho: 0.8 }), 300],
  ])("passes and fails at most one time in twenty: %s", (_, population, most) => {
    const { passed, failed } = judgeMany(population, { boards: 200, most, early: true });
    expect(Math.max(passed, failed)).toBeLessThanOrEqual(0.05);
  });
});

describe("a board well clear of the limit", () => {
  it.each([
    ["a clean link", lossyLinks(0), "passed", 300],
    ["a clean link, guarded against bursts of 3", lossyLinks(0, { declared: 3 }), "passed", 700],
    ["a clean link, guarded against bursts of 10", lossyLinks(0, { declared: 10 }), "passed", 2000],
    ["a good clock", driftingClocks(0.02), "passed", 135],
    ["a 50 ms/s oscillator", driftingClocks(50_000, { limit: 1000 }), "failed", 15],
  ])("is decided early: %s", (_, population, verdict, median) => {
    const rates = judgeMany(population, { boards: 60, most: 2000, early: true });
    expect(rates[verdict]).toBe(1);
    expect(rates.median).toBeLessThanOrEqual(median);
  });
});
