import { expect, it } from "vitest";
import { range } from "../../../testing/logs.ts";
import { Pace } from "./pace.ts";

// Each stream is given as so many gaps of each length in seconds. The three longest are always left out.
it.each([
  ["three gaps show no rhythm", { 1: 3 }, 0, 0],
  ["four gaps show one", { 1: 4 }, 1, 1],
  ["three long gaps do not change it", { 1: 5, 50: 1, 100: 1, 200: 1 }, 1, 1],
  ["gaps of nearly one length are averaged", { 1: 4, 1.25: 4 }, 1.125, 1.125],
  ["gaps half as long again are not", { 1: 2, 1.5: 6 }, 1.5, 6.5 / 5],
  ["half the time in short gaps makes them the usual ones", { 1: 4, 4: 4 }, 1, 1],
  ["less than half does not", { 1: 3, 4: 4 }, 4, 7 / 4],
  ["ten records to each long gap are a steady stream", { 1: 20, 50: 5 }, 1, 1],
  ["fewer records are a burst", { 1: 19, 50: 5 }, 50, 119 / 21],
  ["2 s of records to each long gap are a steady stream", { 0.0625: 64, 50: 5 }, 0.0625, 0.0625],
  ["a shorter run is a burst", { 0.0625: 63, 50: 5 }, 50, (63 / 16 + 100) / 65],
  ["records that come at one instant share the gap after them", { 0: 45, 0.001: 45, 1: 13 }, 1, 10.045 / 100],
  ["no gap is too long to be the usual one", { 1e12: 4 }, 1e12, 1e12],
])("%s", (_, counts, usualGapS, periodS) => {
  const pace = new Pace();
  for (const [gapS, count] of Object.entries(counts)) for (const _ of range(count)) pace.add(Number(gapS));
  expect(pace.estimate()).toEqual({ usualGapS, periodS: expect.closeTo(periodS, 9) });
});
