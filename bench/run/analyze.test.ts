import { describe, expect, it } from "vitest";
import { analyzeRows, find, range } from "../testing/logs.ts";
import { profileOf } from "../wire/testing.ts";

const PER = "link.per: { max: 2.2 % }";

describe("a value that suggests a wrong unit, sign or order", () => {
  const worn = (z) =>
    range(300).map((i) => ({ time: i / 25, z: z * (1 + 0.01 * (i % 3)), class: "standing", label: "standing" }));
  const AGREEMENT = "classifier.agreement: { min: 50 % }";

  it.each([
    [worn(-9.8), AGREEMENT, "m/s^2"],
    [worn(1), AGREEMENT, "opposite sign"],
    [range(60).map((i) => ({ master: i, local: 1e6 * i })), "clock.drift: { within: 50 ppm }", "another unit"],
    [range(300).map((seq) => ({ seq, rssi: 90 })), "link.rssi: { min: -78 dBm }", "lost its sign"],
    [
      range(300)
        .map(String)
        .sort()
        .map((seq) => ({ seq })),
      PER,
      "sorted as text",
    ],
  ])("gets a question, and no verdict: case %#", async (rows, limit, question) => {
    const result = await analyzeRows(rows, limit, { node: "1" });
    expect(result.verdict).toBe("inconclusive");
    expect(find(result, limit.split(":")[0]).note).toContain(question);
  });

  it("leaves alone the verdicts that do not rest on it", async () => {
    expect(
      (
        await analyzeRows(
          range(300).map((seq) => ({ seq, rssi: 90 })),
          PER,
        )
      ).verdict,
    ).toBe("pass");
    expect((await analyzeRows(worn(-9.8), "classifier.accuracy: { min: 50 % }")).verdict).toBe("pass");
  });
});

it.each([
  [2, "pass"],
  [60, "inconclusive"],
])("a stamped line %i s after the last packet: %s", async (afterS, verdict) => {
  const stamp = (s) => `[${s.toFixed(3)}] `;
  const rows = [...range(300).map((seq) => `${stamp(seq / 10)}${seq}`), `${stamp(30 + afterS)}# idle`];
  const per = find(
    await analyzeRows(
      rows.map((row) => ({ "[0.000] seq": row })),
      PER,
      { rateHz: 10 },
    ),
    "link.per",
  );
  expect(per).toMatchObject({ value: 0, verdict });
  if (verdict !== "pass") expect(per.note).toContain("stopped reporting");
});

it.each([
  ["never sends 0", (n) => n % 256 !== 0, 0],
  ["never sends 0, and loses five across a wrap", (n) => n % 256 !== 0 && Math.abs(n - 512) > 2, 4],
  ["loses two of its zeros, and sends the third", (n) => n !== 256 && n !== 512, 2],
])("a counter that %s", async (_, isHeard, lost) => {
  const rows = range(800, 9)
    .filter(isHeard)
    .map((n) => ({ seq: n % 256 }));
  const result = await analyzeRows(rows, "{}", { seqBits: 8 });
  expect(find(result, "link.expected").value).toBe(rows.length + lost);
});

it("a counter that was scaled from a time stamp counts whole packets", async () => {
  const profile = profileOf("framing: csv\nrecords: [{ kind: packet, fields: { seq: { from: 1, scale: 0.1 } } }]");
  const result = await analyzeRows(
    range(200).map((i) => ({ ticks: 15 + 10 * i + (i % 2) })),
    "{}",
    { profile },
  );
  expect([find(result, "link.expected").value, find(result, "link.longest_gap").value]).toEqual([200, 0]);
});

it("a profiler's long log keeps its exact mean and peak", async () => {
  const rows = range(70_001).map((i) => ({ "current [uA]": i === 777 ? 72_001 : 2000 }));
  const result = await analyzeRows(rows);
  expect(find(result, "current.mean").value).toBeCloseTo(2.001, 9);
  expect(find(result, "current.peak").value).toBe(72.001);
});

it.each([
  ["go on", () => true, "pass"],
  ["stop", (s) => s < 40, "inconclusive"],
  ["have a hole", (s) => s < 20 || s > 70, "inconclusive"],
])("samples that %s in a stamped log are timed by its stamps", async (_, isThere, verdict) => {
  const profile = profileOf(
    "framing: lines\nrecords: [{ kind: accel, match: '^Z (?<z>\\S+) (?<class>\\w+) (?<label>\\w+)$', rate: 1 Hz }]",
  );
  const lines = range(100).map((s) => ({
    log: `[${s}.000000] ${isThere(s) ? `Z ${-1 - (s % 7) / 100} up up` : "idle"}`,
  }));
  expect((await analyzeRows(lines, "classifier.accuracy: { min: 80 % }", { profile })).verdict).toBe(verdict);
});
