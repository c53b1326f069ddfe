import { readFileSync } from "node:fs";
import { join } from "node:path";
import jStat from "jstat";
import { describe, expect, test } from "vitest";
import { Random } from "../../../../core/random.ts";
import { packageRoot } from "../../../../core/shipped.ts";
import { answerOf, Learner, type Tree } from "./c45.ts";
import { Features } from "./features.ts";
import { parseHeatModel, riskOf } from "./heat.ts";
import { fitHeat, type HeatCase } from "./heat-fit.ts";
import { outcomesOf } from "./outcomes.ts";
import { classify, parsePostureModel } from "./posture.ts";

const fixture = (...path: string[]): string => readFileSync(join(packageRoot, "fixtures", ...path), "utf8");
const times = <Item>(length: number, make: (index: number) => Item): Item[] =>
  Array.from({ length }, (_, index) => make(index));

/** Each row is its features and then its class. */
function learnerOf(rows: readonly number[][]): Learner {
  const width = (rows[0]?.length ?? 0) - 1;
  const features = times(width, (feature) => Float32Array.from(rows, (row) => row[feature] as number));
  return new Learner({ features, classes: Uint16Array.from(rows, (row) => row[width] as number), classCount: 2 });
}

const sizeOf = (tree: Tree): number => ("answer" in tree ? 1 : 1 + sizeOf(tree.below) + sizeOf(tree.above));

describe("features", () => {
  const fed = (values: readonly number[], isFiltered = true): Features => {
    const features = new Features(1, { isFiltered });
    expect(values.map((value) => features.push([value])).indexOf(true)).toBe(31);
    return features;
  };

  test("a ramp is one sample late, and has the variance of 30 whole numbers", () => {
    const features = fed(times(50, (index) => index));
    expect(features.value(0)).toBe(48);
    expect(features.variance(0)).toBeCloseTo((30 ** 2 - 1) / 12, 9);
  });

  test("the median removes a one-sample spike", () => {
    const spiked = times(40, (index) => (index === 20 ? 3 : 0));
    expect(fed(spiked).variance(0)).toBe(0);
    expect(fed(spiked, false).variance(0)).toBeCloseTo(9 / 30 - 0.01, 9);
  });
});

describe("C4.5", () => {
  test("it cuts midway, among negative values too, and only on the cases that it is given", () => {
    const learner = learnerOf(times(40, (index) => [index - 30, Number(index >= 20)]));
    expect(learner.learn()).toEqual({ feature: 0, threshold: -10.5, below: { answer: 0 }, above: { answer: 1 } });
    expect(learner.learn((index) => index < 20 || index > 24)).toMatchObject({ threshold: -8 });
  });

  test("it goes by gain ratio, not by gain", () => {
    // Feature 0 gains 0.278 bits for a split of 1 bit, and feature 1 gains 0.236 for 0.722: a ratio of 0.328.
    // Feature 2 is weak, and keeps the average gain below both.
    const rows = times(100, (i) => [
      [Number(i < 20), 0, Number(i % 10 < 4), 0],
      [Number(i < 80), Number(i >= 60), Number(i % 10 < 6), 1],
    ]).flat();
    expect(learnerOf(rows).learn()).toMatchObject({ feature: 1 });
  });

  test("it prunes a split that gains information and mends no error", () => {
    const rows = times(200, (index) => [Number(index < 100), Number(index < 30)]);
    expect(learnerOf(rows).learn()).toEqual({ answer: 0 });
  });

  test("it finds a corner under 10 % of wrong labels, with a small tree", () => {
    const random = new Random("corner");
    const truth = ([x = 0, y = 0]: number[]): number => Number(x > 0.3 && y < 0.6);
    const points = (count: number): number[][] => times(count, () => times(3, () => random.next()));
    const tree = learnerOf(points(3000).map((point) => [...point, truth(point) ^ Number(random.chance(0.1))])).learn();
    const right = points(2000).filter(
      (point) => answerOf(tree, (feature) => point[feature] as number) === truth(point),
    );
    expect(right.length).toBeGreaterThan(1960);
    expect(sizeOf(tree)).toBeLessThan(30);
  });
});

describe("the heat-stress model", () => {
  // The skin rises by a known amount, with normal scatter, so the true chance is a normal integral.
  const SCATTER = 0.2;
  const situations = Object.entries({ sitting: 0.1, crawling: 0.45 }).flatMap(([activity, rise]) =>
    Object.entries({ none: 0, chest: 0.3, head: 0.15 }).map(([cooling, less]) => ({
      activity,
      cooling,
      rise: rise - less,
    })),
  );
  const chance = (skin: number, rise: number): number => jStat.normal.cdf(skin + rise - 36.5, 0, SCATTER);
  const draw = (random: Random, count: number): (HeatCase & { chance: number })[] =>
    situations.flatMap(({ rise, ...situation }) =>
      times(count, () => {
        const skin = 36.2 + random.normal(0.5);
        return {
          ...situation,
          skin,
          isDanger: skin + rise + random.normal(SCATTER) > 36.5,
          chance: chance(skin, rise),
        };
      }),
    );
  const model = fitHeat(draw(new Random("train"), 3000)) as NonNullable<ReturnType<typeof fitHeat>>;

  test("its probabilities are close to the true ones", () => {
    const errors = situations.flatMap((situation) =>
      times(21, (step) => 35.2 + step / 10).map((skin) =>
        Math.abs(riskOf(model, { ...situation, skin }) - chance(skin, situation.rise)),
      ),
    );
    expect(Math.max(...errors)).toBeLessThan(0.08);
    expect(errors.reduce((total, error) => total + error) / errors.length).toBeLessThan(0.015);
  });

  test("its accuracy is within 2 points of the best possible", () => {
    const cases = draw(new Random("test"), 1500);
    const accuracy = (risk: (one: (typeof cases)[number]) => number): number =>
      (100 * cases.filter((one) => risk(one) > 0.5 === one.isDanger).length) / cases.length;
    expect(accuracy((one) => riskOf(model, one))).toBeGreaterThan(accuracy((one) => one.chance) - 2);
  });

  test("far from its data, and in a situation that it never saw, hot is still dangerous", () => {
    for (const situation of [{ activity: "sitting", cooling: "chest" }, { activity: "swimming" }]) {
      expect(riskOf(model, { ...situation, skin: 45 })).toBeCloseTo(1);
      expect(riskOf(model, { ...situation, skin: 20 })).toBeCloseTo(0);
    }
    const neverHot = times(50, () => ({ activity: "resting", cooling: "none", skin: 34, isDanger: false }));
    const mixed = fitHeat([...draw(new Random(1), 100), ...neverHot]) as typeof model;
    expect(riskOf(mixed, { activity: "resting", cooling: "none", skin: 38 })).toBeCloseTo(1);
    expect(fitHeat(neverHot)).toBeUndefined();
  });

  test("an outcome is the reading one horizon later, in the same trial", () => {
    const trial = (subject: string, skins: number[]) =>
      skins.map((skin, index) => ({ subject, skin, time: 60 * index }));
    const readings = [...trial("a", [36, 36, 36.5, 36.6, 36]), ...trial("a", [37, 37]), ...trial("b", [37, 37, 37])];
    const groups = outcomesOf(readings, { horizon_s: 120, threshold_degC: 36.5 });
    expect(groups.map((group) => group.map(({ isDanger }) => isDanger))).toEqual([[false, true], [false], [true]]);
  });
});

describe("model files", () => {
  const [posture, heat] = [fixture("formats", "posture-1.model.json"), fixture("formats", "heat-stress-1.model.json")];

  test("format 1 still opens", () => {
    const features = new Features(1);
    for (let index = 0; index < 32; index++) features.push([-1]);
    expect(classify(parsePostureModel(posture), features)).toBe("standing");
    // One bandwidth from 30 safe kernels, and as far from 10 dangerous ones.
    expect(riskOf(parseHeatModel(heat), { skin: 36.2 })).toBeCloseTo(0.25, 9);
  });

  test("the shipped models say that they are virtual", () => {
    expect(parsePostureModel(fixture("models", "posture.model.json")).virtual).toBe(true);
    expect(parseHeatModel(fixture("models", "heat-stress.model.json")).virtual).toBe(true);
  });

  test.each([
    [posture.replace('"format": 1', '"format": 2'), "has format 2, and this bsnbench reads up to 1"],
    [heat, "not a posture model"],
    ["null", "not a posture model"],
    [posture.slice(0, 50), "not a JSON file"],
    [posture.replace('"below":1', '"below":0'), "two later nodes"],
  ])("a bad one is refused: %#", (text, message) => {
    expect(() => parsePostureModel(text)).toThrow(message);
  });
});
