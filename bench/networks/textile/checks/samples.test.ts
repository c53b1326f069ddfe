import { expect, it } from "vitest";
import { Feed } from "../../../testing/feed.ts";
import { axis } from "./axis.ts";
import { classes, lying } from "./classes.ts";
import { flashLog } from "./flash-log.ts";
import { jolt } from "./jolt.ts";
import { pair } from "./pair.ts";
import { spectrum } from "./spectrum.ts";
import { BOARDS, WORN } from "./testing.ts";

const RULE = { confidence: 0.95 };

function sample(feed: Feed, node: number, count: number, at: (t: number) => Record<string, number>): void {
  for (let i = 0; i < count; i++)
    feed.at(i / 25).record("accel", { node, time: i / 25, x: 0, y: 0, z: -1, ...at(i / 25) });
}

it("finds a sine's frequency to half a bin, counts its periods, and draws it in that row of the spectrogram", () => {
  const feed = new Feed(spectrum, WORN).start();
  const sine = (hz: number, g: number) => (t: number) => ({ z: -1 - g * Math.cos(2 * Math.PI * hz * t) });
  sample(feed, 1, 500, sine(2, 0.2));
  sample(feed, 2, 500, sine(3.125, 1));
  sample(feed, 3, 500, sine(2, 0.01));
  sample(feed, 4, 255, sine(2, 0.2));
  expect(feed.values("spectrum.frequency")).toEqual([(20 * 25) / 256, 3.125, 0, null]);
  expect(feed.values("spectrum.steps").slice(0, 3)).toEqual([40, 63, 0]);
  const plot = feed.check.plots?.("2").find(({ type }) => type === "matrix");
  const lit = plot?.type === "matrix" && plot.y.ticks.filter((_, row) => plot.cells[row]?.some((cell) => cell !== 0));
  expect(lit).toEqual(["3.1"]);
});

it("puts the whole spread of a jolt on the outlier, and fails a node that felt none", () => {
  const feed = new Feed(jolt, WORN).start();
  const pulse = (atS: number) => (t: number) => ({ z: -1 + Math.max(0, 1 - Math.abs(t - atS) / 0.2) });
  for (const [node, atS] of [
    [1, 1],
    [2, 0.98],
    [3, 1.04],
    [4, 9],
  ] as const)
    sample(feed, node, 50, pulse(atS));
  expect(
    feed
      .values("jolt.offset")
      .slice(0, 3)
      .map((ms) => Math.round(ms as number)),
  ).toEqual([0, -20, 60]);
  expect(feed.all("jolt.offset", 4)[0]).toMatchObject({ value: null, faulty: true });
});

it("charges a pair's small difference to the mirrored node, unless the partner is known to be good", () => {
  const differences = (boards: typeof BOARDS): unknown[] => {
    const feed = new Feed(pair, { ...WORN, boards }).start();
    for (const [index, reading] of [{ x: 1 }, { x: 0.75 }, { y: -0.75 }, { y: 0.5 }].entries())
      sample(feed, index + 1, 8, () => reading as unknown as Record<string, number>);
    return feed.values("pair.difference");
  };
  expect(differences(BOARDS)).toEqual([2, 0.25, 1.5, 1.25]);
  expect(differences(BOARDS.map((board) => ({ ...board, reference: board.name === "right" })))[2]).toBe(1.25);
});

it("reads the axis that the motion names, and its range in the worse direction", () => {
  const feed = new Feed(axis, WORN).start();
  for (const [node, value] of [
    ["1", "-y"],
    ["2", "sine 2 Hz 4 g x"],
  ] as const)
    feed.event({ type: "stimulus", t: 0, from: 0, name: "motion", value, nodes: [node] });
  sample(feed, 1, 10, () => ({ y: -1.125 }));
  sample(feed, 2, 50, (t) => ({ x: Math.max(-2.5, 4 * Math.sin(4 * Math.PI * t)) }));
  expect(feed.values("axis.error")[0]).toBe(-0.125);
  expect(feed.values("axis.range")[1]).toBe(2.5);
});

it("brackets the lying threshold between two tilts, and bounds one outside the sweep", () => {
  const feed = new Feed(lying, WORN).start();
  for (const tilt of [50, 58, 62, 70]) {
    feed.event({ type: "position", t: 0, from: 0, angle: 0, tilt });
    const said = [Math.cos((tilt * Math.PI) / 180) < 0.5, false, tilt === 58];
    for (const [index, isLying] of said.entries())
      feed.at(0).record("turn", { node: index + 1, class: isLying ? "lying" : "standing" });
  }
  expect(feed.all("lying.angle", 1)[0]?.interval?.(RULE)).toEqual([28, 32]);
  expect(feed.all("lying.angle", 2)[0]?.interval?.(RULE)).toEqual([Number.NEGATIVE_INFINITY, 20]);
  expect(feed.all("lying.angle", 3)[0]).toMatchObject({ value: null, faulty: true });
});

it("holds the group's class to the mean of all nodes, not to the node's own", () => {
  const feed = new Feed(classes, WORN).start();
  for (const node of [1, 2, 3, 4]) sample(feed, node, 25, () => ({ z: node === 1 ? 0 : -1 }));
  feed.at(1).record("turn", { node: 1, group: "lying" });
  feed.at(1).record("turn", { node: 2, group: "upright" });
  expect(feed.values("classes.group_wrong").slice(0, 2)).toEqual([1, 0]);
});

it("does not judge the group's class when two of four nodes lie, however many samples of each were heard", () => {
  const feed = new Feed(classes, WORN).start();
  for (const node of [1, 2, 3, 4]) sample(feed, node, node < 3 ? 42 : 50, () => ({ z: node < 3 ? 0 : -1 }));
  feed.at(1).record("turn", { node: 1, group: "lying" });
  expect(feed.all("classes.group_wrong", 1)).toEqual([]);
});

it("compares a flash log with what was sent, and blames no sample that is yet to be read", () => {
  const feed = new Feed(flashLog, WORN).start();
  for (const node of [1, 2, 3]) sample(feed, node, 10, () => ({}));
  feed.event({ type: "command", t: 1, name: "read_log", args: {} });
  for (const [node, read, held] of [
    [1, 10, 10],
    [2, 6, 10],
    [3, 6, 6],
  ] as const) {
    feed.at(1).record("flash_status", { node, flash_size: 4 * 2 ** 20, log_size: 4 * held, log_samples: held });
    for (let i = 0; i < read; i++)
      feed.at(1).record("flash_sample", { node, time: i / 25, x: 0, y: 0, z: i === 8 ? 0 : -1 });
  }
  expect(feed.values("flash_log.errors").slice(0, 3)).toEqual([1, 0, 4]);
  expect(feed.all("flash_log.errors", 2)[0]?.doubt).toMatch(/^4 samples/);
  // 1,048,576 samples at 90,000 an hour.
  expect(feed.values("flash_log.holds")[0]).toBeCloseTo(11.651, 3);
});

it("doubts the classes of a node that was silent through one of the motions", () => {
  const feed = new Feed(classes, WORN);
  for (const label of ["standing", "running", "walking"]) {
    feed.event({ type: "start", t: 0, label });
    sample(feed, 2, 25, () => ({}));
    for (const node of label === "running" ? [2] : [1, 2])
      feed.at(1).record("turn", { node, class: label, group: "upright" });
    feed.at(2).stop();
  }
  for (const name of ["classes.wrong", "classes.group_wrong"]) {
    expect(feed.all(name, 1)[0]?.doubt).toMatch(/1 of 3 recordings/);
    expect(feed.all(name, 2)).toMatchObject([{ value: 0, doubt: undefined }]);
  }
});

it("doubts the rhythm of a node that stops after one window", () => {
  const feed = new Feed(spectrum, WORN).start();
  const walking = (t: number) => ({ z: -1 + 0.2 * Math.sin(4 * Math.PI * t) });
  sample(feed, 1, 300, walking);
  sample(feed, 2, 1500, walking);
  feed.at(60).stop();
  for (const name of ["spectrum.frequency", "spectrum.step_rate"]) {
    expect(feed.doubt(name, 1)).toMatch(/the last 48.0 s are empty/);
    expect(feed.doubt(name, 2)).toBeUndefined();
  }
});

it("does not blame a node for a jolt that a damaged frame may have held", () => {
  const feed = new Feed(jolt, WORN).start();
  for (const node of [1, 2, 3, 4]) sample(feed, node, 50, (t) => ({ z: node < 4 && t === 1 ? 0 : -1 }));
  feed.check.corrupt?.();
  expect(feed.all("jolt.offset", 4)[0]).toMatchObject({ value: null, faulty: false });
});
