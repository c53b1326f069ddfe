import { describe, expect, it } from "vitest";
import { Feed, ticks } from "../../../testing/feed.ts";
import { buffer } from "./buffer.ts";
import { rawEcg } from "./ecg.ts";
import { events } from "./events.ts";

type Row = Record<string, number>;
const live = (times: number[]): Row[] => times.map((time) => ({ time, aee: 1, rr: 1 }));

describe("lost events", () => {
  const beats = (times: number[]): Feed =>
    new Feed(events).at(-10).stimulate("pulse", "60 bpm").at(0).start().hear("beat", live(times)).at(1962.6).stop();

  it("are 0.51 % for 10 of 1,962", () => {
    const lost = new Set([100, 300, 500, 700, 900, 901, 1100, 1300, 1500, 1700]);
    const estimate = beats(ticks(0, 1962, 1).filter((time) => !lost.has(time))).get("events.lost");
    expect(estimate).toMatchObject({ n: 1962, value: 1000 / 1962 });
  });

  it("include the silence at either end", () => {
    expect(beats(ticks(0, 981, 1)).get("events.lost")?.value).toBeCloseTo(50, 0);
    expect(beats(ticks(981, 1962, 1)).get("events.lost")?.value).toBeCloseTo(50, 0);
  });

  it("fail a board that sends none", () => {
    expect(beats([]).get("events.lost")).toMatchObject({ value: null, faulty: true });
  });
});

describe("the age of events", () => {
  const aged = (location: string): Feed =>
    new Feed(events, {
      settings: { locations: { aee: "waist", beat: "chest" } },
      boards: [{ name: "dut", node: "1", location }],
    })
      .at(0)
      .start()
      .hear("sync", [{ t: 10, master: 5010, local: 0 }])
      .hear("aee", [{ t: 15, time: 5012, aee: 1 }])
      .at(20)
      .stop();

  it("is in the gateway's time", () => {
    expect(aged("waist").get("events.age")).toMatchObject({ value: 3, doubt: undefined });
  });

  it("does not pass a sensor that its own tests would leave out", () => {
    expect(aged("ankle").get("events.age")?.doubt).toMatch(/location: waist/);
  });
});

describe("an outage of 192 minutes", () => {
  const [fromS, toS] = [70, 70 + 192 * 60];
  const uploaded = ticks(fromS, toS, 15).map((time, index): Row => ({ time, aee: 1, t: toS + 1 + index / 30 }));
  const outage = (upload: Row[], options: { settings?: object; before?: Row[]; during?: Row[] } = {}): Feed =>
    new Feed(buffer, { settings: options.settings })
      .at(0)
      .start()
      .hear("aee", options.before ?? live(ticks(0, fromS, 15)))
      .at(fromS)
      .attenuate(95)
      .hear("packet", options.during ?? [])
      .at(toS)
      .attenuate(0)
      .hear("aee", [...upload, ...live(ticks(toS, toS + 120, 15))])
      .at(toS + 120)
      .stop();
  const values = (feed: Feed): unknown[] =>
    ["lost", "duplicates", "held", "stamp_error"].map((name) => feed.get(`buffer.${name}`)?.value);

  it("is not ended by the first setting of the other path", () => {
    const feed = new Feed(buffer).at(0).start();
    feed.hear("aee", live(ticks(0, fromS, 15)));
    feed.at(fromS).attenuate(95).at(500).attenuate(0, "all").at(toS).attenuate(0);
    feed.hear("aee", [...uploaded, ...live(ticks(toS, toS + 120, 15))]);
    expect(values(feed.at(toS + 120).stop())).toEqual([0, 0, 6144, 0]);
    expect(feed.get("buffer.upload_time").value).toBeCloseTo(1 + 767 / 30);
  });

  it("is 6,144 bytes of AEE", () => {
    expect(values(outage(uploaded))).toEqual([0, 0, 6144, 0]);
    expect(outage(uploaded).get("buffer.upload_time")?.value).toBeCloseTo(1 + 767 / 30);
  });

  it("counts what is lost, and what comes twice", () => {
    expect(values(outage([...uploaded.slice(0, 700), ...uploaded.slice(0, 3)]))).toEqual([68, 3, 5600, 0]);
    expect(outage([]).get("buffer.lost")?.value).toBe(768);
  });

  it("does not count a loss from before it", () => {
    expect(outage(uploaded, { before: live([15, 45, 60]) }).get("buffer.lost")?.value).toBe(0);
  });

  it("sees stamps that were moved, or given at the upload", () => {
    const moved = uploaded.map((row) => ({ ...row, time: (row.time ?? 0) + 2 }));
    expect(outage(moved).get("buffer.stamp_error")?.value).toBe(2);
    const restamped = uploaded.map((row) => ({ ...row, time: (row.t ?? 0) - 0.5 }));
    expect(outage(restamped).get("buffer.lost")?.value).toBe(768);
  });

  it("proves nothing about flash, since it only fills the RAM", () => {
    expect(outage(uploaded, { settings: { beyond: "6144 B" } }).get("buffer.lost")?.doubt).toMatch(/more than 6144 B/);
  });

  it("is not judged if the board was heard in it, or was behind before it", () => {
    const behind = ticks(-900, -300, 15).map((time, index) => ({ time, aee: 1, t: 1 + index }));
    for (const options of [{ during: [{ t: 500, seq: 1 }] }, { before: behind }])
      expect(outage(uploaded, options).get("buffer.lost")).toMatchObject({ value: null, faulty: false });
  });

  it("does not blame the board for a frame that was damaged on the cable", () => {
    const feed = outage(uploaded.toSpliced(9, 1));
    feed.check.corrupt?.();
    expect(feed.get("buffer.lost")?.interval?.({ confidence: 0.95 })).toEqual([0, 1]);
  });

  it("shows in the messages a minute as a hole and a spike", () => {
    const [plot] = outage(uploaded).check.overview?.() ?? [];
    const counts = plot?.type === "strips" ? plot.strips.at(-1)?.series[0]?.points.map(([, count]) => count) : [];
    expect([counts?.[0], counts?.[100], counts?.[193]]).toEqual([3, 0, 768 + 3]);
  });
});

describe("raw ECG", () => {
  const wave = (periodS: number, sign = 1): Row[] =>
    ticks(0, 20, 0.004).map((time) => {
      const bump = (atS: number, widthS: number): number => Math.exp(-((((time % periodS) - atS) / widthS) ** 2));
      return { time, ecg: 2 + sign * (bump(0.1, 0.015) + 0.4 * bump(0.35, 0.05)) };
    });
  const streamed = (samples: Row[]): Feed =>
    new Feed(rawEcg).at(-10).stimulate("pulse", "70 bpm").at(0).start().hear("ecg", samples).at(20.5).stop();

  it.each([1, -1])("finds peaks of sign %i between the samples", (sign) => {
    const feed = streamed(wave(60 / 70, sign));
    expect(feed.get("ecg.missing")?.value).toBe(0);
    expect(feed.get("ecg.peak_error")?.value).toBeLessThan(0.0002);
  });

  it("measures a wrong period", () => {
    expect(streamed(wave(60 / 70 + 0.008)).get("ecg.peak_error")?.value).toBeCloseTo(0.008, 3);
  });

  it("counts the samples of a gap, and those after the stream stops", () => {
    expect(streamed(wave(60 / 70).toSpliced(2000, 10)).get("ecg.missing")?.value).toBe(10);
    expect(streamed(wave(60 / 70).slice(0, 2500)).get("ecg.missing")?.value).toBe(2500);
  });

  it("counts the samples that never come from a board that hangs and repeats itself", () => {
    const sent = wave(60 / 70).slice(0, 2500);
    const repeats = ticks(10, 20, 1).map((t): Row => ({ ...sent.at(-1), t: t + 0.5 }));
    expect(streamed([...sent, ...repeats]).get("ecg.missing")?.value).toBe(2500);
  });

  it("does not pass a line that is flat, or goes flat", () => {
    for (const flatFromS of [0, 10]) {
      const samples = wave(60 / 70).map((row) => ((row.time ?? 0) > flatFromS ? { ...row, ecg: 2 } : row));
      expect(streamed(samples).get("ecg.peak_error")?.value).toBeGreaterThan(5);
    }
  });
});
