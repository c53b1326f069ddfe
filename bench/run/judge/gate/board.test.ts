import { describe, expect, it } from "vitest";
import { range } from "../../../testing/logs.ts";
import { BoardWatch } from "./board.ts";

const OCCASIONAL = ["join", "tally", "reading"];
const at = (t, kind, { rateHz, wrap = {}, ...fields } = {}) => ({ t, layout: { kind, rateHz, wrap }, ...fields });

/** A board that has given these records. The cause of each restart is the span in which it was looked for. */
function watch(records, live = true) {
  const board = new BoardWatch(live, 0, (fromS, toS) => [fromS, toS]);
  for (const { t, ...record } of records.flat()) board.record(record, t, 0, !OCCASIONAL.includes(record.layout.kind));
  board.settle();
  return board;
}

/** Eight packets a second. */
const packets = (fromS, seqs) => seqs.map((seq, index) => at(fromS + index / 8, "packet", { seq, rateHz: 8 }));
const counting = (fromS, first, count = 41) =>
  packets(
    fromS,
    range(count).map((index) => first + index),
  );
const stamp = (t, master, local = master) => at(t, "sync", { master, local });

describe("a restart", () => {
  const byClock = [{ atS: 11, sign: "its clock started again", cause: [10, 11] }];

  it.each([
    [1, 1, false],
    [1, -1, false],
    [1, -1.25, true],
    [-5, -5, false],
    [-5.25, -5.25, true],
    [-3, -4, false],
    [-3, -4.25, true],
  ])("shows in stamps if the master steps by %d s and the board by %d s: %s", (masterS, localS, isRestart) => {
    const { restarts } = watch([stamp(10, 500), stamp(11, 500 + masterS, 500 + localS)]);
    expect(restarts).toEqual(isRestart ? byClock : []);
  });

  it.each([
    [20, 1.75, true],
    [20, 2, false],
    [3, 1, false],
    [3.25, 1, true],
    [63, 0, false],
  ])("shows in ticks a second apart that wrap at 64 s and go from %d s to %d s: %s", (before, after, isRestart) => {
    const tick = (t, local) => at(t, "tick", { local, wrap: { local: 64 } });
    expect(watch([tick(10, before), tick(11, after)]).restarts).toEqual(isRestart ? byClock : []);
  });

  it("shows in a counter that begins again, unless a burst has ended", () => {
    const restarts = (...between) => watch([counting(0, 500), between, counting(6, 0)]).restarts;
    const byCounter = [{ atS: 6, sign: "its packet counter started again", cause: [5, 6] }];
    expect(restarts()).toEqual(byCounter);
    expect(restarts(at(5, "tally", { sent: 41 }))).toEqual([]);
    expect(restarts(at(5, "tally", { received: 41 }))).toEqual(byCounter);
    expect(restarts(at(5, "tally", { sent: 41, rateHz: 1 }))).toEqual(byCounter);
    expect(restarts(at(5, "reading", { sent: 41 }))).toEqual(byCounter);
  });

  it("is not lost if it comes at the very end of a burst", () => {
    expect(watch([counting(0, 500), counting(6, 0, 2), at(7, "tally", { sent: 43 })]).restarts).toHaveLength(1);
  });

  it("shows in a join only if the board has sent since the last, and has no counter", () => {
    const restarts = (...before) => watch([...before, at(9, "join")]).restarts;
    expect(restarts(at(4, "accel"))).toEqual([{ atS: 9, sign: "it joined again", cause: [4, 9] }]);
    expect(restarts(at(1, "accel"), at(4, "join"))).toHaveLength(1);
    for (const before of [[], at(4, "reading"), at(4, "join", { rateHz: 1 }), counting(0, 0)])
      expect(restarts(before)).toEqual([]);
  });

  it.each([
    [11.9, 1],
    [12, 2],
  ])("is one with any sign of it within 2 s: signs at 10 s and %d s make %i", (t, count) => {
    expect(watch([stamp(9, 500), at(10, "join"), stamp(t, 503, 0)]).restarts).toHaveLength(count);
  });
});

describe("a counter", () => {
  it.each([
    [1, 64, false],
    [1, 65, true],
    // 80 copies beyond the first of 41 numbers make 2.95 of each, and 64 times that is 188.9.
    [3, 188, false],
    [3, 189, true],
  ])("whose numbers come %i times each, and whose last comes %i times more, is stuck: %s", (copies, more, isStuck) => {
    const seqs = [...range(40 * copies).map((index) => Math.floor(index / copies)), ...range(1 + more).map(() => 40)];
    const stuck = { seq: 40, fromS: 5 * copies, toS: 5 * copies + more / 8 };
    expect(watch([packets(0, seqs)]).stuck).toEqual(isStuck ? stuck : undefined);
  });
});

describe("a board's streams", () => {
  it("are its steady records and those with a rate, but no neighbour's reports", () => {
    const others = [at(1, "reading"), at(2, "tally", { rateHz: 1 }), at(4, "packet", { seq: 1, receiver: "2" })];
    const board = watch([at(0, "accel"), others]);
    expect([[...board.streams.keys()], board.heardAtS]).toEqual([["accel", "tally"], 4]);
  });

  it.each([
    ["accel", { time: 7 }, true, 0],
    ["accel", { time: 7 }, false, 1],
    ["sync", { master: 7, local: 7 }, false, 0],
  ])("of %s that repeat %j, when live is %s, last moved at %i s", (kind, fields, live, lastS) => {
    expect(watch([at(0, kind, fields), at(1, kind, fields)], live).streams.get(kind).lastS).toBe(lastS);
  });

  it.each([
    ["b", false, 9],
    ["b", true, 0],
    ["a", false, 0],
    [undefined, false, 0],
  ])("that go from trial a to %s after 9 s, when live is %s, skip %i s", (label, live, skippedS) => {
    const board = watch([at(0, "accel", { label: "a" }), at(9, "accel", { label })], live);
    expect(board.streams.get("accel").skippedS).toBe(skippedS);
  });

  it.each([
    [4, 401, false, true],
    [4, 400, false, false],
    [4, 401, true, false],
    [0.5, 101, false, true],
    [0.5, 100, false, false],
  ])("of %d s, whose master alone leaps %i s when live is %s, skip the leap: %s", (spanS, leapS, live, isSkipped) => {
    const endS = 10 + spanS + 1;
    const board = watch([stamp(10, 10), stamp(endS - 1, endS - 1), stamp(endS + leapS, endS + leapS, endS)], live);
    expect(board.streams.get("sync").skippedS).toBe(isSkipped ? 1 + leapS : 0);
  });
});

it.each([
  ["throughout", [[0, 30]], true],
  ["from its start only", [[10, 30]], false],
  ["to its middle only", [[0, 15]], false],
  ["to past its middle", [[0, 16]], true],
  [
    "but for a gap in it",
    [
      [0, 12],
      [17, 30],
    ],
    false,
  ],
  [
    "but for gaps on either side",
    [
      [0, 2],
      [10, 20],
      [28, 30],
    ],
    true,
  ],
  ["never", [], false],
])("a board that sent %s went on through the time from 10 s to 20 s, or did not", (_, spans, wentOn) => {
  const times = spans.flatMap(([fromS, toS]) => range(toS - fromS + 1).map((s) => fromS + s));
  expect(watch(times.map((t) => at(t, "accel", { rateHz: 1 }))).wentOnSending("accel", 10, 20)).toBe(wentOn);
});
