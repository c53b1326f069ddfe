import { describe, expect, it } from "vitest";
import { judge } from "../../run/judge/verdict.ts";
import { Feed } from "../../testing/feed.ts";
import { analyzeRows, find } from "../../testing/logs.ts";
import { heardTicks } from "../../testing/ticks.ts";
import { clock } from "./drift.ts";

const LIMIT = { min: -40, max: 40, confidence: 0.95 };

function judged(rows, { wrapS = 0, settings = {} } = {}) {
  const feed = new Feed(clock, { settings, layouts: { tick: { wrap: wrapS ? { local: wrapS } : {} } } }).start();
  feed.hear(
    "tick",
    rows.map(({ time, local }) => ({ t: time, local: wrapS ? local % wrapS : local })),
  );
  return feed.all("clock.drift").map((estimate) => judge(estimate, { unit: "ppm" }, LIMIT, { sequential: true }));
}

function expectToHold(measurements, ppm, verdict) {
  expect(measurements).toHaveLength(1);
  const [{ interval }] = measurements;
  expect(interval[0]).toBeLessThan(ppm);
  expect(interval[1]).toBeGreaterThan(ppm);
  expect(measurements[0].verdict).toBe(verdict);
}

describe("ticks through a 16 ms bridge, with stalls", () => {
  it.each([
    [10, 8, 90, "pass"],
    [10, -150, 40, "fail"],
    [10, 46_446, 8, "fail"],
    [1, 8, 400, "pass"],
    [100, -20, 120, "pass"],
  ])("at %d Hz, hold %d ppm after %d s: %s", (rateHz, ppm, forS, verdict) => {
    expectToHold(judged(heardTicks(1, ppm, forS, { rateHz })), ppm, verdict);
  });

  it("hold the truth when the computer turns busy half way", () => {
    const delayS = (t, wait) => (t > 100 ? wait(0.02) : 0);
    expectToHold(judged(heardTicks(2, 45, 200, { delayS })), 45, "inconclusive");
  });

  it.each([
    [0.096, 0.016],
    [0.1, 0.016],
    [0.1, 0.01],
  ])("never pass 55 ppm when they come every %d s, and the timer every %d s", (evenS, timerS) => {
    for (const forS of [10, 25, 60, 150]) {
      const [{ verdict, note }] = judged(heardTicks(forS, 55, forS, { evenS, timerS }));
      expect(verdict).toBe("inconclusive");
      expect(note).toContain("evenly spaced");
    }
  });
});

describe("ticks with no bridge", () => {
  const ticks = (ppm, forS, path = {}) => heardTicks(3, ppm, forS, { timerS: 0, ...path });

  it("may be even, once the test says that there is no timer", () => {
    expectToHold(judged(ticks(8, 30, { evenS: 0.1 }), { settings: { timer: "0 ms" } }), 8, "pass");
  });

  it("are unwrapped across an outage that is longer than their range", () => {
    const rows = ticks(8, 200).filter(({ time }) => time < 50 || time > 150);
    expectToHold(judged(rows, { wrapS: 65.536 }), 8, "pass");
  });

  it("may be kept through an outage, and sent late among the new ones", () => {
    const late = ({ time, local }) => ({ local, time: time > 20 && time < 40 ? 40 + (time - 20) / 3 : time });
    const rows = ticks(8, 90).map(late);
    expectToHold(judged(rows.toSorted((a, b) => a.time - b.time)), 8, "pass");
  });

  it("do not fail a board whose queue is emptying as the recording starts", () => {
    const rows = ticks(8, 30).map(({ time, local }) => ({ local, time: Math.max(time, 10 + time / 2) }));
    expect(judged(rows.slice(0, 180))[0].verdict).toBe("inconclusive");
    expect(judged(rows)[0].verdict).not.toBe("fail");
  });

  it.each([900, 0.03, -70])("are not misled by one stamp that is garbled by %d s", (byS) => {
    for (const at of [0, 1, 300]) {
      const rows = ticks(8, 60);
      rows[at].local += byS;
      expectToHold(judged(rows), 8, "pass");
    }
  });

  it("do not pass a board that restarts", () => {
    const rows = ticks(8, 80).map(({ time, local }) => ({ time, local: time > 40 ? local - 100 : local }));
    expect(judged(rows).map(({ verdict, note }) => [verdict, note])).toEqual(
      Array(2).fill(["inconclusive", "a clock jumped once, unasked"]),
    );
  });

  it("fail a clock that never moves, and do not pass one that stops", () => {
    const rows = ticks(8, 60);
    const stopped = (at) => rows.map(({ time, local }) => ({ time, local: Math.min(local, rows[at].local) }));
    expect(judged(stopped(0))).toMatchObject([{ verdict: "fail", note: expect.stringContaining("stood still") }]);
    expect(judged(stopped(400))).toMatchObject([{ verdict: "inconclusive" }]);
  });
});

it("reads a table of time and local as ticks, and one with master too as pairs", async () => {
  const rows = heardTicks(4, 150, 60);
  const ticked = find(await analyzeRows(rows, "clock.drift: { within: 40 ppm }"), "clock.drift");
  expectToHold([ticked], 150, "fail");
  const paired = await analyzeRows(rows.map((row) => ({ ...row, master: row.local / 1.00002 })));
  expect(find(paired, "clock.drift").value).toBeCloseTo(20, 3);
});
