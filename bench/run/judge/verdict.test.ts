import { describe, expect, it } from "vitest";
import { shareMissed } from "../../checks/kit/index.ts";
import { limitSchema } from "../../config/limits.ts";
import { Random } from "../../core/random.ts";
import { fitLine, fitMean } from "../../stats/fit.ts";
import { Misses } from "../../stats/misses.ts";
import { range } from "../../testing/logs.ts";
import { isBeyondAccuracy } from "./range.ts";
import { isLastingFailure, isSettled } from "./settled.ts";
import { joined, judge, worstOf } from "./verdict.ts";

const FIXED = { sequential: false };
const limitOf = (written, unit = "") => limitSchema(unit).parse(written);
const between = (low, high, value = (low + high) / 2) => ({ value, interval: () => [low, high] });
const judged = (estimate, written, circumstances = FIXED, spec = { unit: "" }) =>
  judge({ name: "x", ...estimate }, spec, written && limitOf(written, spec.unit), circumstances);

function loss(missed, trials, written, circumstances = FIXED) {
  const misses = new Misses();
  for (const index of range(trials)) index < 9 * missed && index % 9 === 0 ? misses.miss() : misses.hit();
  return judged(shareMissed("x", misses), written, circumstances, { unit: "%", loss: true });
}

describe("an interval against a limit", () => {
  it.each([
    [1, 2, { max: 2 }, "pass"],
    [1, 2.1, { max: 2 }, "inconclusive"],
    [2, 3, { max: 2 }, "inconclusive"],
    [2.1, 3, { max: 2 }, "fail"],
    [2, 3, { min: 2 }, "pass"],
    [1.9, 3, { min: 2 }, "inconclusive"],
    [1, 2, { min: 2 }, "inconclusive"],
    [1, 1.9, { min: 2 }, "fail"],
    [-9, -8, { max: 2 }, "pass"],
    [-1, 1, { within: 1 }, "pass"],
    [-1.5, 0, { within: 1 }, "inconclusive"],
    [-3, 3, { within: 1 }, "inconclusive"],
    [-3, -2, { within: 1 }, "fail"],
  ])("%d to %d against %o is %s", (low, high, limit, verdict) => {
    expect(judged(between(low, high), limit).verdict).toBe(verdict);
  });

  it("is only described when there is no limit, and keeps what tells it from others", () => {
    const told = { receiver: "2", segment: 3, part: "z", n: 7, note: "a note", caveat: "a caveat" };
    expect(judged({ ...between(1, 3), ...told, relativeTo: "the master" }, undefined, FIXED, { unit: "V" })).toEqual({
      ...told,
      name: "x",
      value: 2,
      unit: "V",
      interval: [1, 3],
      relative_to: "the master",
      verdict: "info",
    });
  });

  it("gives its limit, its confidence and its kind of rule, and nothing that does not apply", () => {
    expect(judged(between(1, 3), { max: 5, confidence: "99 %" }, { sequential: true })).toEqual({
      name: "x",
      value: 2,
      unit: "",
      interval: [1, 3],
      verdict: "pass",
      limit: { max: 5 },
      confidence: 99,
      sequential: true,
    });
    expect(judged({ value: 2, accuracy: 1 }, { max: 5 }, { sequential: true })).toEqual({
      name: "x",
      value: 2,
      unit: "",
      verdict: "pass",
      limit: { max: 5 },
    });
  });

  it("is worked out at the limit's confidence, and sequentially if the recording could stop early", () => {
    expect(loss(0, 59, { max: "5 %" }).verdict).toBe("pass");
    expect(loss(0, 59, { max: "5 %", confidence: "99 %" }).verdict).toBe("inconclusive");
    expect(loss(0, 59, { max: "5 %" }, { sequential: true }).verdict).toBe("inconclusive");
  });

  it("is ignored under confidence: none", () => {
    const none = { max: 2, confidence: "none" };
    expect(judged(between(0, 3), none)).toMatchObject({ verdict: "pass", confidence: "none" });
    expect(judged(between(0, 5), none).verdict).toBe("fail");
  });

  it("is judged in the unit of its source, whatever unit its limit was written in", () => {
    const limit = { max: 1500, unit: "mV", confidence: 0.95 };
    expect(judge({ name: "x", value: 2, unit: "V" }, { unit: "" }, limit, FIXED)).toMatchObject({
      unit: "V",
      limit: { max: 1.5 },
      verdict: "fail",
    });
  });

  it("is marginal only when it passes and its value is outside the warning limit", () => {
    const limit = { max: 5, warn: { max: 2 } };
    const marginal = (estimate) => judged(estimate, limit).marginal;
    expect([between(2, 4), between(0, 3), between(4, 6), { value: 7 }].map(marginal)).toEqual([
      true,
      undefined,
      undefined,
      undefined,
    ]);
  });

  it("loses a pass to a doubt, and never a failure", () => {
    expect(judged({ value: 1, doubt: "why", note: "also" }, { max: 2 })).toMatchObject({
      verdict: "inconclusive",
      note: "also; why",
      n_needed: undefined,
    });
    expect(judged({ value: 3, doubt: "why" }, { max: 2 })).toMatchObject({ verdict: "fail", note: undefined });
  });

  it("takes no dust of arithmetic for a breach, and gives no negative zero", () => {
    expect(judged({ value: 0.1 + 0.2 }, { max: 0.3 }).verdict).toBe("pass");
    expect(judged({ value: -0 }, { equals: 0 }).value).toBe(0);
  });
});

describe("no value", () => {
  it.each([null, Number.NaN, Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY])("%s never passes", (value) => {
    for (const limit of [{ min: 0 }, { max: 0 }, { max: 9, confidence: "none" }])
      for (const interval of [undefined, () => [0, 0]])
        expect(judged({ value, interval, resolution: 1, relativeTo: "a clock" }, limit)).toMatchObject({
          value: null,
          verdict: "inconclusive",
          note: undefined,
          relative_to: undefined,
        });
  });

  it("fails a board that is to blame, or whose bound is beyond the limit", () => {
    expect(judged({ value: null, faulty: true }, { max: 1 }).verdict).toBe("fail");
    expect(judged(between(2, Number.POSITIVE_INFINITY, null), { max: 1 })).toMatchObject({
      verdict: "fail",
      interval: [2, null],
    });
  });
});

describe("what more data cannot narrow", () => {
  const volts = (estimate, limit) => judged(estimate, limit, FIXED, { unit: "V" });

  it("widens an interval to the resolution, and an exact value too", () => {
    expect(volts({ ...between(1, 1), resolution: 0.5, n: 9 }, { max: "1.25 V" })).toMatchObject({
      interval: [0.5, 1.5],
      verdict: "inconclusive",
      note: "the data is too coarse to tell: it resolves 0.5 V",
      n_needed: undefined,
    });
    expect(judged({ value: 1, resolution: 0.512 }, { min: 0.75 }).note).toMatch(/resolves 0.51$/);
    expect(judged({ ...between(0, 3, 1), resolution: 0.5 }).interval).toEqual([0, 3]);
  });

  it("does not widen the bound on a missing value", () => {
    expect(judged({ ...between(2, 3, null), resolution: 1 }, { max: 1 }).interval).toEqual([2, 3]);
  });

  it("is not remarked on when the value alone is judged", () => {
    const found = judged({ value: 1, resolution: 2 }, { max: 2, confidence: "none" });
    expect(found).toMatchObject({ verdict: "pass", note: undefined });
  });

  it("adds the reference's error to both ends", () => {
    expect(volts({ ...between(4, 6), accuracy: 2, n: 9 }, { max: "6.5 V" })).toMatchObject({
      interval: [2, 8],
      accuracy: 2,
      note: "± 2 V of the interval comes from the reference, and more data cannot narrow that",
      n_needed: undefined,
    });
  });

  it.each([
    [[8.5, 12.5], 1.9, true],
    [[7, 13], 2, true],
    [[6, 12], 2, false],
    [[5, 12], 2, false],
    [[8, 14.5], 2, false],
    [[null, 12], 2, false],
    [[8.5, null], 1.9, false],
    [[9, 11], undefined, false],
  ])("is all that keeps %j from a limit of 10, with a reference good to %s: %s", (interval, accuracy, is) => {
    const mirrored = interval.map((end) => end && -end).reverse();
    expect(isBeyondAccuracy({ interval, accuracy }, { max: 10 })).toBe(is);
    expect(isBeyondAccuracy({ interval: mirrored, accuracy }, { min: -10 })).toBe(is);
  });

  it("leaves nothing to wait for when the reference is worse than the limit is wide", () => {
    expect(isBeyondAccuracy({ interval: [-6, 6], accuracy: 3 }, { min: -2, max: 2 })).toBe(true);
    expect(isBeyondAccuracy({ interval: [-3, 3], accuracy: 2 }, { min: -2, max: 2 })).toBe(false);
  });
});

describe("text", () => {
  const text = (texts, wanted, doubt) =>
    judge({ name: "x", value: null, texts, doubt }, { unit: "" }, wanted && { text: wanted, confidence: 0.95 }, FIXED);

  it("passes only if all of it is as the limit says", () => {
    expect(text(["v1"], "v1")).toEqual({
      name: "x",
      unit: "",
      value: 1,
      text: "v1",
      verdict: "pass",
      limit: { min: 1, max: 1, text: '= "v1"' },
    });
    expect(text(["v1", "x9", "v2"], /^v/, "why")).toMatchObject({
      value: 0,
      text: "x9",
      verdict: "fail",
      note: undefined,
    });
    expect(text(["v1", "v2", "v3"], /^v/, "why")).toMatchObject({ text: "v3", verdict: "inconclusive", note: "why" });
    expect(text(["v1"], /^v/).limit.text).toBe("matches /^v/");
    expect(text(["v10"], "v1").verdict).toBe("fail");
    expect(text(["v1", "v2", "v3"])).toMatchObject({ value: null, text: "v3", verdict: "info" });
  });

  it("that passes lets a recording stop at once", () => {
    expect(isSettled(text(["v1"], "v1"), undefined, false)).toBe(true);
  });

  it("takes no limit on a number", () => {
    expect(() => judged({ value: null, texts: ["a"] }, { max: 1 })).toThrow("x is text");
  });
});

describe("the sample that would settle it", () => {
  // The least n with (1 - p)^n <= 0.05.
  it.each([
    [1, "1 %", 299],
    [10, "1 %", 299],
    [298, "1 %", 299],
    [3, "5 %", 59],
  ])("is right after %i clean packets at %s", (trials, max, needed) => {
    expect(loss(0, trials, { max }).n_needed).toBe(needed);
  });

  it("does settle it, for a pass and for a failure, and little less would", () => {
    for (const [max, verdict] of [
      ["2 %", "pass"],
      ["0.5 %", "fail"],
    ]) {
      const hundreds = loss(1, 100, { max }).n_needed / 100;
      const outcome = (times) => judged(projected(times), { max }, FIXED, { unit: "%" }).verdict;
      const projected = (times) => {
        const misses = new Misses();
        for (const _ of range(times)) [misses.hit(99), misses.miss()];
        return shareMissed("x", misses);
      };
      expect([outcome(Math.floor(0.8 * hundreds)), outcome(Math.ceil(hundreds))]).toEqual(["inconclusive", verdict]);
    }
  });

  it("is near the closed form for a mean and a slope, from a short sample", () => {
    const random = new Random(4);
    const noise = range(40).map(() => random.normal());
    const [mean, line] = [fitMean(noise), fitLine(range(40), noise)];
    const needed = (estimate, gap) => judged({ ...estimate, n: 40 }, { max: estimate.value + gap }).n_needed;
    expect(needed({ value: mean.mean, interval: mean.interval }, 0.05) / (1.645 / 0.05) ** 2).toBeCloseTo(1.3, 0);
    const exact = (12 * (1.645 / 0.001) ** 2) ** (1 / 3);
    expect(needed({ value: line.slope, interval: line.slopeInterval }, 0.001) / exact).toBeCloseTo(1.1, 0.5);
  });

  it("follows a check's own convergence, where its interval cannot be projected", () => {
    const needed = (more, limit) => judged({ ...between(0, 8), n: 10, ...more }, limit).n_needed;
    expect([needed({}, { max: 6 }), needed({}, { min: 3 }), needed({ convergence: 1 }, { max: 5 })]).toEqual([
      40, 160, 40,
    ]);
    expect([needed({ accuracy: 1 }, { max: 6 }), needed({ accuracy: 1 }, { max: 1.5 })]).toEqual([160, 72]);
  });

  it("narrows a lower end towards the value, or by the interval's own rule", () => {
    expect(judged({ ...between(2, 6), n: 10 }, { min: 3 }).n_needed).toBe(40);
    const interval = ({ times = 1 }) => [4 - 2 / times, 4];
    expect(judged({ value: 4, interval, n: 10 }, { min: 3 }).n_needed).toBe(20);
  });

  it("is not given for a verdict that is settled", () => {
    for (const max of [9, -1]) expect(judged({ ...between(0, 8), n: 10 }, { max }).n_needed).toBeUndefined();
  });

  it("is not given when none would do, or while the judge only looks", () => {
    const open = { ...between(0, 8), n: 10 };
    expect(judged(open, { max: 4 }).n_needed).toBeUndefined();
    expect(judged({ ...open, convergence: 0 }, { max: 6 }).n_needed).toBeUndefined();
    expect(judged({ ...open, n: undefined }, { max: 6 }).n_needed).toBeUndefined();
    expect(judged(open, { max: 6 }, { sequential: false, isLooking: true }).n_needed).toBeUndefined();
  });
});

describe("a limit on loss", () => {
  const at = (rateHz) => ({ sequential: false, rateHz });

  it.each([
    ["200 ms", 50, 10],
    ["200 ms", 1, 1],
    [[3, "200 ms"], 50, 10],
    [["0.2 s", 3], 10, 3],
    [4, undefined, 4],
  ])("with burst %j at %s Hz guards against %i packets", (burst, rateHz, packets) => {
    const found = loss(0, 5000, { max: "2 %", burst }, at(rateHz));
    expect(found).toMatchObject({ verdict: "pass", burst: packets, caveat: undefined });
    expect(found.interval).toEqual(loss(0, 5000, { max: "2 %", burst: packets }).interval);
  });

  it("says when it assumed independent loss, and only of loss that an interval judged", () => {
    expect(loss(0, 500, { max: "2 %" }, at(50))).toMatchObject({
      caveat: "assumes independent loss",
      burst: undefined,
    });
    expect(loss(0, 500, { max: "2 %", confidence: "none" }).caveat).toBeUndefined();
    expect(judged({ value: null }, { max: 2 }, FIXED, { unit: "", loss: true }).caveat).toBeUndefined();
    expect(judged(between(0, 1), { max: 2, burst: 3 }).burst).toBeUndefined();
  });

  it("cannot pass on a time alone when the rate is unknown", () => {
    const unknown = "the packet rate is unknown, so bursts of 200 ms are not guarded against";
    expect(loss(0, 5000, { max: "2 %", burst: "200 ms" })).toMatchObject({ verdict: "inconclusive", note: unknown });
    expect(loss(0, 5000, { max: "2 %", burst: [3, "200 ms"] })).toMatchObject({ verdict: "pass", caveat: unknown });
  });

  it.each([0.5, "0 ms", "3 Hz", []])("refuses the burst %j", (burst) => {
    expect(() => limitOf({ max: 1, burst })).toThrow();
  });
});

describe("a limit with several attempts", () => {
  const attempt = (estimate, more = {}, attempts = 2) =>
    judge({ name: "x", ...estimate }, { unit: "" }, { max: 2, confidence: 0.95, attempts, ...more }, FIXED);
  const noisy = (value) => ({ value, interval: ({ confidence }) => [value - confidence, value + confidence] });

  it("gives each an equal share of the risk", () => {
    expect(attempt(noisy(0), {}, 5)).toMatchObject({ confidence: 99, interval: [-0.99, 0.99] });
  });

  it("may be tried again only where chance may be the cause", () => {
    const unlucky = { value: 9, interval: ({ confidence }) => [confidence < 0.999 ? 8 : 1, 9 + confidence] };
    const may = [noisy(2), unlucky, { value: null }];
    const mayNot = [
      noisy(9),
      noisy(0),
      { value: 9 },
      between(1, 3),
      between(8, 9),
      { value: null, faulty: true },
      { ...noisy(0), doubt: "hung" },
    ];
    expect(may.map((one) => attempt(one).retryable)).toEqual([true, true, true]);
    for (const one of mayNot) expect(attempt(one).retryable).toBeUndefined();
    expect(attempt(unlucky, { confidence: null }).retryable).toBeUndefined();
    expect(attempt(unlucky, {}, 1).retryable).toBeUndefined();
  });
});

describe("a recording may stop", () => {
  it.each([
    [between(3, 4), { max: 2 }, undefined, true],
    [between(0, 1), { min: 2 }, undefined, true],
    [between(1, 4), { max: 2 }, undefined, false],
    [{ value: 3 }, { max: 2 }, undefined, true],
    [{ value: 1 }, { min: 2 }, undefined, false],
    [{ value: 1 }, { min: 2, max: 3 }, undefined, false],
    [{ value: null, faulty: true }, { max: -2 }, undefined, false],
    [between(3, 4, null), { max: 2 }, "max", true],
    [{ value: 3 }, undefined, "min", false],
    [between(3, 4), { max: 2 }, "max", true],
    [between(3, 4), { max: 2 }, "min", false],
    [between(0, 1), { min: 2 }, "max", false],
    [between(0, 1), { min: 2 }, "min", true],
  ])("on the failure of %j against %j, as an extreme %s: %s", (estimate, limit, extreme, may) => {
    expect(isLastingFailure(judged(estimate, limit), extreme)).toBe(may);
  });

  it.each([
    [between(0, 1), { max: 2 }, undefined, [true, true]],
    [between(1, 3), { max: 2 }, undefined, [false, false]],
    [between(3, 4), { max: 2 }, undefined, [false, false]],
    [{ value: 1 }, { max: 2 }, undefined, [false, true]],
    [{ value: 3 }, { min: 2 }, undefined, [true, true]],
    [{ value: 3 }, { min: 2, warn: { min: 4 } }, undefined, [true, true]],
    [between(0, 1), { max: 2 }, "max", [false, true]],
    [between(0, 1), { max: 2 }, "min", [true, true]],
    [between(0, 2), { max: 5, warn: { max: 1 } }, undefined, [false, false]],
    [between(6, 7), { max: 5, warn: { max: 1 } }, undefined, [false, false]],
    [{ ...between(9, 9), accuracy: 2 }, { max: 5, warn: { max: 9 } }, undefined, [false, false]],
    [{ value: 1 }, undefined, undefined, [false, false]],
    [{ value: 1 }, undefined, "max", [false, false]],
    [between(2, 3), { max: 5, warn: { max: 1 } }, undefined, [true, true]],
    [between(Number.NEGATIVE_INFINITY, 3, 2), { max: 5, warn: { max: 1 } }, undefined, [false, false]],
    [between(2, Number.POSITIVE_INFINITY, 3), { min: 0, warn: { min: 4 } }, undefined, [false, false]],
    [{ ...between(1, 1), accuracy: 1 }, { max: 5, warn: { max: 1 } }, undefined, [true, true]],
    [{ ...between(2, 2), accuracy: 1 }, { max: 2 }, undefined, [true, true]],
    [{ ...between(2, 2), accuracy: 1 }, { max: 2 }, "min", [false, true]],
  ])("on %j against %j, as an extreme %s, before and after at_least: %j", (estimate, limit, extreme, may) => {
    expect([false, true].map((enough) => isSettled(judged(estimate, limit), extreme, enough))).toEqual(may);
  });
});

it("takes the worst of several verdicts, and joins their notes", () => {
  const order = ["error", "fail", "inconclusive", "pass", "info"];
  expect(range(5).map((from) => worstOf(order.slice(from).reverse()))).toEqual([...order.slice(0, 4), undefined]);
  expect([joined("a", undefined, "", "b"), joined(undefined)]).toEqual(["a; b", undefined]);
});

it("passes no text limit when no text came", () => {
  const estimate = { name: "x", value: 1, texts: [] };
  expect(judge(estimate, { unit: "" }, { text: "v1" }, FIXED)).toMatchObject({ verdict: "inconclusive", value: null });
});
