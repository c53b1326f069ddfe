import { describe, expect, it } from "vitest";
import { allanDeviation } from "../../../stats/allan.ts";
import { Feed } from "../../../testing/feed.ts";
import { analyzeRows, find, range } from "../../../testing/logs.ts";
import { beacon } from "./beacon.ts";
import { tdma } from "./tdma.ts";
import { wrap } from "./wrap.ts";

/** The generator of the 1000-point set of NIST SP 1065, summed to phase. */
function nistPhase() {
  const phase = [0];
  for (let [i, n] = [0, 1234567890]; i < 1000; i++, n = (16807 * n) % 2147483647) phase.push(phase[i] + n / 2147483647);
  return phase;
}

describe("stability", () => {
  it.each([
    ["tau 1 s", 2.922319e-1, 2.922319e-1],
    ["tau 10 s", 9.965736e-2, 9.159953e-2],
    ["tau 100 s", 3.897804e-2, 3.241343e-2],
  ])("gives NIST's deviations at %s, unasked, from a table", async (part, adev, oadev) => {
    const { measurements } = await analyzeRows(nistPhase().map((x, master) => ({ master, local: master + x })));
    const at = (name) => measurements.find((one) => one.name === name && one.part === part).value;
    expect(at("clock.adev") / adev).toBeCloseTo(1, 6);
    expect(at("clock.oadev") / oadev).toBeCloseTo(1, 6);
  });

  it("leaves out the terms that touch a gap", () => {
    expect(allanDeviation([0, 1, 0, Number.NaN, 0, 1, 0], 1, 1, "overlapping")).toEqual({
      value: Math.SQRT2,
      terms: 2,
    });
  });

  it("recovers a parabola, whose Allan deviation is √2 p2 tau, though stamps are lost", async () => {
    const [p1, p2] = [18.63e-6, 18.63e-6 * 2.907e-6];
    const kept = range(3600).filter((t) => t % 37 !== 5);
    const result = await analyzeRows(kept.map((t) => ({ master: 500 + t, local: 3 + t + p1 * t + p2 * t * t })));
    expect(find(result, "clock.p1").value).toBeCloseTo(18.63, 5);
    expect(find(result, "clock.linearity").value / 2.907e-6).toBeCloseTo(1, 5);
    const slow = result.measurements.find(({ name, part }) => name === "clock.oadev" && part === "tau 100 s");
    expect(slow.value / (Math.SQRT2 * p2 * 100)).toBeCloseTo(1, 4);
  });
});

describe("beacons", () => {
  const layout = { wrap: { beacons_sent: 65_536, beacons_heard: 65_536 } };

  it("counts every second one missed, through a wrap and lost reports", () => {
    const feed = new Feed(beacon);
    feed.start();
    for (const second of range(101).filter((at) => at % 10 !== 3)) {
      feed
        .at(1.02 * second)
        .record("beacon_count", { beacons_sent: (65_500 + second) % 65_536, beacons_heard: second >> 1 }, layout);
    }
    expect(feed.get("beacon.missed")).toMatchObject({ value: 50, n: 100 });
    expect(feed.get("beacon.period").value).toBeCloseTo(1.02, 9);
  });

  it("takes holdover only from stamps in a gap, and has none without one", () => {
    const feed = new Feed(beacon);
    const report = (heard, errorS) => {
      feed.record("beacon_count", { beacons_sent: heard, beacons_heard: heard }, layout);
      feed.record("sync", { master: 10, local: 0, adjusted: 10 + errorS });
    };
    report(1, 0.5);
    report(2, 0.5);
    expect(feed.get("beacon.holdover").value).toBeNull();
    report(2, -0.25);
    expect(feed.get("beacon.holdover").value).toBe(0.25);
  });

  it.each([
    [1, expect.stringContaining("1 of the 4")],
    [4, undefined],
  ])("judges holdover on %d stamps in a gap of four beacons", (stamps, doubt) => {
    const feed = new Feed(beacon);
    feed.event({ type: "command", name: "skip_beacons", args: { count: "4" } });
    for (const heard of [...new Array(1 + stamps).fill(7), 8, 9]) {
      feed.record("beacon_count", { beacons_sent: heard, beacons_heard: heard }, layout);
      feed.record("sync", { master: 10, local: 0, adjusted: 10 });
    }
    expect(feed.get("beacon.holdover").doubt).toEqual(doubt);
  });

  it("doubts the share of a node that was gone for 200 beacons and came back restarted", () => {
    const feed = new Feed(beacon);
    const rows = [...range(50), ...range(50, 249)].map((sent) => ({
      beacons_sent: sent,
      beacons_heard: sent < 50 ? 1000 + sent : sent - 248,
    }));
    feed.recording("beacon_count", rows, { stepS: 1, layout });
    expect(feed.get("beacon.missed")).toMatchObject({ value: 0, doubt: expect.stringContaining("200 beacons") });
  });
});

describe("the wrap of the clock", () => {
  const PERIOD_S = 42_949.67296;
  const through = (fromS, adjust) => {
    const feed = new Feed(wrap);
    const rows = range(10, fromS).map((t) => ({ master: t % PERIOD_S, local: 0, adjusted: adjust(t) }));
    feed.recording("sync", rows, { layout: { wrap: { master: PERIOD_S } } });
    return feed.get("wrap.error").value;
  };

  it("is clean, stuck or not seen", () => {
    expect(through(42_945, (t) => (t - 0.5) % PERIOD_S)).toBeCloseTo(0.5, 6);
    expect(through(42_945, (t) => Math.min(t, PERIOD_S))).toBeCloseTo(42_954 - PERIOD_S, 6);
    expect(through(100, (t) => t)).toBeNull();
  });
});

it("places packets in their slots, in any frame, and counts an edge as inside", () => {
  const feed = new Feed(tdma);
  // Slot 3 runs from 28 ms to 32 ms.
  const starts = [0.028, 0.731, 0.9311, 0.3275];
  feed.recording(
    "slot_use",
    starts.map((since_beacon) => ({ own_slot: 3, since_beacon, airtime: 0.001 })),
  );
  expect(feed.get("tdma.outside").value).toBe(2);
  expect(feed.get("tdma.margin").value).toBe(-0.0005);
});
