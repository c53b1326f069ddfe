import { describe, expect, it } from "vitest";
import { Random } from "../../../core/random.ts";
import { Feed } from "../../../testing/feed.ts";
import { range as count } from "../../../testing/logs.ts";
import { activity } from "./activity.ts";
import { smooth } from "./activity-rule.ts";
import { noise, range } from "./inertial.ts";

const AT_50_HZ = { stepS: 0.02, layout: { rateHz: 50 } };

describe("activity", () => {
  it.each([
    ["a hole is filled", "..#####.#####..", "..###########.."],
    ["four seconds are opened away", "...####....#####...", "...........#####..."],
  ])("%s", (_, raw, expected) => {
    const bits = (written) => [...written].map((mark) => mark === "#");
    expect(smooth(bits(raw), 5)).toEqual(bits(expected));
  });

  // A sine of amplitude A has a deviation of A / √2, so 0.1 g lies at 0.1414 g.
  it.each([
    [0.14, 10],
    [0.143, 0],
  ])("a bounce of %d g leaves %d s of a walk unseen", (amplitude, missed) => {
    const feed = new Feed(activity);
    const rows = count(500).map((index) => ({ z: -1 + amplitude * Math.sin((4 * Math.PI * index) / 50) }));
    feed.recording("accel", rows, { ...AT_50_HZ, label: "walking" });
    expect(feed.get("activity.missed").value).toBe(missed);
    expect(feed.get("activity.spurious").value).toBeNull();
    expect(feed.get("activity.missed").doubt).toBeUndefined();
  });

  it("does not pass a minute's walk on one second, from a board whose stamps are stuck", () => {
    const feed = new Feed(activity);
    feed.recording("accel", new Array(3000).fill({ time: 7, z: -1 }), { ...AT_50_HZ, label: "walking" });
    expect(feed.get("activity.missed")).toMatchObject({ value: 1, doubt: expect.stringContaining("1 s of") });
  });
});

it("measures noise about a trend, and a gyroscope's as a density", () => {
  const random = new Random(1);
  const feed = new Feed(noise);
  const stream = (kind, make) => feed.recording(kind, count(5000).map(make), AT_50_HZ);
  stream("accel", () => ({ z: -1 + random.normal(0.0015) }));
  stream("gyro", () => ({ gz: 0.4 + random.normal(0.014 * Math.sqrt(25)) }));
  stream("barometer", (index) => ({ pressure: 99_000 + index / 100 + random.normal(1.3) }));
  for (const [name, injected] of Object.entries({ accel: 1.5, gyro: 0.014, barometer: 1.3 })) {
    expect(feed.get(`noise.${name}`).value / injected).toBeCloseTo(1, 1);
  }
});

it("sees a sensor clip below the stimulus that was on while it recorded", () => {
  const feed = new Feed(range);
  feed.stimulate("centrifuge", "-4 g");
  feed.recording("accel", new Array(10).fill({ z: -2 }));
  feed.stimulate("centrifuge", "off");
  expect(feed.get("range.accel").value).toBe(-50);
});

it("does not take an axis that never changes for a quiet one", () => {
  const random = new Random(1);
  const feed = new Feed(noise);
  const rows = count(500).map(() => ({ gx: 0, gz: random.normal(0.07) }));
  feed.recording("gyro", rows, AT_50_HZ);
  expect(feed.get("noise.gyro", "gx").doubt).toContain("never changed");
  expect(feed.get("noise.gyro", "gz").doubt).toBeUndefined();
});

it("reads the axis that the node is mounted on, and a barometer's error in hPa", () => {
  const feed = new Feed(range).stimulate("axis", "y").stimulate("spin", "1000 deg/s").stimulate("pressure", "1095 hPa");
  feed.recording("gyro", new Array(10).fill({ gx: 0, gy: 940, gz: 0 }));
  feed.recording("barometer", new Array(10).fill({ pressure: 106_300 }));
  expect(feed.get("range.gyro").value).toBeCloseTo(-6, 9);
  expect(feed.get("range.barometer_error").value).toBeCloseTo(-32, 9);
});
