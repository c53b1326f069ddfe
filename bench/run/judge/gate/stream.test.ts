import { describe, expect, it } from "vitest";
import { range } from "../../../testing/logs.ts";
import { Stream } from "./stream.ts";

const NONE = Number.NaN;
const every = (stepS, count, fromS = 0) => range(count).map((index) => fromS + index * stepS);

/** Adds a record at each time, with no counter. */
function fed(stream, times) {
  for (const t of times) stream.add(t, 0, NONE);
  return stream;
}
const streamOf = (rateHz, times) => fed(new Stream(rateHz), times);

describe("a stream's rhythm", () => {
  it("is its declared period, or else shows after ten gaps", () => {
    const beats = [streamOf(4, every(2, 11)), streamOf(undefined, every(2, 10)), streamOf(undefined, every(2, 11))];
    expect(beats.map(({ beatS }) => beatS)).toEqual([0.25, 0, 2]);
  });

  it("counts records that come at one instant, and none that is out of order", () => {
    expect(streamOf(undefined, [...every(2, 10), 18]).usualGapS).toBe(2);
    expect(streamOf(undefined, [...every(2, 10), 17]).usualGapS).toBe(0);
  });

  it.each([
    ["slower at once after a change", 0.25, 0.5, true, 0.5],
    ["no slower without a change", 0.25, 0.5, false, 0.25],
    ["no quicker after a change", 0.5, 0.25, true, 0.5],
  ])("becomes %s", (_, beforeS, afterS, isChanged, beatS) => {
    const stream = streamOf(undefined, every(beforeS, 101));
    if (isChanged) stream.expectChange();
    fed(stream, every(afterS, 5, 100 * beforeS + afterS));
    expect(stream.beatS).toBe(beatS);
    expect(fed(stream, [99]).gaps).toMatchObject([{ periodS: expect.closeTo(beatS, 1) }]);
  });

  it.each([
    [3, 0.25, true],
    [2, 0.25, false],
    [9, 0.37, true],
    [9, 0.375, false],
    [9, 0.13, true],
    [9, 0.125, false],
  ])("is 4 Hz if most gaps are within half a period of it: %i records %d s apart", (count, stepS, keepsBeat) => {
    expect(streamOf(4, every(stepS, count)).keepsBeat).toBe(keepsBeat);
  });
});

describe("a gap", () => {
  it.each([
    [8, 1, 0],
    [8, 1.01, 1],
    [0.5, 6, 0],
    [0.5, 6.01, 1],
  ])("is kept if over 1 s and three periods: at %d Hz, %d s makes %i", (rateHz, gapS, count) => {
    expect(streamOf(rateHz, [0, gapS]).gaps).toHaveLength(count);
  });

  it("lacks all but the period of the record that ends it, and less where the counter moved through it", () => {
    const stream = new Stream(4);
    stream.add(10, 0, 7);
    stream.add(15, 0, 19);
    expect(stream.gaps).toMatchObject([{ fromS: 10, toS: 15, missingS: 4.75, uncountedS: 2 }]);
  });

  // At 1 Hz, 4 s pass with nothing. Then each of `count` records comes at the one time `rushS`.
  it.each([
    ["at its end", 14, 2, 1],
    ["three times its length later", 26, 14, 1],
    ["any later", 26.5, 14, 3],
    ["stamped before its end", 13, 2, 3],
  ])("is filled only by a rush that follows it soon: %s", (_, rushS, count, missingS) => {
    const stream = new Stream(1);
    for (const [index, t] of [0, 10, 14, ...every(0, count, rushS)].entries()) stream.add(t, 0, index);
    expect(stream.gaps[1]).toMatchObject({ fromS: 10, missingS, uncountedS: missingS });
  });
});

describe("a record that repeats the last stamp", () => {
  const repeated = (t) => {
    const stream = new Stream(4);
    stream.add(0, 0, 1, "stamp");
    stream.add(t, 0, 2, "stamp");
    return stream;
  };

  it("is counted for 2 s, and is never a sign of life", () => {
    expect(repeated(2)).toMatchObject({ heardIn: [2], lastS: 0, gaps: [] });
    expect(repeated(2.1)).toMatchObject({ heardIn: [1], lastS: 0, gaps: [] });
  });

  it("leaves its number to the gap that it lies in", () => {
    const stream = repeated(1);
    stream.add(5, 0, 9, "next");
    expect(stream.gaps).toMatchObject([{ fromS: 0, uncountedS: 3 }]);
  });
});

describe("a stream's counts", () => {
  it("are kept for each recording, with nothing for the time between or for a counter that falls", () => {
    const stream = new Stream(20);
    const [recordings, numbers] = [
      [0, 0, -1, 1, 1, 1],
      [1, 4, 10, 12, 2, 3],
    ];
    for (const at of range(6)) stream.add(at, recordings[at], numbers[at]);
    expect({ ...stream.heardIn }).toEqual({ 0: 2, 1: 3 });
    expect({ ...stream.numberedIn }).toEqual({ 0: 4, 1: 3 });
    expect(Object.keys(stream.upkeepIn)).toEqual(["0", "1"]);
  });

  it("show how it kept its rate only if it has a rate and a counter", () => {
    const upkeep = (rateHz, numberAt) => {
      const stream = new Stream(rateHz);
      for (const t of [0, 1, 2, 9, 10, 11]) stream.add(t, 0, numberAt(t));
      return stream.upkeepIn;
    };
    expect(upkeep(20, (t) => 10 * t)).toMatchObject([{ seconds: 4, shortS: 2 }]);
    expect([upkeep(undefined, (t) => t), upkeep(20, () => NONE)]).toEqual([[], []]);
  });
});

describe("a log's times", () => {
  it.each([
    ["a little out of order is late", 119, 120],
    ["a tenth of the way in is late", 102, 120],
    ["nearer the start begins a new count", 101.9, 101.9],
    ["with no time changes nothing", NONE, 120],
  ])("a row %s", (_, t, lastS) => {
    expect(streamOf(1, [100, 120, t])).toMatchObject({ firstS: 100, lastS });
  });

  it.each([
    [17, 7],
    [4, 0],
  ])("may skip from 10 s to %i s, which loses %i s and leaves no gap", (t, skippedS) => {
    const stream = streamOf(1, [10]);
    stream.skipTo(t);
    expect(fed(stream, [t])).toMatchObject({ skippedS, lastS: t, gaps: [] });
  });
});
