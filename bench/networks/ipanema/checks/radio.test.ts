import { describe, expect, it } from "vitest";
import { Feed } from "../../../testing/feed.ts";
import { range } from "../../../testing/logs.ts";
import { card, cardSamples } from "./card.ts";
import { pattern } from "./pattern.ts";
import { quiet } from "./quiet.ts";
import { reconnect } from "./reconnect.ts";
import { tracking } from "./tracking.ts";
import { transmit } from "./transmit.ts";
import { worn } from "./worn.ts";

const RULE = { confidence: 0.95 };
const packets = (count, rssi = -50) => range(count).map((seq) => ({ seq, rssi, time: seq }));

it("gives the correlations of the paper's Table 3, from a trace built to its averages", () => {
  const table = {
    wrist: { all: [-62.8, 5.42], gait: [-65.07, 9.34] },
    thigh: { all: [-63.41, 6.36], gait: [-60.11, 4.76] },
    chest: { all: [-56.95, 1.16], gait: [-57.1, 3.75] },
    ankle: { all: [-68.32, 8.87], gait: [-67.32, 11.68] },
  };
  // 10,000 packets in 100 s of gait, and then 30,000 in 300 s of rest, which bring the whole to the "all" row.
  const feed = new Feed(worn);
  feed.start();
  for (const sample of range(4000)) {
    feed.at(sample / 10).record("accel", { node: "thigh", z: sample < 1000 && sample % 2 ? -1.5 : -1 });
  }
  for (const [node, { all, gait }] of Object.entries(table)) {
    const [lostAll, lostGait] = [Math.round(400 * all[1]), Math.round(100 * gait[1])];
    const restDbm = (all[0] * (40_000 - lostAll) - gait[0] * (10_000 - lostGait)) / (30_000 - lostAll + lostGait);
    for (const seq of range(40_000)) {
      const [into, lost, rssi] = seq < 10_000 ? [seq, lostGait, gait[0]] : [seq - 10_000, lostAll - lostGait, restDbm];
      feed.at(seq / 100);
      if (into % 2 === 0 || into > 2 * lost) feed.record("packet", { node, seq, rssi });
    }
  }
  const at = (name, part) => feed.get(`worn.${name}`, part, "wrist").value;
  expect(at("correlation", "all")).toBeCloseTo(0.993, 3);
  expect(at("correlation", "gait")).toBeCloseTo(0.986, 3);
  expect(at("mean_per", "all")).toBeCloseTo(5.45, 2);
  expect(at("mean_per", "gait")).toBeCloseTo(7.38, 2);
  expect(at("rssi", "gait")).toBeCloseTo(-65.07, 6);
  // The ankle is the worst node, so it answers for the whole mean.
  expect(feed.get("worn.capped_mean_per", "gait", "ankle").value).toBeCloseTo(7.38, 2);
});

it("does not charge a node with the losses of a worse one", () => {
  const feed = new Feed(worn).start();
  for (const [node, every] of Object.entries({ wrist: 2, chest: 100, ankle: 10 })) {
    for (const seq of range(1001)) if (seq % every !== 1) feed.record("packet", { node, seq, rssi: -60 });
  }
  const capped = (node) => feed.get("worn.capped_mean_per", "all", node).value;
  expect(capped("wrist")).toBeCloseTo((50 + 1 + 10) / 3, 1);
  expect(capped("ankle")).toBeCloseTo((10 + 1 + 10) / 3, 1);
});

describe("the transmit level", () => {
  const shortfall = (levels, reference = undefined) => {
    const boards = levels.map((_, index) => ({
      name: `b${index}`,
      node: `${index + 1}`,
      reference: index === reference,
    }));
    const feed = new Feed(transmit, { boards }).attenuate(10).stimulate("distance", "10 m").start();
    // Only the first board is behind the 10 dB, and 10 m away.
    for (const [index, dbm] of levels.entries())
      for (const seq of range(10)) feed.record("packet", { node: index + 1, seq, rssi: index === 0 ? dbm - 30 : dbm });
    return feed.get("transmit.shortfall").interval(RULE);
  };

  it("is held against the paper's level at 1 m, or against a known-good board", () => {
    expect(shortfall([-59])).toEqual([8, 8]);
    expect(shortfall([-59, -50])).toEqual([8, 8]);
    expect(shortfall([-70, -68, -50], 1)).toEqual([2, 2]);
  });

  it("is left open when every board is as weak, as behind a bad cable", () => {
    expect(shortfall([-65, -64, -65])).toEqual([1, 14]);
  });
});

describe("the antenna pattern", () => {
  const sweep = (stepDeg, levelAt) => {
    const feed = new Feed(pattern);
    for (const angle of range(360 / stepDeg).map((index) => index * stepDeg)) {
      feed.event({ type: "position", from: 0, angle, tilt: 0 });
      feed.recording("packet", levelAt(angle) ? packets(20, levelAt(angle)) : []);
    }
    return feed;
  };

  it("finds the null and the lobe of a cardioid", () => {
    const feed = sweep(30, (angle) => -60 + 10 * Math.cos(((angle - 60) * Math.PI) / 180));
    expect(Object.fromEntries(feed.check.measure("1").map(({ name, value }) => [name, value]))).toEqual({
      "pattern.lowest": -70,
      "pattern.highest": -50,
      "pattern.null_depth": 20,
      "pattern.null_angle": 240,
      "pattern.best_angle": 60,
    });
    expect(feed.get("pattern.lowest").doubt).toBeUndefined();
    expect(feed.check.plots("1")).toMatchObject([{ type: "polar", points: { length: 12 } }]);
  });

  it("keeps two distances apart, on an arm that turns both ways", () => {
    const feed = new Feed(pattern);
    for (const [distance, dbm] of Object.entries({ "42 cm": -46, "168 cm": -58 })) {
      feed.stimulate("distance", distance);
      for (const angle of range(12).map((index) => 30 * index - 180)) {
        feed.event({ type: "position", from: 0, angle, tilt: 0 });
        feed.recording("packet", packets(20, angle === -90 && dbm === -58 ? dbm - 16 : dbm));
      }
    }
    expect(feed.all("pattern.null_depth").map(({ part, value }) => [part, value])).toEqual([
      ["42 cm", 0],
      ["168 cm", 16],
    ]);
    expect(feed.get("pattern.null_angle", "168 cm").value).toBe(270);
    expect(feed.check.plots("1")).toMatchObject([{ curves: [{ name: "42 cm" }, { name: "168 cm" }] }]);
  });

  it("fails a null that swallows every packet, and doubts a coarse sweep", () => {
    expect(sweep(30, (angle) => angle !== 90 && -50).get("pattern.lowest")).toMatchObject({
      value: null,
      faulty: true,
    });
    expect(sweep(90, () => -50).get("pattern.lowest").doubt).toContain("90 deg");
  });
});

it("expects RSSI to follow power, attenuation and free space", () => {
  const feed = new Feed(tracking);
  feed.event({ type: "command", name: "tx_power", args: { level: "10 dBm" } });
  feed.stimulate("distance", "42 cm");
  feed.recording("packet", packets(10, -45));
  feed.event({ type: "command", name: "tx_power", args: { level: "4 dBm" } });
  feed.stimulate("distance", "168 cm");
  feed.attenuate(5);
  feed.recording("packet", packets(10, -66));
  expect(feed.get("tracking.error").value).toBeCloseTo(-21 + 6 + 5 + 20 * Math.log10(4), 9);
});

it("counts packets in a quiet recording, and takes no silence on trust", () => {
  const feed = new Feed(quiet);
  feed.recording("packet", [], { label: "quiet" });
  expect(feed.get("quiet.packets").value).toBeNull();
  feed.recording("packet", packets(9));
  expect(feed.get("quiet.packets").value).toBe(0);
  feed.recording("packet", packets(2), { label: "quiet" });
  expect(feed.get("quiet.packets").value).toBe(2);
});

it.each([
  ["one of three", [1, 2], 0],
  ["all three, which points at the interferer", [], null],
])("sees boards stay silent after the quiet: %s", (_, back, value) => {
  const feed = new Feed(quiet);
  const from = (nodes) => nodes.map((node) => ({ node, seq: 0 }));
  feed
    .recording("packet", from([1, 2, 3]))
    .recording("packet", [], { label: "quiet" })
    .recording("packet", from(back));
  expect(feed.get("quiet.packets_after", undefined, "3").value).toBe(value);
});

it.each([
  [12, undefined],
  [0, expect.stringContaining("did not cut")],
])("times a return after %d s of silence", (silentS, doubt) => {
  const feed = new Feed(reconnect);
  feed.attenuate(90);
  feed.record("packet", { seq: 1 });
  feed.at(silentS).attenuate(0);
  feed.wait(1.5).recording("packet", packets(5));
  expect(feed.get("reconnect.time")).toMatchObject({ value: 1.5, doubt });
});

it("times a return from the path that was cut, whatever is set on the other", () => {
  const feed = new Feed(reconnect).attenuate(5, "all").attenuate(80);
  feed.at(10).attenuate(15);
  feed.at(24).attenuate(5, "all");
  feed.at(25).recording("packet", packets(5));
  expect(feed.get("reconnect.time").value).toBe(15);
});

it("doubts a return that ends after one packet", () => {
  const feed = new Feed(reconnect);
  feed.attenuate(90);
  feed.at(12).attenuate(0);
  feed.wait(0.5).recording("packet", packets(1), { stepS: 6, layout: { rateHz: 10 } });
  expect(feed.doubt("reconnect.time")).toContain("the last 6.0 s are empty");
});

it("times a return that comes before the attenuator has read back", () => {
  const feed = new Feed(reconnect);
  feed.attenuate(90);
  feed.at(13.5).record("packet", { seq: 1 });
  feed.at(14);
  feed.event({ type: "attenuation", from: 12, db: 0, lossDb: 0, cuts: "base", nodes: ["1"] });
  feed.recording("packet", packets(5));
  expect(feed.get("reconnect.time")).toMatchObject({ value: 1.5, doubt: undefined });
});

describe("the memory card", () => {
  const compare = (change, waitS = 2) => {
    const feed = new Feed(card);
    feed.recording("packet", packets(10));
    feed.event({ type: "command", name: "read_log", args: {} });
    for (const { seq, ...rest } of change(packets(10))) feed.record("card_entry", { card_seq: seq, ...rest });
    feed.wait(waitS);
    return feed.get("card.differences").value;
  };

  it("differs by what it lacks, alters or repeats", () => {
    expect(compare((all) => all)).toBe(0);
    expect(compare((all) => all.slice(0, 7))).toBe(3);
    expect(compare((all) => all.with(4, { ...all[4], rssi: -51 }))).toBe(1);
    expect(compare((all) => [...all, all[0]])).toBe(1);
  });

  it("differs by each reading that it alters, lacks or dates wrongly", () => {
    const wrong = (change) => {
      const rows = range(10).map((time) => ({ time, x: time / 8, z: -1 }));
      const feed = new Feed(cardSamples)
        .recording("accel", rows)
        .event({ type: "command", name: "read_log", args: {} });
      for (const { time, ...rest } of change(rows)) feed.record("card_sample", { card_time: time, ...rest });
      return feed.wait(2).get("card.wrong_readings").value;
    };
    expect(wrong((all) => all)).toBe(0);
    expect(wrong((all) => all.with(4, { ...all[4], x: 0 }))).toBe(1);
    expect(wrong((all) => all.with(4, { ...all[4], time: 4.5 }))).toBe(2);
    expect(wrong((all) => all.slice(3))).toBe(6);
    expect(wrong((all) => all.map(({ time, z }) => ({ time, z })))).toBe(0);
  });

  it("is not judged when it is absent, or half read", () => {
    expect(compare(() => [])).toBeNull();
    expect(compare((all) => all.slice(0, 7), 0.1)).toBeNull();
  });
});
