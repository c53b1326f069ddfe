/** The expected values are those published with the recordings, computed with numpy and scipy. */
import { describe, expect, it } from "vitest";
import { bsnbench } from "../../bench/testing/cli.ts";
import { analyzeRows, find, range } from "../../bench/testing/logs.ts";
import { sharedLines, sharedPath, sharedText } from "../../bench/testing/shared.ts";

const valuesOf = ({ measurements }, board) =>
  Object.fromEntries(measurements.filter((one) => one.board === board).map(({ name, value }) => [name, value]));

describe("activity windows", () => {
  it("are right 8,994 times in 9,000", async () => {
    const labels = {
      a02: "standing",
      a03: "lying",
      a04: "lying",
      a09: "walking",
      a10: "walking",
      a12: "running",
      a01: "sitting",
    };
    const rows = range(5, 1).flatMap((node) =>
      Object.entries(labels).flatMap(([activity, label]) =>
        sharedLines(`activity_dsads/p${node}_${activity}.csv.gz`)
          .slice(1)
          .map((line) => ({ node, "z [m/s^2]": -line.split(",")[0], label })),
      ),
    );
    const scores = (await analyzeRows(rows, "{}", { rateHz: 25 })).measurements.filter(
      ({ name }) => name === "classifier.reference_accuracy",
    );
    expect(scores.map(({ n }) => n)).toEqual([1800, 1800, 1800, 1800, 1800]);
    expect(scores.map(({ value, n }) => Math.round((value * n) / 100))).toEqual([1796, 1799, 1799, 1800, 1800]);
  });
});

describe("real clocks", () => {
  it.each([
    [30_684, -6725.898, 8.73],
    [33_684, -6725.3057, 263.45],
    [54_066, -6728.4368, 15_963.32],
  ])("an Arduino against GPS, up to line %i, drifts by %d ppm and is rejected", async (last, ppm, residualUs) => {
    let behindUs = 0;
    const rows = [0, ...sharedLines("clock_pps_mcu/pps_error_us.txt.gz").slice(30_084, last)].map((error, master) => {
      behindUs += Number(error);
      return { master, "local [us]": master * 1e6 - behindUs };
    });
    const result = await analyzeRows(rows, "clock.drift: { within: 1 ms/s }");
    expect(result.verdict).toBe("fail");
    expect(find(result, "clock.drift").value).toBeCloseTo(ppm, 4);
    expect(find(result, "clock.residual").value * 1e6).toBeCloseTo(residualUs, 2);
  });

  it("two computers are fitted on each side of their reset", async () => {
    const rows = sharedLines("clock_xdf/clock_offsets.csv")
      .slice(1)
      .map((line) => {
        const [node, master, offset] = line.split(",").map(Number);
        return { node, master, local: master + offset };
      });
    const { measurements } = await analyzeRows(rows);
    const column = (wanted, scale, digits) =>
      measurements.filter(({ name }) => name === wanted).map(({ value }) => Number((value * scale).toFixed(digits)));
    expect(column("clock.drift", 1, 4)).toEqual([-1.2769, -4.331, -1.45, -4.3526]);
    expect(column("clock.residual", 1e6, 2)).toEqual([126.98, 49.32, 136.73, 45.94]);
  });
});

describe("real links", () => {
  it.each([12, undefined])("Sigfox loses 16.36 %% across its counter's wraps, with --seq-bits %s", async (seqBits) => {
    const packets = JSON.parse(sharedText("link_sigfox/sfxlib_norep_randfreq_randgain_30att.json.gz"));
    const rows = packets.flatMap(({ rx }) => (rx ? [{ seq: rx.seqNumber, rssi: rx.rssi, time: rx.time }] : []));
    expect(valuesOf(await analyzeRows(rows, "{}", { seqBits }), "0")).toMatchObject({
      "link.per": 16.36,
      "link.expected": 5000,
      "link.received": 4182,
      "link.duplicates": 0,
      "link.longest_gap": 6,
      "link.rssi": -119,
    });
  });

  it("TSCH gives the reference counts, through a profile alone", async () => {
    const { stdout } = await bsnbench([
      "analyze",
      sharedPath("data/link_tsch/tdma_4-1-high_load.log.gz"),
      "--profile",
      "tsch",
      "--json",
    ]);
    const names = ["restarts", "expected", "received", "duplicates", "late", "longest_gap", "rssi"];
    const counts = range(10, 2).map((node) =>
      names.map((name) => valuesOf(JSON.parse(stdout), String(node))[`link.${name}`]),
    );
    expect(counts).toEqual([
      [1, 714, 674, 49, 36, 5, -81],
      [1, 350, 305, 88, 5, 8, -71],
      [3, 140, 115, 14, 15, 9, -83],
      [0, 1187, 918, 114, 14, 9, -82],
      [0, 1182, 820, 131, 23, 56, -65],
      [3, 585, 484, 106, 42, 11, -67],
      [0, 1179, 695, 350, 88, 14, -61],
      [2, 434, 317, 93, 55, 14, -71],
      [0, 1403, 704, 81, 219, 21, -85],
      [2, 503, 360, 63, 107, 18, -74],
    ]);
  });
});
