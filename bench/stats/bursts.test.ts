import { describe, expect, it } from "vitest";
import { range } from "../testing/logs.ts";
import { burstyUpperBound } from "./bursts.ts";
import { upperBound } from "./proportion.ts";

const FIXED = { confidence: 0.95 };
const SEQUENTIAL = { confidence: 0.95, sequential: true };

/**
 * The exact chance that a two-state chain is ever passed, by carrying its probabilities forward packet by packet.
 * `passes` is asked at each look with the counts so far.
 */
function chanceToPass(share, burst, looks, passes) {
  const onset = share / (burst * (1 - share));
  let [good, bad] = [[1], [0]];
  let passed = 0;
  for (const trials of range(Math.max(...looks), 1)) {
    const arrived = good.map((chance, lost) => chance * (1 - onset) + bad[lost] / burst);
    const missed = good.map((chance, lost) => chance * onset + bad[lost] * (1 - 1 / burst));
    [good, bad] = [[...arrived, 0].slice(0, 300), [0, ...missed].slice(0, 300)];
    for (let lost = 0; looks.includes(trials) && passes(lost, trials); lost++) {
      passed += good[lost] + bad[lost];
      good[lost] = bad[lost] = 0;
    }
  }
  return passed;
}

describe("the bound for bursty loss", () => {
  it.each([3, 10])("of a clean fixed recording is the closed form, for bursts of %i", (burst) => {
    const onset = 1 - 0.05 ** (1 / 1000);
    expect(burstyUpperBound(0, 1000, FIXED, burst)).toBeCloseTo((onset * burst) / (1 + onset * burst), 9);
  });

  // By SciPy's brentq: the share at which so few are lost one time in 20, with the number of bursts from binom.pmf and
  // their total length from nbinom.cdf.
  it.each([
    [4, 300, 3, 0.0553467],
    [6, 8, 3, 0.9536107],
    [45, 1000, 1.5, 0.0617452],
    [90, 3000, 3, 0.0427858],
  ])("of a fixed recording that lost %i of %i is the exact one, for bursts of %d", (lost, trials, burst, bound) => {
    expect(burstyUpperBound(lost, trials, FIXED, burst)).toBeCloseTo(bound, 6);
  });

  // By SciPy's brentq: the share at which the sum over the five bets of
  // stake (1 - onset odds / (1 + odds)) ** -arrived (1 + odds / burst) ** -lost is 20.
  it.each([
    [0, 0.0355804],
    [12, 0.1358268],
    [100, 0.4639493],
  ])("of a sequential recording that lost %i of 300 is where the bets have won 1 / risk", (lost, bound) => {
    expect(burstyUpperBound(lost, 300, SEQUENTIAL, 3)).toBeCloseTo(bound, 6);
    expect(burstyUpperBound(lost / 4, 75, { ...SEQUENTIAL, times: 4 }, 3)).toBeCloseTo(bound, 6);
  });

  it.each([FIXED, SEQUENTIAL])("rules out no share before any packet, under %j", (rule) => {
    expect(burstyUpperBound(0, 0, rule, 3)).toBe(1);
  });

  it("is never tighter than for independent loss", () => {
    expect(burstyUpperBound(0, 59, FIXED, 1)).toBeCloseTo(upperBound(0, 59, FIXED), 9);
    expect(burstyUpperBound(20, 60, FIXED, 1)).toBeCloseTo(upperBound(20, 60, FIXED), 6);
  });

  it.each([
    [3, 2000],
    [10, 3000],
    [1.5, 1500],
  ])("of a fixed recording passes just under 5 %% on the limit, for bursts of %d", (burst, trials) => {
    const chance = chanceToPass(0.03, burst, [trials], (lost) => burstyUpperBound(lost, trials, FIXED, burst) <= 0.03);
    expect(chance).toBeGreaterThan(0.035);
    expect(chance).toBeLessThan(0.05);
  });

  it("takes the normal bound once there are many bursts, which is about the same", () => {
    expect(burstyUpperBound(91, 3000, FIXED, 3)).toBe(upperBound(91, 3000, FIXED, 5));
    const ratio = burstyUpperBound(90, 3000, FIXED, 3) / upperBound(90, 3000, FIXED, 5);
    expect([ratio > 0.95, ratio < 1]).toEqual([true, true]);
  });

  it.each([
    [10, 0.025],
    [4, 0],
  ])("that is looked at often passes under 5 %% on the limit, for bursts of %i in 10", (burst, least) => {
    const looks = range(60, 1).map((look) => 50 * look);
    const passes = (lost, trials) => burstyUpperBound(lost, trials, SEQUENTIAL, 10) <= 0.05;
    const chance = chanceToPass(0.05, burst, looks, passes);
    expect(chance).toBeGreaterThan(least);
    expect(chance).toBeLessThan(0.05);
  });

  it("still closes in on a link that loses something", () => {
    const bound = burstyUpperBound(1000, 100_000, SEQUENTIAL, 3);
    expect(bound).toBeGreaterThan(upperBound(1000, 100_000, FIXED, 5));
    expect(bound).toBeLessThan(0.0125);
  });

  it("says nothing when nothing arrived, and can be projected", () => {
    expect(burstyUpperBound(5, 5, SEQUENTIAL, 3)).toBe(1);
    expect(burstyUpperBound(2, 100, { ...SEQUENTIAL, times: 4 }, 3)).toBe(burstyUpperBound(8, 400, SEQUENTIAL, 3));
  });
});
