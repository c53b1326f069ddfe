import { expect, it } from "vitest";
import { Upkeep } from "./upkeep.ts";

/** Takes packets as `{ second: number }`, after number 100 at 10 s. */
function upkeepOf(rateHz, packets, gapEndS = undefined) {
  const upkeep = new Upkeep(rateHz);
  upkeep.add(10, 100, false);
  for (const [t, numbered] of Object.entries(packets).sort(([a], [b]) => a - b))
    upkeep.add(Number(t), numbered, Number(t) === gapEndS);
  return upkeep;
}

it.each([
  ["2 s make a stretch", 20, { 12: 130 }, 2, 0.5],
  ["less time does not", 20, { 11.9: 130 }, 0, 0],
  ["20 periods make a stretch", 2, { 20: 112 }, 10, 4],
  ["fewer periods do not", 2, { 19.5: 112 }, 0, 0],
  ["a packet within a stretch does not end it", 20, { 11: 120, 12: 130 }, 2, 0.5],
  ["stretches add up", 20, { 12: 130, 15: 170 }, 5, 1.5],
  ["a counter that catches up loses nothing", 20, { 12: 130, 14: 180 }, 4, 0],
  ["a counter that stands still loses the whole stretch", 20, { 12: 100 }, 2, 2],
  ["a counter that falls begins a new stretch", 20, { 13: 0, 15: 30 }, 2, 0.5],
])("%s", (_, rateHz, packets, seconds, shortS) => {
  expect(upkeepOf(rateHz, packets)).toMatchObject({ seconds, shortS });
});

it("leaves out a silence that is judged by itself", () => {
  expect(upkeepOf(20, { 19: 101, 21: 131 }, 19)).toMatchObject({ seconds: 2, shortS: 0.5 });
});

it.each([
  ["that goes back begins a new stretch", 5, 0.75],
  ["that stands still does not", 10, 0.5],
])("a time %s", (_, t, shortS) => {
  const upkeep = upkeepOf(20, {});
  upkeep.add(t, 105, false);
  upkeep.add(t + 2, 130, false);
  expect(upkeep).toMatchObject({ seconds: 2, shortS });
});

it.each([
  ["can hold its rate if it numbers 95 % of its packets for a quarter of the time", { 15: 195, 30: 200 }, true],
  ["has not shown that with 94 % of them", { 15: 194, 30: 200 }, false],
  ["has not shown that with all of them for under a quarter of the time", { 15: 200, 31: 210 }, false],
])("a counter %s", (_, packets, canHoldRate) => {
  expect(upkeepOf(20, packets).canHoldRate).toBe(canHoldRate);
});
