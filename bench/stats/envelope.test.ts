import { describe, expect, it } from "vitest";
import { Random } from "../core/random.ts";
import { Envelope } from "./envelope.ts";

const FIXED = { confidence: 0.95 };
const SEQUENTIAL = { confidence: 0.95, sequential: true };

/** Delays in ms, from a uniform draw, the index of the arrival and the share of the recording that has gone. */
const DELAYS = {
  queue: (draw) => -Math.log(1 - draw),
  timer: (draw) => draw,
  "timer, 2 % late": (draw, at) => draw + (at % 50 === 7 ? 2 : 0),
  "timer, 5 % late": (draw, at) => draw + (at % 20 === 7 ? 2 : 0),
  "swaying timer": (draw, _, gone) => draw * (1 + 0.15 * Math.sin(12 * gone)),
  "queue that turns busy": (draw, _, gone) => -Math.log(1 - draw) * (gone < 0.5 ? 1 : 4),
  "wandering floor": (draw, _, gone) => draw + Math.sin(12 * gone),
};

const truth = (x) => 5 + 200e-6 * x;

function envelopeOf(n, pointAt) {
  const envelope = new Envelope();
  for (let at = 0; at < n; at++) envelope.add(...pointAt(at));
  return envelope;
}

/** Two arrivals a second from 100 s on, delayed from a line of 200 ppm. */
function arrivals(delay, n, seed) {
  const random = new Random(seed);
  return envelopeOf(n, (at) => [100 + at / 2, truth(100 + at / 2) + DELAYS[delay](random.next(), at, at / n) / 1000]);
}

// The figures are from NumPy and SciPy on the same points, with no hulls: minimum.reduceat for the lowest of each block,
// corrcoef of their scores with their order for the trend, and bisect for the slopes. Slopes are in ppm. The height is in
// µs above the true line, in the middle of the recording.
describe.each([
  [
    "steady noise with no ceiling is bounded by the rank test",
    [
      ["queue", 12, 1, 232.0754, 66.4983, [-55.914, 428.268], [-279.209, 662.625]],
      ["queue", 240, 1, 200.3533, 39.8989, [199.652, 201.112], [198.885, 201.788]],
      ["timer", 95, 3, 200.1178, 33.6557, [196.335, 202.614], [194.045, 204.955]],
      ["timer, 5 % late", 240, 1, 200.3191, 40.0742, [199.703, 201.011], [199.002, 201.599]],
      ["swaying timer", 480, 2, 199.7899, 12.1224, [199.454, 199.993], [199.221, 200.165]],
    ],
  ],
  [
    "noise with a steady ceiling is bounded by both",
    [
      ["timer", 96, 2, 199.9138, 103.8884, [197.398, 203.237], [195.777, 204.099]],
      ["timer", 240, 2, 199.7833, 41.2854, [198.82, 200.056], [198.565, 200.261]],
      ["timer, 2 % late", 240, 1, 200.2415, 41.2757, [199.887, 200.828], [199.532, 201.015]],
    ],
  ],
  [
    "unsteady noise is bounded by the range of a few blocks too",
    [
      ["queue that turns busy", 240, 1, 202.4883, 70.5702, [199.103, 206.542], [199.103, 209.727]],
      ["queue", 240, 3, 199.9962, 9.1661, [199.124, 200.666], [198.498, 201.054]],
      ["timer", 95, 2, 199.3995, 100.2415, [190.261, 208.538], [190.261, 208.538]],
      ["wandering floor", 240, 1, 193.4787, -809.9089, [161.624, 225.333], [161.624, 225.333]],
    ],
  ],
])("the floor under %s", (_, cases) => {
  it.each(cases)("%s, %i arrivals, seed %i", (delay, n, seed, slopePpm, heightUs, fixed, sequential) => {
    const floor = arrivals(delay, n, seed).floor();
    const middle = 100 + (n - 1) / 4;
    expect(floor.slope * 1e6).toBeCloseTo(slopePpm, 2);
    expect((floor.height + floor.slope * middle - truth(middle)) * 1e6).toBeCloseTo(heightUs, 1);
    for (const [rule, [low, high]] of [
      [FIXED, fixed],
      [SEQUENTIAL, sequential],
    ]) {
      // The search for a bound may stop a little outside it, and never inside.
      const [foundLow, foundHigh] = floor.interval(rule).map((end) => end * 1e6);
      for (const beyond of [low - foundLow, foundHigh - high]) {
        expect(beyond).toBeGreaterThan(-0.001);
        expect(beyond).toBeLessThan(0.01 * (high - low));
      }
    }
  });
});

describe("a floor", () => {
  it("needs two points", () => {
    expect(arrivals("queue", 1, 1).floor()).toBeUndefined();
    expect(envelopeOf(2, (at) => [1 + at, 5 + 2 * at]).floor()).toMatchObject({
      slope: expect.closeTo(2, 9),
      height: expect.closeTo(3, 9),
    });
  });

  it("has no bounds under 12 points, or at a confidence that no order of them can reach", () => {
    expect(arrivals("queue", 11, 1).floor().interval(FIXED)).toEqual([-Infinity, Infinity]);
    expect(arrivals("queue", 12, 1).floor().interval({ confidence: 0.99999 })).toEqual([-Infinity, Infinity]);
  });

  it("under points with no noise is their line", () => {
    const floor = envelopeOf(100, (at) => [at, 3 + at / 4]).floor();
    expect([floor.slope, ...floor.interval(FIXED)]).toEqual(Array(3).fill(expect.closeTo(0.25, 8)));
    expect(floor.height).toBeCloseTo(3, 6);
  });
});

describe("a long recording", () => {
  /** One point in four lies on a steep line, and the others a little above it. */
  const pointAt = (slope) => (at) => [at, slope * at + [0.3, 0.2, 0, 0.1][at % 4]];

  it("is kept whole up to 4,096 points", () => {
    expect(envelopeOf(4096, pointAt(1)).points.length).toBe(4096);
  });

  it.each([
    [1, 4104, 2052, [1, 2]],
    [-1, 4104, 2052, [1, 2]],
    [1, 8200, 2050, [2]],
  ])(
    "at a slope of %i keeps, of %i points, the %i that lie lowest among their neighbours",
    (slope, n, kept, places) => {
      const envelope = envelopeOf(n, pointAt(slope));
      expect([envelope.n, envelope.points.length]).toEqual([n, kept]);
      expect([...new Set(envelope.points.map(([x]) => x % 4))]).toEqual(places);
    },
  );
});
