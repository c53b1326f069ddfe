import betaQuantile from "@stdlib/stats-base-dists-beta-quantile";
import { describe, expect, it } from "vitest";
import { Misses } from "./misses.ts";

const RULE = { confidence: 0.95 };

/** Runs of hits and of misses in turn. */
function missesOf(runs) {
  const misses = new Misses();
  for (const [at, count] of runs.entries()) misses[at % 2 ? "miss" : "hit"](count);
  return misses;
}

/** A batch of `size` trials for each count, with that many lone misses. */
const batches = (size, counts) => counts.flatMap((count) => [...Array(2 * count).fill(1), size - 2 * count, 0]);
const sixteen = (...counts) => Array.from({ length: 16 }, (_, at) => counts[at] ?? 0);

/** Clopper and Pearson's bounds by another library, with the counts divided by `by`. */
const low = (missed, trials, by) => expect.closeTo(betaQuantile(0.05, missed / by, (trials - missed) / by + 1), 6);
const high = (missed, trials, by) => expect.closeTo(betaQuantile(0.95, missed / by + 1, (trials - missed) / by), 6);

describe("the counts", () => {
  it("take one trial unless told otherwise, and join misses that touch", () => {
    const misses = new Misses();
    misses.miss();
    misses.hit();
    misses.miss(2);
    misses.hit(4);
    misses.miss(2);
    misses.miss();
    misses.hit();
    misses.miss();
    expect(misses).toMatchObject({ trials: 13, missed: 7, longest: 3 });
  });

  it("ignore a run of no length, or less", () => {
    expect(missesOf([5, 0, 5, -2])).toMatchObject({ trials: 10, missed: 0, longest: 0 });
  });
});

describe("the interval", () => {
  it("of a clean recording is the closed form", () => {
    expect(missesOf([300]).interval(RULE)).toEqual([0, expect.closeTo(1 - 0.05 ** (1 / 300), 9)]);
  });

  it("of lone misses that are evenly spread is not widened", () => {
    expect(missesOf(batches(10, Array(16).fill(1))).interval(RULE)).toEqual([low(16, 160, 1), high(16, 160, 1)]);
  });

  it("is widened by the lengths of the runs", () => {
    // A miss lies in a run of (2² + 6²) / 8 = 5 on average, and 92 % arrive.
    const by = (5 + 1) * 0.92 - 1;
    expect(missesOf([40, 2, 40, 6, 12]).interval(RULE)).toEqual([low(8, 100, by), high(8, 100, by)]);
  });

  it("takes an outage as 25 long at the low end, and whole at the high end", () => {
    expect(missesOf([450, 100, 450]).interval(RULE)).toEqual([
      low(100, 1000, 26 * 0.9 - 1),
      high(100, 1000, 101 * 0.9 - 1),
    ]);
  });

  it("leaves excused misses out of the low end only", () => {
    const misses = missesOf(batches(10, Array(16).fill(1)));
    expect(misses.interval(RULE, 6)).toEqual([low(10, 160, 1), high(16, 160, 1)]);
    expect(misses.interval(RULE, 20)).toEqual([0, high(16, 160, 1)]);
  });

  it("guards against declared bursts that it has not seen", () => {
    // The high end is SciPy's exact bound for bursts of 3, as in bursts.test.ts.
    expect(missesOf(batches(75, [1, 1, 1, 1])).interval({ ...RULE, burst: 3 })).toEqual([
      low(4, 300, 5),
      expect.closeTo(0.0553467, 6),
    ]);
  });
});

describe("the spread over 16 batches", () => {
  // The statistic is Σ (count - mean)² / (mean (1 - mean / size)). By chance it is under 30.58 in 99 cases of 100.
  it.each([
    ["widens the interval when chance cannot explain it", 20, sixteen(4, 4, 4, 4), 48 / 0.95 / 15],
    ["counts when it is just beyond chance", 20, sixteen(3, 3, 3, 3, 3, 1), 30 / 0.95 / 15],
    ["is ignored when it is just within chance", 20, sixteen(3, 3, 3, 3, 2, 2), 1],
    ["counts in batches of 8", 8, sixteen(4, 4, 4, 4), 48 / (7 / 8) / 15],
    ["is ignored in smaller batches", 7, sixteen(3, 3, 3, 3, 3, 1), 1],
  ])("%s", (_, size, counts, by) => {
    expect(missesOf(batches(size, counts)).interval(RULE)).toEqual([low(16, 16 * size, by), high(16, 16 * size, by)]);
  });

  it("takes in a run of 25 misses, and leaves a longer one to the lengths of the runs", () => {
    const upperWith = (length) => missesOf([1, length, 1, 23, 1575 - length]).interval(RULE)[1];
    expect(upperWith(25)).toEqual(high(48, 1600, (45 ** 2 + 15 * 3 ** 2) / (3 * 0.97) / 15));
    expect(upperWith(26)).toEqual(high(49, 1600, ((26 ** 2 + 23 ** 2) / 49 + 1) * (1 - 49 / 1600) - 1));
  });
});
