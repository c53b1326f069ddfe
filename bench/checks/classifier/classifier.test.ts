import { describe, expect, it } from "vitest";
import { analyzeRows, find, range } from "../../testing/logs.ts";

/** A sine of amplitude A has a deviation of A over root 2. */
const MOTIONS = {
  standing: [-1, 0.01],
  walking: [-1, 0.25],
  running: [-1, 1],
  lying: [0, 0.01],
  borderline: [-1, 0.08 * Math.SQRT2],
};

const trace = (motions, classAt) =>
  range(motions.length * 25).map((index) => {
    const label = motions[Math.floor(index / 25)];
    const [mean, amplitude] = MOTIONS[label];
    return { z: mean + amplitude * Math.sin((2 * Math.PI * 2 * index) / 25), class: classAt(index), label };
  });

const day = ["standing", "walking", "running", "lying"].flatMap((motion) => new Array(10).fill(motion));

describe("the classifier", () => {
  it("agrees with a board whose windows are offset from ours and reported late", async () => {
    const result = await analyzeRows(
      trace(day, (index) => day[Math.max(0, Math.floor((index - 37) / 25))]),
      "{}",
      { rateHz: 25 },
    );
    expect(find(result, "classifier.agreement").value).toBe(100);
    expect(find(result, "classifier.accuracy").value).toBeCloseTo(100 * (1 - (3 * 37) / 1000), 9);
    expect(find(result, "classifier.reference_accuracy")).toMatchObject({ value: 100, n: 40 });
  });

  it("fails a board that is stuck on one class", async () => {
    const result = await analyzeRows(
      trace(day, () => "standing"),
      "classifier.agreement: { min: 90 % }",
      { rateHz: 25 },
    );
    expect(result.verdict).toBe("fail");
  });

  it("does not pass a board that gives no class most of the time", async () => {
    const rows = trace(new Array(200).fill("standing"), (index) => (index < 1000 ? "standing" : undefined));
    expect((await analyzeRows(rows, "classifier.accuracy: { min: 90 % }", { rateHz: 25 })).verdict).toBe(
      "inconclusive",
    );
  });

  it("does not judge agreement on a threshold", async () => {
    const rows = trace(new Array(60).fill("borderline"), () => "walking");
    expect(
      find(await analyzeRows(rows, "classifier.agreement: { min: 90 % }", { rateHz: 25 }), "classifier.agreement")
        .value,
    ).toBeNull();
  });

  it("counts windows as evidence, not the samples that repeat them", async () => {
    const result = await analyzeRows(
      trace(new Array(12).fill("standing"), () => "standing"),
      "classifier.accuracy: { min: 90 % }",
      { rateHz: 25 },
    );
    const { interval, verdict } = find(result, "classifier.accuracy");
    expect(interval[0]).toBeCloseTo(100 * 0.05 ** (1 / 12), 6);
    expect(verdict).toBe("inconclusive");
  });

  it("takes the rate from a time column, and drops a last part of a second", async () => {
    const rows = trace(day, () => undefined)
      .slice(0, -5)
      .map((row, index) => ({ ...row, time: 100 + index * 0.04 }));
    expect(find(await analyzeRows(rows), "classifier.reference_accuracy")).toMatchObject({ value: 100, n: 39 });
  });
});
