import { describe, expect, it } from "vitest";
import { Random } from "../core/random.ts";
import { analyzeRows, find, range } from "../testing/logs.ts";

const LIMITS = "{ clock.drift: { within: 1 ms/s, warn: { within: 50 ppm } }, sync.drift: { within: 1 us/s } }";

function stamps({ ppm, adjustedPpm = 0, count = 600 }) {
  const random = new Random(ppm);
  return range(count).map((master) => ({
    master,
    local: 1000 + master * (1 + ppm * 1e-6) + random.normal(1e-4),
    adjusted: master * (1 + adjustedPpm * 1e-6) + random.normal(1e-4),
  }));
}

describe("drift", () => {
  it("rejects a bad oscillator whose adjusted time is good", async () => {
    const result = await analyzeRows(stamps({ ppm: 46_446 }), LIMITS);
    expect(find(result, "sync.drift").verdict).toBe("pass");
    expect(find(result, "clock.drift").verdict).toBe("fail");
    expect(find(result, "clock.drift").value).toBeCloseTo(46_446, 0);
    expect(find(result, "clock.residual").value).toBeCloseTo(1e-4, 4);
  });

  it("judges the time that the board reports, so firmware that never corrects fails", async () => {
    const result = await analyzeRows(stamps({ ppm: -18, adjustedPpm: -18 }), LIMITS);
    expect(find(result, "clock.drift").verdict).toBe("pass");
    expect(find(result, "sync.drift").verdict).toBe("fail");
    expect(find(result, "sync.error").value).toBeCloseTo(600 * 18e-6, 3);
  });

  it("has no sync.drift without an adjusted field, and so cannot pass it", async () => {
    const rows = stamps({ ppm: 5 }).map(({ master, local }) => ({ master, local }));
    expect((await analyzeRows(rows)).measurements.map(({ name }) => name)).not.toContain("sync.drift");
    expect(find(await analyzeRows(rows, LIMITS), "sync.drift")).toMatchObject({ value: null, verdict: "inconclusive" });
  });

  it("does not pass a sync.error that is zero by construction", async () => {
    const rows = stamps({ ppm: 20 }).map((row) => ({ ...row, adjusted: row.master }));
    expect(find(await analyzeRows(rows, "sync.error: { max: 1 ms }"), "sync.error").verdict).toBe("inconclusive");
  });

  it("marks a pass beyond the inner limit as marginal", async () => {
    expect(find(await analyzeRows(stamps({ ppm: 60 }), LIMITS), "clock.drift")).toMatchObject({
      verdict: "pass",
      marginal: true,
    });
    expect(find(await analyzeRows(stamps({ ppm: 40 }), LIMITS), "clock.drift").marginal).toBeUndefined();
  });

  it("does not stop early before it knows whether a pass is marginal", async () => {
    const drift = find(
      await analyzeRows(stamps({ ppm: 56 }), "clock.drift: { within: 1 ms/s, warn: { within: 50 ppm } }", {
        untilDecided: true,
      }),
      "clock.drift",
    );
    expect(drift.marginal).toBe(true);
    expect(drift.interval[0]).toBeGreaterThan(50);
  });

  it("does not stop early on a largest error, which may yet grow", async () => {
    expect(
      (await analyzeRows(stamps({ ppm: 18, adjustedPpm: 18 }), "sync.error: { max: 1 ms }", { untilDecided: true }))
        .verdict,
    ).toBe("fail");
  });

  it("does not pass a board that stopped giving its network time", async () => {
    const rows = stamps({ ppm: 5 }).map((row) => (row.master < 300 ? row : { ...row, adjusted: undefined }));
    expect(find(await analyzeRows(rows, LIMITS), "sync.drift").verdict).toBe("inconclusive");
  });

  it("takes a master that is set forwards as a reset", async () => {
    const rows = stamps({ ppm: 10 }).map(({ master, local }) => ({
      master: master < 300 ? master : master + 1e6,
      local,
    }));
    expect((await analyzeRows(rows, "clock.drift: { within: 11 ppm }")).verdict).toBe("pass");
  });

  it("does not pass a clock that keeps jumping", async () => {
    const rows = stamps({ ppm: 10 }).map(({ master, local }) => ({
      master,
      local: local + 2 * Math.floor(master / 30),
    }));
    expect((await analyzeRows(rows, "clock.drift: { within: 1 ms/s }")).verdict).toBe("inconclusive");
  });

  it("cannot pass on three stamps, however well they line up", async () => {
    expect(
      (
        await analyzeRows(
          range(3).map((master) => ({ master, local: master, adjusted: master })),
          LIMITS,
        )
      ).verdict,
    ).toBe("inconclusive");
  });

  it("fits each side of a reset by itself", async () => {
    const { measurements } = await analyzeRows([...stamps({ ppm: 10 }), ...stamps({ ppm: -30 })]);
    const drifts = measurements.filter(({ name }) => name === "clock.drift");
    expect(drifts.map(({ segment, value }) => [segment, Math.round(value)])).toEqual([
      [1, 10],
      [2, -30],
    ]);
  });
});
