import { describe, expect, it } from "vitest";
import { Feed } from "../../testing/feed.ts";
import { analyzeRows, find, range } from "../../testing/logs.ts";
import { classifier } from "./classifier.ts";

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

  it("draws the label, the board's class and the rule's against time, under the acceleration", () => {
    const rows = trace(["standing", "running"], (index) => (index < 40 ? "standing" : "lying"));
    const feed = new Feed(classifier).recording("accel", rows, { layout: { rateHz: 25 } });
    const [acceleration, classes] = feed.check.plots("1").find(({ type }) => type === "strips").strips;
    const shown = classes.series.map(
      ({ name, points }) => `${name}: ${points.map(([t, y]) => `${t} ${classes.y.ticks[y]}`)}`,
    );
    expect(acceleration.series[0].points).toHaveLength(50);
    expect(shown).toEqual([
      "label: 0 standing,0.96 standing,1 running,1.96 running",
      "board: 0 standing,1.56 standing,1.6 lying,1.96 lying",
      "reference rule: 0 standing,0.96 standing,1 running,1.96 running",
    ]);
  });
});
