import { describe, expect, it } from "vitest";
import { packet } from "../../core/kinds.ts";
import { Feed } from "../../testing/feed.ts";
import { bracketed, delay, momentOf, onsetOf, unended } from "./delays.ts";
import { excusing, meanEstimate } from "./estimates.ts";
import { Spells } from "./nodes.ts";
import { average, maxOf, minOf } from "./numbers.ts";
import { quantityOf } from "./stimuli.ts";
import { defineStoredCheck } from "./stored.ts";
import { runsOf, SampleTimes, usualStep } from "./times.ts";

const RULE = { confidence: 0.95 };

/** Starts a check that only asks the kit for something, and returns that with its feed. */
function asking(ask) {
  let kept: unknown;
  const start = (context) => {
    kept = ask(context);
    return { measure: () => [] };
  };
  const feed = new Feed(defineStoredCheck({ name: "test", kinds: [], measurements: {}, start }));
  return [feed, kept];
}

describe("what the kit stores", () => {
  it("is each node's records of one kind, and a look at a silent node adds none", () => {
    const [feed, kept] = asking(({ keep }) => keep(packet, ({ seq }, t) => [seq, t]));
    feed.at(1).record("packet", { seq: 7 }).record("join", {}).at(2).record("packet", { node: 2, seq: 9 });
    expect(kept.of("3")).toEqual([]);
    expect(Object.fromEntries(kept)).toEqual({ 1: [[7, 1]], 2: [[9, 2]] });
  });

  it("leaves out a record that is picked as undefined, and keeps one that is picked as 0", () => {
    const [feed, kept] = asking(({ keep }) => keep(packet, ({ seq }) => (seq < 9 ? seq : undefined)));
    feed.record("packet", { seq: 0 }).record("packet", { node: 2, seq: 9 });
    expect(Object.fromEntries(kept)).toEqual({ 1: [0] });
  });

  it("is each meter's readings apart, and the count of damaged frames", () => {
    const [feed, { readings, damaged }] = asking((context) => context);
    feed.event({ type: "reading", t: 1, meter: "current", node: "1", value: 0.02, step: 0.001 });
    feed.event({ type: "reading", t: 2, meter: "current", node: "2", value: 0.03 });
    feed.event({ type: "reading", t: 3, meter: "beeper", node: "1", value: 1 });
    feed.check.corrupt();
    expect(readings("current", "1")).toEqual([[1, 0.02]]);
    expect(damaged()).toBe(1);
  });

  it("is each recording, which ends when the bench stopped and not when it gave up waiting", () => {
    const [feed, recordings] = asking(({ perRecording }) => perRecording(() => ({ own: [] })));
    feed.at(1).start("walking").event({ type: "stop", t: 9, until: 5 }).start();
    expect(recordings).toEqual([
      { label: "walking", fromS: 1, toS: 5, own: [] },
      { fromS: 9, own: [] },
    ]);
  });

  it("is the stimulus that a recording was made under, whatever follows", () => {
    const [feed, timeline] = asking((context) => context.timeline);
    feed.at(2).stimulate("pulse", "60 bpm").at(3).start().at(9).stop().stimulate("pulse", "off");
    expect([timeline.stimulus("pulse", "1"), timeline.setAtS("pulse", "1")]).toEqual(["60 bpm", 2]);
    feed.start();
    expect([timeline.stimulus("pulse", "1"), timeline.setAtS("pulse", "1")]).toEqual(["off", 9]);
  });
});

describe("a delay", () => {
  const moment = momentOf({ from: 10, t: 11 });

  it("allows for the setting's time and the receiver's latency", () => {
    expect(delay("d", moment, 14, 0.5).interval(RULE)).toEqual([2.5, 4]);
    expect(delay("d", moment, 10.5, 0.5).interval(RULE)).toEqual([0, 0.5]);
  });

  it("that never ended has a lower bound, and no value", () => {
    expect(unended("d", moment, 14, 0.5, "join").interval(RULE)).toEqual([2.5, Infinity]);
    const never = onsetOf([[4, 0]], (value) => value > 0);
    expect(never).toEqual([4, Infinity]);
    expect(bracketed("d", never, "it never ran")).toMatchObject({ value: null, note: "it never ran" });
  });
});

it("blames no board for a mean of nothing, or for frames that the bench damaged", () => {
  expect(meanEstimate("m", [])).toMatchObject({ value: null, faulty: false });
  expect(excusing(5, 2)(RULE)).toEqual([3, 5]);
  expect(excusing(5, 0)).toBeUndefined();
});

it("reads a stimulus as a quantity, unless it is a word", () => {
  expect(["120 bpm", "off", undefined].map((written) => quantityOf(written, "Hz"))).toEqual([2, undefined, undefined]);
});

it("unwraps stamps, and finds their step through a gap", () => {
  const [times, layout] = [new SampleTimes(), { wrap: { time: 100 } }];
  const unwrapped = [96, 98, 0, 2, 10].map((time) => times.next({ time, layout }));
  expect(unwrapped).toEqual([96, 98, 100, 102, 110]);
  expect(usualStep(unwrapped)).toBe(2);
});

it("ends a spell once, and none that never began", () => {
  const spells = new Spells();
  spells.end("2", 1);
  spells.begin("1", 2);
  spells.end("1", 3);
  spells.end("1", 4);
  expect(Object.fromEntries(spells)).toEqual({ 1: { fromS: 2, toS: 3 } });
});

it("splits items into runs, and makes no empty one", () => {
  const isGap = (before, after) => after - before > 1;
  expect(runsOf([1, 2, 5, 7, 8], isGap)).toEqual([[1, 2], [5], [7, 8]]);
  expect(runsOf([], isGap)).toEqual([]);
});

it("takes the mean and the extremes of an empty list without throwing", () => {
  expect([average([]), minOf([]), maxOf([]), maxOf([], 3)]).toEqual([Number.NaN, Infinity, -Infinity, 3]);
});
