import { describe, expect, it } from "vitest";
import { Feed, ticks } from "../../../testing/feed.ts";
import { energy } from "./aee.ts";
import { aeeOfSine, referenceAee } from "./aee-reference.ts";
import { effort } from "./effort.ts";

const samples = (seconds: number, g: (t: number) => number): number[] => [0, ...ticks(0, seconds, 0.01)].map(g);

describe("the reference AEE", () => {
  it.each([0.1, 0.5, 2])("is 15 s × 2A/π for a sine of %f g in the pass band", (amplitudeG) => {
    expect(aeeOfSine({ frequencyHz: 0.6, amplitudeG }) / ((15 * 2 * amplitudeG) / Math.PI)).toBeCloseTo(1, 2);
  });

  it("follows the response of a five-sample mean, to nothing at 20 Hz", () => {
    const gain = Math.sin(0.35 * Math.PI) / (5 * Math.sin(0.07 * Math.PI));
    expect(aeeOfSine({ frequencyHz: 7, amplitudeG: 1 }) / (30 / Math.PI)).toBeCloseTo(gain, 2);
    expect(aeeOfSine({ frequencyHz: 20, amplitudeG: 1 })).toBeLessThan(0.01);
  });

  it("takes the magnitude, and leaves gravity out: a circle of radius A gives 15 s × A", () => {
    const [x, y] = [Math.sin, Math.cos].map((wave) => samples(150, (t) => 0.3 * wave(Math.PI * t)));
    expect(referenceAee([x ?? [], y ?? [], samples(150, () => -1)]).at(-1)).toBeCloseTo(4.5, 1);
  });

  it("forgets a tilt with the time constant of 0.01 Hz", () => {
    const [, second = 0, third = 0] = referenceAee([samples(45, (t) => Number(t > 1))]);
    expect(third / second).toBeCloseTo(Math.exp(-2 * Math.PI * 0.01 * 15), 4);
  });
});

describe("AEE on a shaker", () => {
  const ideal = (15 * 2 * 0.5) / Math.PI;
  const shaken = (times: number[], aee: (time: number) => number): Feed =>
    new Feed(energy)
      .stimulate("motion", "sine 0.6 Hz 500 mg y")
      .at(0)
      .start()
      .hear(
        "aee",
        times.map((time) => ({ time, aee: aee(time) })),
      )
      .at(181)
      .stop();

  it("finds the injected error, from whole windows only", () => {
    const error = shaken(ticks(0, 180, 15), (time) => (time === 15 ? 0 : 1.07 * ideal)).get("aee.error");
    expect(error?.n).toBe(11);
    expect(Math.abs((error?.value ?? 0) - 7)).toBeLessThan(0.3);
  });

  it("gives the period, whether or not a value was lost", () => {
    expect(shaken(ticks(0, 180, 15).toSpliced(4, 1), () => ideal).get("aee.period")?.value).toBe(15);
    expect(shaken(ticks(0, 180, 30), () => ideal).get("aee.period")?.value).toBe(30);
  });

  it("doubts a board that falls silent", () => {
    expect(shaken(ticks(0, 120, 15), () => ideal).doubt("aee.error")).toMatch(/only 8 of 11/);
  });

  it("doubts a board that skips every third window, or starts late, and not one value lost", () => {
    const doubt = (times: number[]): string | undefined => shaken(times, () => ideal).get("aee.period")?.doubt;
    expect(doubt(ticks(0, 180, 15).filter((time) => time % 45 !== 30))).toBe("only 8 of 12 values came");
    expect(doubt(ticks(75, 180, 15))).toBe("only 7 of 12 values came");
    expect(doubt(ticks(0, 180, 15).toSpliced(4, 1))).toBeUndefined();
  });
});

describe("effort", () => {
  const through = (kind: string, phases: [label: string, value?: number][]): Feed => {
    const feed = new Feed(effort, { layouts: { aee: { rateHz: 1 / 15 } } });
    for (const [index, [label, value]] of phases.entries()) {
      const times = ticks(120 * index, 120 * index + 119, kind === "aee" ? 15 : (value ?? 1));
      const records = value === undefined ? [] : times.map((time) => ({ time, aee: value, rr: value }));
      feed
        .at(120 * index)
        .start(label)
        .hear(kind, records)
        .at(120 * index + 120)
        .stop();
    }
    return feed;
  };
  const rises = (feed: Feed): unknown[] => feed.all("effort.rise").map(({ value }) => value);

  it("compares successive activities by rank, up and down, and skips an unranked one", () => {
    const feed = through("aee", [
      ["sitting", 1],
      ["standing", 9],
      ["slow-walk", 2],
      ["slow-run", 8],
      ["sitting", 16],
    ]);
    expect(rises(feed)).toEqual([50, 75, -50]);
  });

  it("uses heart rate for a heart sensor", () => {
    const feed = through("beat", [
      ["sitting", 1],
      ["slow-run", 0.5],
    ]);
    expect(feed.get("effort.rise")).toMatchObject({ value: 50, part: "heart rate, sitting to slow-run" });
  });

  it("doubts a sensor that dies part way through the last activity", () => {
    const until = (lastS: number): string | undefined =>
      through("aee", [["slow-run", 8]])
        .at(120)
        .start("sitting")
        .hear(
          "aee",
          ticks(120, lastS, 15).map((time) => ({ time, aee: 1 })),
        )
        .at(301)
        .stop()
        .doubt("effort.rise");
    expect([until(240), until(285)]).toEqual([expect.stringMatching(/stopped reporting/), undefined]);
  });

  it("fails a sensor that is silent through an activity", () => {
    const feed = through("aee", [["sitting", 1], ["slow-run"]]);
    expect(feed.get("effort.rise")).toMatchObject({ value: null, faulty: true });
  });
});
