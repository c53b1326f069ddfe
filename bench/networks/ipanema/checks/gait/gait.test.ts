import { describe, expect, it } from "vitest";
import { Random } from "../../../../core/random.ts";
import { Feed } from "../../../../testing/feed.ts";
import { analyzeRows, find, range } from "../../../../testing/logs.ts";
import { gait } from "./gait.ts";

/** A square load at 100 Hz: the swing first, then the stance. */
function walk({ strides = 21, swing = 40, stance = 60, load = () => 700 } = {}) {
  return range(strides * (swing + stance) + 50).map((index) => {
    const into = ((index + swing + stance - 10) % (swing + stance)) - swing;
    return { time: index / 100, force: into < 0 ? 0 : load(into) };
  });
}

function measured(rows, settings = {}) {
  const feed = new Feed(gait, { settings });
  feed.recording("force", rows, { stepS: 0.01 });
  return feed;
}

describe("a force table", () => {
  it("gives strides, their time and stance, by its time column or by a rate", async () => {
    const rows = walk();
    const untimed = rows.map(({ force }) => ({ force }));
    for (const result of [await analyzeRows(rows), await analyzeRows(untimed, "{}", { rateHz: 100 })]) {
      expect(find(result, "gait.strides").value).toBe(20);
      expect(find(result, "gait.stride_time").value).toBeCloseTo(1, 9);
      expect(find(result, "gait.stance").value).toBeCloseTo(60, 6);
      expect(find(result, "gait.stride_rate").value).toBeCloseTo(60, 6);
      expect(find(result, "gait.cadence").value).toBeCloseTo(120, 6);
      expect(find(result, "gait.shape_variation").value).toBeCloseTo(0, 6);
    }
    await expect(analyzeRows(untimed)).rejects.toThrow("--rate");
  });

  it("has no strides in noise, or in someone standing", () => {
    const random = new Random(1);
    for (const level of [() => random.normal(3), (index) => 700 + 20 * Math.sin(index / 15)]) {
      const rows = range(2000).map((index) => ({ time: index / 100, force: level(index) }));
      expect(measured(rows).get("gait.strides").value).toBe(0);
    }
  });
});

it("takes a dip in a slow stance for a swing only by the published rule", () => {
  const rows = walk({ swing: 50, stance: 150, load: (into) => (Math.abs(into - 75) < 5 ? 500 : 700) });
  expect(measured(rows).get("gait.stride_time").value).toBeCloseTo(2, 9);
  expect(measured(rows, { rule: "published" }).get("gait.stride_time").value).toBeCloseTo(1, 1);
});

it("bridges a lost packet, and counts no stride across an outage", () => {
  const feed = measured(walk().filter(({ time }) => !(time > 2.6 && time < 2.7) && !(time > 8 && time < 12)));
  expect(feed.get("gait.strides").value).toBe(7 + 8);
  expect(feed.get("gait.stride_time").value).toBeCloseTo(1, 9);
});

describe("against a force plate", () => {
  const plate = walk({ strides: 42 });

  it("measures a stance that is 5 points short, and plots it", () => {
    const insole = walk({ strides: 42, swing: 45, stance: 55 });
    const feed = measured(insole.map((row, index) => ({ ...row, plate: plate[index].force })));
    expect(feed.get("gait.found").value).toBe(100);
    expect(feed.get("gait.stride_time_error").value).toBeCloseTo(0, 9);
    // The plate's thresholds lie 0.1 and 0.95 of a sample into its edges.
    expect(feed.get("gait.stance_error").value).toBeCloseTo(5.85, 6);
    expect(feed.check.plots("1").map(({ title }) => title)).toEqual([
      "Gait events",
      "Thresholds of the gait events",
      "Mean gait cycle",
      "Stride time, insole against plate",
      "Bland-Altman: stride time by heel strike",
      "Bland-Altman: stride time by toe off",
      "Bland-Altman: stance",
    ]);
  });

  it("loses two strides with one heel strike", () => {
    const feed = measured(
      plate.map(({ time, force }) => ({ time, force: time > 9.2 && time < 10.2 ? 0 : force, plate: force })),
    );
    expect(feed.get("gait.found")).toMatchObject({ n: 40, value: 95 });
    // The same 40 s now hold 39 strides.
    expect(feed.get("gait.stride_time_error").value).toBeCloseTo(40 / 39 - 1, 9);
  });

  it("compares means over a minute at each speed, and takes the mean over the speeds", () => {
    const feed = new Feed(gait);
    for (const [speed, swing, short] of [
      ["treadmill 1 km/h", 140, 8],
      ["treadmill 4 km/h", 40, 0],
    ]) {
      const [truth, insole] = [0, short].map((by) => walk({ strides: 62, swing: swing + by, stance: 60 - by }));
      feed.stimulate("motion", speed);
      feed.recording(
        "force",
        insole.map((row, index) => ({ ...row, plate: truth[index].force })),
        { stepS: 0.01 },
      );
    }
    const bySpeed = (name) => feed.all(`gait.${name}_by_speed`).map(({ value, n }) => [Number(value.toFixed(3)), n]);
    expect(bySpeed("stride_rate").map(([value]) => value)).toEqual([30, 60]);
    // The plate's thresholds add 0.85 of a sample to its stance.
    expect(bySpeed("stance_error")).toEqual([
      [4.425, 2],
      [0.85, 1],
    ]);
    expect(feed.get("gait.stance_error").value).toBeCloseTo((4.425 + 0.85) / 2, 6);
    const [times] = feed.check.plots("1").find(({ title }) => title === "Gait by speed").strips;
    expect(times.series[0].points).toEqual([
      [1, expect.closeTo(2, 6)],
      [4, expect.closeTo(1, 6)],
    ]);
  });

  it("marks each event where the square load has its edge", () => {
    const [force] = measured(plate).check.plots("1")[0].strips;
    const [, strikes, offs] = force.series.map(({ points }) => points.map(([atS]) => Number(atS.toFixed(2))));
    expect([strikes, offs]).toEqual([
      [0.5, 1.5, 2.5, 3.5],
      [0.1, 1.1, 2.1, 3.1],
    ]);
  });
});

it("names a dead sensor that the events do not show", () => {
  const feed = measured(
    walk().map(({ time, force }) => ({ time, force, heel: force, inner: 5, outer: force, toe: force })),
  );
  expect(feed.get("gait.weakest_sensor")).toMatchObject({ value: 0, note: "the inner sensor" });
});

it("names a sensor that dies after the first walk", () => {
  const rows = (share) =>
    walk().map(({ time, force }) => ({ time, force, heel: force, inner: force, outer: share * force, toe: force }));
  const feed = measured(rows(1));
  feed.recording("force", rows(0), { stepS: 0.01 });
  expect(feed.get("gait.weakest_sensor")).toMatchObject({ value: 0, note: "the outer sensor" });
});

it("doubts an insole that sent nothing at the first speed", () => {
  const feed = measured([]);
  const rows = walk().map((row) => ({ ...row, plate: row.force }));
  feed.recording("force", rows, { stepS: 0.01 });
  expect(feed.get("gait.found")).toMatchObject({ value: 100, doubt: expect.stringContaining("1 of 2 recordings") });
  expect(measured(rows).get("gait.found").doubt).toBeUndefined();
});
