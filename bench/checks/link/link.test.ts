import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Random } from "../../core/random.ts";
import { analyzeRows, find, range } from "../../testing/logs.ts";

async function counts(seqs, options = {}, timeOf = undefined) {
  const result = await analyzeRows(
    seqs.map((seq, index) => (timeOf ? { seq, time: timeOf(seq, index) } : { seq })),
    "{}",
    options,
  );
  return Object.fromEntries(result.measurements.map(({ name, value }) => [name.replace("link.", ""), value]));
}

describe("a packet counter", () => {
  it("tells loss, a duplicate and a late packet apart", async () => {
    expect(await counts([1, 2, 2, 4, 3, 8, 9, 10])).toMatchObject({
      expected: 10,
      received: 7,
      duplicates: 1,
      late: 1,
      longest_gap: 3,
      per: 30,
    });
  });

  it("counts loss across a wrap, whether or not it is told the width", async () => {
    const seqs = [...range(93, 4000), ...range(100, 2)];
    for (const options of [{ seqBits: 12 }, {}]) {
      expect(await counts(seqs, options)).toMatchObject({ expected: 198, received: 193, restarts: 0, longest_gap: 5 });
    }
  });

  it.each([500, 40_000])("takes a fall from %i to zero as a restart, not as loss or as duplicates", async (top) => {
    const seqs = [...range(400, top - 400), ...range(100)];
    expect(await counts(seqs, { seqBits: 16 })).toMatchObject({
      expected: 500,
      received: 500,
      duplicates: 0,
      restarts: 1,
    });
  });

  it("counts the silence of a restart when the rate is known", async () => {
    const rows = [...range(100, 500), ...range(100)];
    const found = await counts(rows, { rateHz: 50 }, (_, index) => (index < 100 ? index : index + 50) / 50);
    expect(found).toMatchObject({ expected: 250, received: 200, restarts: 1 });
  });

  it("sees an outage that takes a short counter right round", async () => {
    const sent = range(1000).filter((index) => index < 300 || index >= 556);
    const found = await counts(
      sent.map((index) => index % 256),
      { seqBits: 8, rateHz: 50 },
      (_, index) => sent[index] / 50,
    );
    expect(found).toMatchObject({ expected: 1000, longest_gap: 256 });
  });

  it("does not hide a gap of more than half a short counter as a restart", async () => {
    expect(await counts([...range(40, 10), ...range(30, 220)], { seqBits: 8 })).toMatchObject({
      expected: 240,
      received: 70,
    });
  });

  it("takes a buffer that is uploaded late as late packets", async () => {
    const seqs = [...range(100), ...range(300, 200), ...range(100, 100), ...range(50, 500)];
    expect(await counts(seqs)).toMatchObject({ expected: 550, received: 550, late: 100, restarts: 0 });
  });

  it.each([9234, 12])("sets aside a garbled number, %i, instead of inventing a gap", async (garbled) => {
    expect(await counts(range(400, 1000).with(200, garbled))).toMatchObject({
      expected: 400,
      received: 399,
      corrupt: 1,
    });
  });

  it.each([
    ["a clean link", 3, Number.POSITIVE_INFINITY, 2],
    ["a link that loses 2 %", 3, 50, 2],
    ["a link that loses 20 %", 3, 5, 0],
    ["a link that loses 20 %, over many wraps", 9, 5, 8],
  ])("excuses missing zeros only if chance would not lose them: %s", async (_, laps, lostEvery, excused) => {
    const sent = range(256 * laps - 1, 1);
    const heard = sent.map((number) => number % 256).filter((seq) => seq !== 0 && (seq + 3) % lostEvery !== 0);
    expect(await counts(heard, { seqBits: 8 })).toMatchObject({
      expected: sent.length - excused,
      received: heard.length,
    });
  });

  it("gives the injected counts under any mix of loss, duplicates and swaps", async () => {
    const property = fc.asyncProperty(fc.nat(), fc.constantFrom(8, 12, 16), async (seed, seqBits) => {
      const random = new Random(seed);
      const first = random.below(2 ** seqBits);
      const heard = range(600, first).filter(
        (number) => number === first || number === first + 599 || !random.chance(0.2),
      );
      const arrivals = heard.flatMap((number) => (random.chance(0.1) ? [number, number] : [number]));
      const shuffled = arrivals.map((number) => [number + random.between(0, 4), number]).sort(([a], [b]) => a - b);
      const found = await counts(
        shuffled.map(([, number]) => number % 2 ** seqBits),
        { seqBits },
      );
      expect(found).toMatchObject({
        expected: 600,
        received: heard.length,
        duplicates: arrivals.length - heard.length,
      });
    });
    // The example happens to lose the number 0 at both of its wraps.
    await fc.assert(property, { seed: 1, numRuns: 30, examples: [[5255297, 8]] });
  });
});

describe("a log's times", () => {
  const LIMIT = "link.per: { max: 2.2 % }";
  const packets = (node, count, originS = 0, first = 0) =>
    range(count).map((index) => ({ node, seq: first + index, time: originS + index / 50 }));
  const mixed = (...nodes) => nodes.flat().sort((a, b) => a.seq - b.seq);
  const byTime = (a, b) => a.time - b.time;
  const dying = mixed(packets(1, 1000), packets(2, 500));

  it.each([
    ["nodes with clocks of their own", "pass", mixed(packets(1, 1000), packets(2, 1000, 500))],
    ["such a node that dies", "fail", mixed(packets(1, 1000), packets(2, 500, 500))],
    ["a file grouped by node, of which one dies", "fail", [...packets(1, 1000), ...packets(2, 500)]],
    ["one node after the other", "inconclusive", [...packets(1, 1000), ...packets(2, 1000, 30)]],
    [
      "a clock that restarts with its counter",
      "inconclusive",
      [...packets(1, 1000, 100, 5000), ...packets(1, 500, 0.3)],
    ],
    [
      "a node whose counter starts late, from 0",
      "inconclusive",
      [...packets(1, 5000), ...packets(2, 4000, 20)].sort(byTime),
    ],
    [
      "a node that is first heard late, in mid-count",
      "fail",
      [...packets(1, 5000), ...packets(2, 4000, 20, 1000)].sort(byTime),
    ],
    ["a death with the last time left empty", "fail", dying.with(-1, { ...dying.at(-1), time: undefined })],
    [
      "a log that is newest first",
      "inconclusive",
      packets(1, 1000)
        .filter(({ seq }) => seq % 10)
        .reverse(),
    ],
  ])("judge %s: %s", async (_, verdict, rows) => {
    expect((await analyzeRows(rows, LIMIT, { rateHz: 50 })).verdict).toBe(verdict);
  });

  it.each([
    [30_000, "pass"],
    [29_980, "inconclusive"],
  ])(
    "may differ a little between nodes over hours: a slow node with %i rows of 30,000 is %s",
    async (count, verdict) => {
      const rowsOf = (node, length, periodS) => range(length).map((seq) => ({ node, seq, time: seq * periodS }));
      const rows = mixed(rowsOf(1, 30_000, 1), rowsOf(2, count, 0.9996));
      expect((await analyzeRows(rows, LIMIT, { rateHz: 1 })).boards[1].verdict).toBe(verdict);
    },
  );

  it("show a restart when the clock goes back with the counter", async () => {
    const result = await analyzeRows([...packets(1, 900, 70, 3000), ...packets(1, 400, 0.2)], LIMIT, { rateHz: 50 });
    expect([find(result, "link.restarts").value, find(result, "link.received").value]).toEqual([1, 1300]);
  });

  it("do not pass what cannot be counted without a rate", async () => {
    expect((await analyzeRows(dying, LIMIT)).boards.map(({ verdict }) => verdict)).toEqual(["pass", "inconclusive"]);
    const untimed = dying.map(({ node, seq }) => ({ node, seq }));
    expect((await analyzeRows(untimed, LIMIT)).boards.map(({ verdict }) => verdict)).toEqual(["pass", "inconclusive"]);
    const lapped = packets(1, 3000)
      .filter(({ seq }) => seq < 1000 || seq >= 1256)
      .map((row) => ({ ...row, seq: row.seq % 256 }));
    expect((await analyzeRows(lapped, LIMIT, { seqBits: 8 })).verdict).toBe("inconclusive");
    const outage = range(3000)
      .filter((index) => index < 1100 || index >= 1290)
      .map((index) => ({ seq: index % 256 }));
    expect((await analyzeRows(outage, LIMIT, { seqBits: 8 })).verdict).toBe("inconclusive");
  });
});

describe("packet error rate", () => {
  it("counts the silence after a board dies, which no gap shows", async () => {
    const rows = range(1000).flatMap((seq) =>
      (seq < 900 ? [1, 2] : [1]).map((node) => ({ node, seq, time: seq / 50 })),
    );
    const result = await analyzeRows(rows, "link.per: { max: 2.2 % }", { rateHz: 50 });
    expect(find(result, "link.per", "1")).toMatchObject({ value: 0, verdict: "pass" });
    expect(find(result, "link.per", "2")).toMatchObject({ value: 10, verdict: "fail" });
  });

  it("leaves 62 of 1,378 open against 5 %, and says what would settle it", async () => {
    const rows = range(1378)
      .filter((seq) => seq % 22 !== 15 || seq > 1364)
      .map((seq) => ({ seq }));
    const per = find(await analyzeRows(rows, "link.per: { max: 5 % }"), "link.per");
    expect(per).toMatchObject({ verdict: "inconclusive", n: 1378 });
    expect(per.value).toBeCloseTo(4.4993, 4);
    expect(per.n_needed).toBeGreaterThan(4000);
  });

  it("has a wider interval when the same losses come in bursts", async () => {
    const width = async (isLost) => {
      const [low, high] = find(
        await analyzeRows(
          range(3000)
            .filter((seq) => !isLost(seq))
            .map((seq) => ({ seq })),
        ),
        "link.per",
      ).interval;
      return high - low;
    };
    expect(await width((seq) => seq % 300 >= 100 && seq % 300 < 106)).toBeGreaterThan(
      2 * (await width((seq) => seq % 50 === 20)),
    );
  });

  it("does not fail a board for rows that could not be read", async () => {
    const rows = range(1000).map((seq) => ({ node: 1, seq: seq % 10 === 5 ? "x" : seq }));
    const result = await analyzeRows(rows, "link.per: { max: 2.2 % }");
    expect(find(result, "link.corrupt").value).toBe(100);
    expect(result.verdict).toBe("inconclusive");
  });

  it("does not fail a board whose hexadecimal counter is read as decimal", async () => {
    const rows = range(1024, 0x1800).map((seq) => ({ node: 1, seq: seq.toString(16) }));
    expect((await analyzeRows(rows, "link.per: { max: 5 % }")).verdict).toBe("inconclusive");
  });

  it("takes RSSI from first copies, and shows the loss beside it", async () => {
    const rows = [
      [1, -90],
      [1, -20],
      [1, -20],
      [2, -80],
      [4, -70],
    ].map(([seq, rssi]) => ({ seq, rssi }));
    expect(find(await analyzeRows(rows), "link.rssi")).toMatchObject({
      value: -80,
      note: expect.stringContaining("PER 25.0 %"),
    });
  });

  it("stops reading once a clean link is proven", async () => {
    const result = await analyzeRows(
      range(5000).map((seq) => ({ seq })),
      "link.per: { max: 2.2 % }",
      { untilDecided: true },
    );
    const { n, verdict } = find(result, "link.per");
    expect(verdict).toBe("pass");
    expect(n).toBeGreaterThan(135);
    expect(n).toBeLessThan(300);
  });
});
