import { describe, expect, it } from "vitest";
import { builtIn } from "../../../app/built-in.ts";
import { Random } from "../../../core/random.ts";
import { analyze } from "../../../run/analyze.ts";
import { Feed, ticks } from "../../../testing/feed.ts";
import { saved } from "../../../testing/saved.ts";
import { heart } from "./heart.ts";
import { pulse } from "./pulse.ts";

async function analyzed(table: string): Promise<Record<string, number | null>> {
  const { result } = await analyze(saved(table), {
    kinds: builtIn.kinds,
    measuring: [{ family: heart, settings: {} }],
    limits: {},
  });
  return Object.fromEntries(result.measurements.map(({ name, value }) => [name, value]));
}

describe("a table of beats", () => {
  it("gives 9 recovered when 10 of 1,962 are lost, two of them in a row", async () => {
    const random = new Random(1);
    const lost = new Set([100, 300, 500, 700, 900, 901, 1100, 1300, 1500, 1700]);
    let time = 0;
    const rows = Array.from({ length: 1962 }, (_, index) => {
      const rr = 420 + random.below(80);
      time += rr;
      return lost.has(index) ? "" : `${time},${rr}\n`;
    });
    expect(await analyzed(`time [ms],rr [ms]\n${rows.join("")}`)).toMatchObject({
      "heart.beats": 1961,
      "heart.recovered": 9,
    });
  });

  it.each([
    ["stamps alone", "time\n0\n1\n1.5\n3\n", 4, 0, 60],
    ["a single loss", "time,rr\n1,1\n2,1\n4.2,1.2\n5,0.8\n", 5, 1, 60],
    ["a double loss, whose gap is no RR interval", "time,rr\n1,1\n2,1\n5,1\n6,1\n", 5, 1, 60],
    ["a pause that the RR interval explains", "time,rr\n1,1\n2,1\n6,4\n", 3, 0, 24],
    ["rows that are repeated and out of order", "time,rr\n1,1\n3,1\n2,1\n3,1\n4,1\n", 4, 0, 60],
    ["an RR interval that is empty or zero", "time,rr\n1,\n2,0\n3,1\n", 3, 0, 60],
  ])("reads %s", async (_, table, beats, recovered, rate) => {
    expect(await analyzed(table)).toEqual({
      "heart.beats": beats,
      "heart.recovered": recovered,
      "heart.rate": expect.closeTo(rate, 9),
    });
  });

  it("gives no rate for one beat", async () => {
    expect(await analyzed("time,rr\n1,1\n")).toEqual({ "heart.beats": 1, "heart.recovered": 0 });
  });
});

describe("beats against a pulse source", () => {
  const steady = ticks(0, 59, 0.5).map((time) => ({ time, rr: 0.5 }));
  const recorded = (beats: typeof steady): Feed =>
    new Feed(pulse).stimulate("pulse", "120 bpm").at(0).start().hear("beat", beats).at(60).stop();
  const errors = (feed: Feed): unknown[] =>
    ["rr", "stamp", "rebuild"].map((name) => feed.get(`pulse.${name}_error`)?.value);

  it("takes a lost beat for no error of timing", () => {
    expect(errors(recorded(steady.toSpliced(50, 2)))).toEqual([0, 0, 0]);
  });

  it("tells a wrong RR interval from a wrong stamp", () => {
    expect(errors(recorded(steady.with(50, { time: 25.5, rr: 0.507 })))).toEqual([0.007, 0, 0.007]);
    expect(errors(recorded(steady.with(50, { time: 25.506, rr: 0.5 })))).toEqual([0, 0.006, 0.006]);
  });

  it("sees an extra beat", () => {
    expect(recorded([...steady, { time: 30.2, rr: 0.2 }]).get("pulse.stamp_error")?.value).toBe(0.3);
  });

  it("doubts a board that stops half way", () => {
    expect(recorded(steady.slice(0, 60)).get("pulse.rr_error")?.doubt).toMatch(/only \d+ of 109 pulses/);
  });

  it("doubts a board that dies near the end, and not one whose last three beats were lost", () => {
    expect(recorded(steady.slice(0, 100)).doubt("pulse.rr_error")).toMatch(/stopped reporting/);
    expect(recorded(steady.slice(0, -3)).doubt("pulse.rr_error")).toBeUndefined();
  });

  it("doubts a board that gives an RR interval with one beat only", () => {
    const feed = recorded(steady.map(({ time }) => ({ time, rr: time === 30 ? 0.5 : Number.NaN })));
    for (const name of ["rr", "rebuild"]) expect(feed.get(`pulse.${name}_error`)?.doubt).toMatch(/no RR interval/);
  });

  it("does not take a stamp that is far in the past for a lost beat", () => {
    const wild = steady.map(({ time, rr }) => ({ t: time + 0.5, time: time % 10 === 0 ? time - 1000 : time, rr }));
    expect(recorded(wild).get("pulse.stamp_error")?.doubt).toMatch(/^5 beats/);
  });

  it("judges by the rate of the recording, and not by a later one", () => {
    expect(errors(recorded(steady).at(61).stimulate("pulse", "off"))).toEqual([0, 0, 0]);
  });

  it("does not blame the board when the source is off", () => {
    const feed = new Feed(pulse).stimulate("pulse", "off").at(0).start().at(60).stop();
    expect(feed.get("pulse.rr_error")).toMatchObject({ value: null, faulty: false });
  });
});
