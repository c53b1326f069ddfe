/** The suit's checks, on records that are built here and not by the virtual suit. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import type { CheckFamily, Estimate } from "../../../checks/check.ts";
import type { BenchEvent } from "../../../core/events.ts";
import { packageRoot } from "../../../core/shipped.ts";
import { Feed } from "../../../testing/feed.ts";
import { posture } from "../kinds.ts";
import { alarms } from "./alarms.ts";
import { battery } from "./battery.ts";
import { cooling } from "./cooling.ts";
import { detail } from "./detail.ts";
import { heatStress } from "./heat.ts";
import { outage } from "./outage.ts";
import { postures } from "./posture.ts";
import { reportedCooling } from "./reported-cooling.ts";
import { requests } from "./requests.ts";
import { skin } from "./skin.ts";
import { traffic } from "./traffic.ts";

type Entry =
  BenchEvent | { t: number; corrupt: true } | { t: number; kind: string; fields: Record<string, number | string> };

const node = "1";
const RULE = { confidence: 0.95 };
const LAYOUTS = { heat: { rateHz: 1 }, posture: { rateHz: 10 } };
const model = (kind: string): { model: string } => ({
  model: readFileSync(join(packageRoot, "fixtures", "formats", `${kind}-1.model.json`), "utf8"),
});

const range = (from: number, to: number): number[] => Array.from({ length: to - from }, (_, index) => from + index);
const made = (t: number, kind: string, fields: Record<string, number | string>): Entry => ({ t, kind, fields });
const set = (t: number, name: string, value: string): Entry => ({
  t,
  type: "stimulus",
  from: t,
  name,
  value,
  nodes: [node],
});
const read = (t: number, meter: string, value: number): Entry => ({ t, type: "reading", meter, node, value });

/** Gives a check these entries in order of time, in a recording from 0 s to `endS`. */
function measure(
  family: CheckFamily,
  endS: number,
  entries: Entry[],
  settings = {},
): (name: string, part?: string) => Estimate {
  const feed = new Feed(family, { settings, boards: [], latencyS: 0.02, layouts: LAYOUTS, kinds: { posture } });
  const all: Entry[] = [{ t: 0, type: "start" }, ...entries, { t: endS, type: "stop", until: endS }];
  for (const entry of all.sort((a, b) => a.t - b.t)) {
    if ("corrupt" in entry) feed.check.corrupt?.();
    else if ("kind" in entry) feed.at(entry.t).record(entry.kind, entry.fields);
    else feed.event(entry);
  }
  return (name, part) => {
    const estimate = feed.all(name).find((one) => one.part === part);
    return (estimate && { ...estimate, doubt: feed.doubt(name) }) as Estimate;
  };
}

describe("posture", () => {
  /** The first 31 samples fill the window, and 1,000 are scored. */
  const run = (z: (index: number) => number, answer: (index: number) => string) => {
    const samples = range(0, 1031).map((i) =>
      made(i / 10, "posture", { time: i / 10, chest_z: z(i), class: answer(i) }),
    );
    return measure(postures, 103.1, [set(0, "posture", "standing"), ...samples], model("posture"));
  };

  test("the paper's 96.1 % comes out of 961 right answers in 1,000", () => {
    const got = run(
      () => -1,
      (index) => (index >= 500 && index < 539 ? "sitting" : "standing"),
    );
    expect(got("posture.accuracy").value).toBeCloseTo(96.1, 9);
    expect(got("posture.recall", "standing").value).toBeCloseTo(96.1, 9);
    expect(got("posture.reference_accuracy").value).toBe(100);
    expect(got("posture.agreement")).toMatchObject({
      note: 'commonest mistake: "sitting" for "standing"',
      caveat: "the model was trained on virtual data",
    });
    expect(got("posture.spike_changes").value).toBeNull();
  });

  test("a board may answer two samples late, and no more", () => {
    // The median passes the change at sample 501, and the reference says lying from there.
    const late = (by: number) =>
      run(
        (index) => (index < 500 ? -1 : 0),
        (index) => (index < 501 + by ? "standing" : "lying-back"),
      )("posture.agreement").value;
    expect([late(2), late(7)]).toEqual([100, 99.5]);
  });

  test("it counts the spikes that changed the board's class", () => {
    const got = run(
      (index) => (index % 200 === 100 ? 2 : -1),
      (index) => (index >= 300 && index < 330 ? "walking" : "standing"),
    );
    expect(got("posture.spike_changes")).toMatchObject({ value: 1, n: 5 });
  });
});

describe("a posture with no evidence", () => {
  /** Half a minute of sitting, of which `isSent` picks the samples, and then as long standing. */
  const run = (isSent: (index: number) => boolean) => {
    const samples = range(0, 600)
      .filter((i) => i >= 300 || isSent(i))
      .map((i) => made(i / 10, "posture", { time: i / 10, chest_z: -1, class: "standing" }));
    return measure(postures, 60, [set(0, "posture", "sitting"), set(30, "posture", "standing"), ...samples]);
  };

  test("does not pass when the suit was silent through it", () => {
    expect(run(() => false)("posture.recall", "standing").doubt).toContain("30.0 s");
  });

  test("is not left out when its samples never fill a window", () => {
    expect(run((i) => i % 20 > 0)("posture.recall", "sitting")).toMatchObject({ value: null, faulty: false });
  });
});

describe("a suit that reports for part of a minute", () => {
  const readings = range(0, 61).flatMap((t) => [read(t, "thermometer", 34), read(t, "current", 0.25)]);
  const sample = (t: number, time = t): Entry => made(t, "heat", { time, skin: 34, future_skin: 34, risk: 0 });

  describe.each([
    ["heat.skin_error", skin],
    ["heat.accuracy", heatStress],
    ["suit.battery_life", battery],
    ["suit.sample_period", traffic],
  ] as const)("%s", (name, family) => {
    const doubt = (samples: Entry[]): string | undefined =>
      measure(family, 60, [...readings, ...samples], family === battery ? { capacity: "1000 mAh" } : {})(name).doubt;

    test("is in doubt after a silence at the start or in the middle", () => {
      expect(doubt(range(50, 60).map((t) => sample(t)))).toContain("50.0 s");
      expect(doubt([...range(0, 11), ...range(40, 60)].map((t) => sample(t)))).toContain("30.0 s");
    });

    test("is in doubt when the suit hangs and repeats one unit", () => {
      expect(doubt(range(0, 60).map((t) => sample(t, Math.min(t, 10))))).toContain("50.0 s");
    });

    test("is not in doubt for three samples lost in a row, or ten that came late together", () => {
      expect(doubt(range(0, 60).map((t) => sample(t > 20 && t < 30 ? 30 : t, t)))).toBeUndefined();
      expect(doubt([...range(0, 20), ...range(23, 60)].map((t) => sample(t)))).toBeUndefined();
    });
  });
});

describe("heat stress", () => {
  test("agreement is in doubt when the suit gives a risk for few of its samples", () => {
    const samples = range(0, 100).map((t) =>
      made(t, "heat", { skin: t < 50 ? 35 : 38, ...(t % 5 === 0 && { risk: t < 50 ? 0 : 100 }) }),
    );
    const got = measure(heatStress, 100, samples, model("heat-stress"));
    expect([got("heat.agreement").doubt, got("heat.risk_error").doubt]).toEqual(
      Array(2).fill("only 20 of 100 samples give a risk"),
    );
  });

  test("a fan that has stopped again by the crossing is no cooling", () => {
    const lead = (stopsAtS: number): Estimate => {
      const readings = range(0, 100).flatMap((t) => [
        read(t, "thermometer", 35.705 + t / 100),
        read(t, "jacket_fan", Number(t >= 20 && t < stopsAtS)),
      ]);
      return measure(cooling, 100, readings, { threshold: "36.5 degC" })("heat.cooling_lead");
    };
    expect([lead(21).doubt, lead(100).doubt]).toEqual([expect.stringContaining("stopped"), undefined]);
  });

  test("the paper's 88.5 % comes out of 885 right predictions in 1,000, and proves 85 %", () => {
    const rows = range(0, 1000).map((i) =>
      made(120 * i, "heat", { skin: 36, future_skin: 36.6, risk: (i * 115) % 1000 < 115 ? 40 : 60 }),
    );
    const accuracy = measure(heatStress, 119_880, rows)("heat.accuracy");
    expect(accuracy).toMatchObject({ value: 88.5, n: 1000 });
    expect(accuracy.interval?.(RULE)[0]).toBeCloseTo(86.7, 1);
  });

  test("agreement is by the side of 50 %, and is in doubt until both sides are seen", () => {
    const run = (skinAt: (t: number) => number) =>
      measure(
        heatStress,
        100,
        range(0, 100).map((t) => made(t, "heat", { skin: skinAt(t), risk: t < 60 ? 0 : 100 })),
        model("heat-stress"),
      )("heat.agreement");
    expect(run((t) => (t < 50 ? 35 : 38))).toMatchObject({ value: 90, doubt: undefined });
    expect(run(() => 35).doubt).toContain("both sides");
  });

  test("a mistake under one cooling is not diluted by the sure answers, and a cooling that is due must be seen", () => {
    // The model gives 0 % at 30 °C.
    const samples = range(0, 1000).map((t) =>
      made(t, "heat", { skin: 30, cooling: t < 500 ? "head" : "none", risk: t < 10 ? 20 : 0 }),
    );
    const got = measure(heatStress, 1000, samples, { ...model("heat-stress"), coolings: "chest" });
    expect(got("heat.risk_error").value).toBeCloseTo(0.2, 3);
    expect(got("heat.risk_error_by_cooling", "head").value).toBeCloseTo(20, 3);
    expect(got("heat.risk_error_by_cooling", "chest")).toMatchObject({ value: null, faulty: false });
  });

  test.each([
    ["a second late", (t) => (t > 20 ? "chest" : "none"), 0],
    ["from the start", () => "chest", 17],
    ["as the wrong fan", (t) => (t > 20 ? "head" : "none"), 19],
    ["not at all", () => "none", 17],
  ])("a jacket fan that starts at 20 s is reported %s", (_, coolingAt, wrong) => {
    const entries = range(0, 40).flatMap((t) => [
      read(t, "jacket_fan", Number(t >= 20)),
      read(t, "helmet_fan", 0),
      made(t, "heat", { skin: 36, cooling: coolingAt(t) }),
    ]);
    expect(measure(reportedCooling, 40, entries)("heat.false_cooling").value).toBe(wrong);
  });

  test("a prediction is plotted against the skin two minutes later", () => {
    const feed = new Feed(heatStress).recording("heat", [
      { time: 0, skin: 36, risk: 80 },
      { time: 120, skin: 37, risk: 90 },
      { time: 240, skin: 36.2, risk: 0 },
    ]);
    const [right, wrong] = feed.check.plots(node).at(-1).series;
    expect([right.points, wrong.points]).toEqual([[[37, 80]], [[36.2, 90]]]);
  });

  test("cooling leads by the time from the fan's start to the crossing", () => {
    const lead = (fanAtS: number): Estimate => {
      const readings = range(0, 100).flatMap((t) => [
        read(t, "thermometer", 35.705 + t / 100),
        read(t, "jacket_fan", Number(t >= fanAtS)),
      ]);
      return measure(cooling, 100, readings, { threshold: "36.5 degC" })("heat.cooling_lead");
    };
    expect([lead(50).value, lead(90).value, lead(0).value]).toEqual([30, -10, null]);
    expect(lead(1000).interval?.(RULE)).toEqual([Number.NEGATIVE_INFINITY, -19]);
  });
});

describe("skin temperature", () => {
  test("a sample is compared with the thermometer at the time that it was made, however late it came", () => {
    const entries = range(0, 30).flatMap((t) => [
      read(t, "thermometer", 34 + t / 10),
      made(t === 5 ? 25 : t + 0.5, "heat", { time: 1000 + t, skin: 34.05 + t / 10 + (t === 9 ? 0.15 : 0) }),
    ]);
    expect(measure(skin, 30, entries)("heat.skin_error").value).toBeCloseTo(0.15, 9);
  });

  test("a held value falls behind the line, and a flat line proves nothing", () => {
    const run = (skinAt: (t: number) => number): Estimate =>
      measure(skin, 60, [
        set(29.5, "acquisition", "off"),
        ...range(0, 60).map((t) => made(t, "heat", { skin: skinAt(t) })),
      ])("heat.extrapolation_error");
    expect(run((t) => 34 + t / 100)).toMatchObject({ value: expect.closeTo(0, 9), doubt: undefined });
    expect(run((t) => 34 + Math.min(t, 29) / 100).value).toBeCloseTo(0.3, 9);
    expect(run(() => 34).doubt).toContain("too steady");
  });
});

describe("alerts", () => {
  const run = (alarm: string, buzzAtS: number) =>
    measure(alarms, 15, [
      set(5, "co2", "3 %"),
      made(6.5, "suit_alert", { alarm }),
      ...range(0, 15).map((t) => read(t, "haptic", Number(t >= buzzAtS))),
    ]);

  test("delays run from the stimulus", () => {
    const got = run("co2", 7);
    expect(got("suit.alert_delay").interval?.(RULE)).toEqual([expect.closeTo(1.48, 9), 1.5]);
    expect(got("suit.haptic_delay").interval?.(RULE)).toEqual([1, 2]);
    expect(got("suit.false_alerts").value).toBe(0);
  });

  test("a buzz may be over before a slow operator confirms the stimulus", () => {
    const unseen = (confirmedS: number): Estimate =>
      measure(alarms, confirmedS + 10, [
        { t: confirmedS, type: "stimulus", from: 5, name: "co2", value: "3 %", nodes: [node] },
        ...range(0, 20).map((i) => read(i / 4, "haptic", 0)),
        ...range(0, 40).map((i) => read(confirmedS + i / 4, "haptic", 0)),
      ])("suit.haptic_delay");
    expect(unseen(20)).toEqual({ name: "suit.haptic_delay", value: null, faulty: false, note: expect.any(String) });
    expect(unseen(5.1).interval?.(RULE)).toEqual([expect.closeTo(9.75, 9), Number.POSITIVE_INFINITY]);
  });

  test("an alert about something else, and a motor that ran already, do not count", () => {
    const got = run("pulse", 2);
    expect(got("suit.alert_delay").value).toBeNull();
    expect(got("suit.false_alerts").value).toBe(1);
    expect(got("suit.haptic_delay")).toMatchObject({ value: null, faulty: true });
  });
});

describe("an outage from 10 s to 40 s", () => {
  const attenuate = (t: number, db: number): Entry => ({
    t,
    type: "attenuation",
    from: t,
    db,
    lossDb: 0,
    cuts: "base",
    nodes: [node],
  });
  const unit = (seq: number, t: number): Entry =>
    made(t, "suit_unit", { unit_seq: seq, time: seq + 0.5, priority: seq === 25 ? "alert" : "data" });
  /** A unit is made each second. `backlog` is the order in which those from the outage come. */
  const run = (backlog: number[], endS = 60, live = [...range(0, 10), ...range(40, endS)]) =>
    measure(outage, endS, [
      attenuate(10, 90),
      attenuate(40, 0),
      ...live.map((seq) => unit(seq, seq + 0.5)),
      ...backlog.map((seq, place) => unit(seq, 40.1 + place / 100)),
    ]);
  const counts = (backlog: number[]) =>
    ["lost", "before_alert", "old_before_new"].map((name) => run(backlog)(`suit.${name}`).value);

  test("the alert first and then the newest is right, and a second copy changes nothing", () => {
    expect(counts([25, ...range(10, 40).reverse()])).toEqual([0, 0, 0]);
  });

  test("oldest first puts 15 units before the alert, and 27 before the new data", () => {
    expect(counts(range(10, 40))).toEqual([0, 15, 27]);
  });

  test("a setting on the other path does not end the outage", () => {
    const other = { ...attenuate(20, 0), cuts: "all" };
    const live = [...range(0, 10), ...range(40, 60)].map((seq) => unit(seq, seq + 0.5));
    const backlog = range(10, 40).map((seq, place) => unit(seq, 40.1 + place / 100));
    const got = measure(outage, 60, [attenuate(10, 90), other, attenuate(40, 0), ...live, ...backlog]);
    expect(["before_alert", "old_before_new"].map((name) => got(`suit.${name}`).value)).toEqual([15, 27]);
  });

  test("a unit that never comes is lost", () => {
    expect(counts(range(17, 40).reverse())[0]).toBe(7);
  });

  test("a restart does not pass, though the new numbers cover those that it lost", () => {
    const before = range(0, 10).map((seq) => unit(seq, seq + 0.5));
    // It starts again at 15 s, and the five units from the outage are gone.
    const after = range(0, 45).map((seq) => unit(seq, Math.max(seq + 15.5, 40.4 - seq / 100)));
    const got = measure(outage, 60, [attenuate(10, 90), attenuate(40, 0), ...before, ...after]);
    expect(got("suit.lost").doubt).toContain("restarted");
    expect(run(range(10, 40).reverse())("suit.lost").doubt).toBeUndefined();
  });

  test("a backlog that USB held up did not overtake the unit that was made meanwhile", () => {
    const old = (heardS: (place: number) => number, nextS: number): Estimate =>
      measure(outage, 60, [
        attenuate(10, 90),
        attenuate(40, 0),
        ...[...range(0, 10), ...range(42, 60)].map((seq) => unit(seq, seq + 0.5)),
        ...[25, ...range(10, 40).reverse()].map((seq, place) => unit(seq, heardS(place))),
        unit(40, nextS),
        unit(41, 42.4),
      ])("suit.old_before_new");
    expect(old(() => 41.2, 41.2).interval?.(RULE)).toEqual([0, 27]);
    // These came one by one while unit 40 waited.
    const slow = old((place) => 41.2 + place / 100, 41.8);
    expect([slow.value, slow.interval]).toEqual([27, undefined]);
  });

  test("the bench's shortcomings are not the suit's", () => {
    const open = { value: null, faulty: false };
    expect(run([], 60, range(0, 60))("suit.lost")).toMatchObject({
      ...open,
      note: "the attenuator did not cut the link",
    });
    expect(run(range(20, 40), 41)("suit.lost")).toMatchObject(open);
    expect(run([], 60, range(0, 10))("suit.lost")).toMatchObject({ value: null, faulty: true });
  });
});

describe("the link and the battery", () => {
  test("the paper's 85 units a second, with second copies left out", () => {
    const units = range(0, 1700).map((i) => made((i + 0.5) / 170, "suit_unit", { unit_seq: i >> 1, time: 0 }));
    expect(measure(traffic, 10, units)("suit.throughput").value).toBe(85);
  });

  test("unit numbers that wrap are no second copies", () => {
    const units = range(0, 850).map((i) => made((i + 0.5) / 85, "suit_unit", { unit_seq: i % 256, time: i / 85 }));
    expect(measure(traffic, 10, units)("suit.throughput").value).toBe(85);
  });

  test("a suit that goes quiet pays for the silence", () => {
    const got = measure(
      traffic,
      10,
      range(0, 4).map((t) => made(t, "suit_unit", { unit_seq: t, time: t })),
    );
    expect([got("suit.throughput").value, got("suit.longest_silence").value]).toEqual([0.4, 7]);
  });

  test("the paper's 40 ms is half a round trip, and a request that is ignored has no upper bound", () => {
    const ask = (t: number, name: string): Entry => ({ t, type: "command", name, args: {}, node });
    const pings = range(0, 8).flatMap((t) => [ask(t, "ping"), made(t + 0.08, "suit_reply", { reply_to: "ping" })]);
    const got = measure(requests, 10, [...pings, ask(4, "detail")]);
    expect(got("suit.latency").value).toBeCloseTo(40, 6);
    expect(got("suit.reply_time").value).toBeNull();
    expect(got("suit.reply_time").interval?.(RULE)).toEqual([5.98, Number.POSITIVE_INFINITY]);
  });

  test("a frame that was damaged after the radio is not held against the suit", () => {
    const entries: Entry[] = [
      set(1, "co2", "3 %"),
      { t: 1, type: "command", name: "detail", args: {}, node },
      { t: 2, corrupt: true },
    ];
    const open = { value: null, faulty: false, note: expect.stringContaining("damaged") };
    expect(measure(requests, 10, entries)("suit.reply_time")).toMatchObject(open);
    expect(measure(alarms, 10, entries)("suit.alert_delay")).toMatchObject(open);
  });

  test("each sensor in an answer is held against the thermometer", () => {
    const entries: Entry[] = [
      { t: 1, type: "command", name: "detail", args: {}, node },
      ...[35.5, 34, 35.6].map((sensor_skin) => made(2, "suit_detail", { sensor_skin })),
    ];
    expect(measure(detail, 5, [...entries, read(1, "thermometer", 35.5)])("suit.detail_error").value).toBe(1.5);
    expect(measure(detail, 5, entries)("suit.detail_error")).toMatchObject({ value: null, faulty: false });
  });

  test("the life with the fans on comes only from readings at which both ran", () => {
    const life = (helmetFromS: number): number | null => {
      const entries = range(0, 20).flatMap((t) => [
        read(t, "jacket_fan", 1),
        read(t, "helmet_fan", Number(t >= helmetFromS)),
        read(t, "current", t < helmetFromS ? 0.25 : 0.5),
        made(t, "heat", { skin: 37 }),
      ]);
      return measure(battery, 20, entries, { capacity: "1000 mAh" })("suit.cooled_battery_life").value;
    };
    expect([life(10), life(99)]).toEqual([2, null]);
  });

  test("the paper's 4 h from 1,000 mAh at 250 mA, but only for a suit that works", () => {
    const readings = range(0, 10).map((t) => read(t, "current", 0.25));
    const samples = range(0, 10).map((t) => made(t, "heat", { skin: 34 }));
    const life = (entries: Entry[]) => measure(battery, 10, entries, { capacity: "1000 mAh" })("suit.battery_life");
    expect(life([...readings, ...samples]).value).toBe(4);
    expect(life(readings)).toBeUndefined();
  });
});
