import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { analyze } from "../../../run/analyze.ts";
import { analyzeRows, find, range } from "../../../testing/logs.ts";
import { runScripted } from "../../../testing/scripted.ts";
import { scratch } from "../../../testing/virtual.ts";
import { parseProfile } from "../../../wire/profile.ts";
import { link } from "../link.ts";

const PER = "link.per: { max: 2.2 % }";
const tallies = (...pairs) => pairs.map(([sent, received]) => ({ node: 1, sent, received }));
const per = async (rows) => find(await analyzeRows(rows, PER), "link.per");

describe("a table of counts", () => {
  it("gives Clopper-Pearson's interval for each node, over all its rows", async () => {
    const result = await analyzeRows([...tallies([600, 597], [400, 396]), { node: 2, sent: 50, received: 0 }], PER);
    // scipy.stats.beta.ppf(0.05, 7, 994) and beta.ppf(0.95, 8, 993).
    const { value, n, interval } = find(result, "link.per", "1");
    expect([value, n, ...interval]).toEqual([0.7, 1000, expect.closeTo(0.329, 3), expect.closeTo(1.311, 3)]);
    expect(result.boards.map(({ verdict }) => verdict)).toEqual(["pass", "fail"]);
  });

  it.each([
    ["more received than sent", tallies([1000, 1001]), "1001 packets were received, and only 1000 were sent"],
    ["such a row, hidden in a sum", tallies([1000, 900], [900, 1000]), "only 900 were sent"],
    ["a count that is no whole number", tallies([1000, 999.5]), "999.5 cannot be a count"],
    ["nothing sent", tallies([0, 0]), "nothing says how many were sent"],
    ["running totals that fall back", tallies(...[1, 2, 3, 4, 1, 2, 3].map((k) => [200 * k, 200 * k])), "fell back"],
  ])("passes no board with %s", async (_, rows, note) => {
    expect(await per(rows)).toMatchObject({ verdict: "inconclusive", note: expect.stringContaining(note) });
  });

  it("does not count a running total's packets twice", async () => {
    expect(await per(tallies([40, 40], [80, 80], [120, 120]))).toMatchObject({ n: 120, verdict: "inconclusive" });
  });

  it("leaves times named sent and received, beside a counter, alone", async () => {
    const rows = range(200).map((seq) => ({ node: 1, seq, sent: 1000 + seq, received: 1002 + seq }));
    expect(await per(rows)).toMatchObject({ n: 200, verdict: "pass" });
  });
});

describe("a log", () => {
  const RULES = {
    numbered: String.raw`{ kind: packet, match: 'from (?<node>\d+) seq (?<seq>\d+)', rate: 10 Hz }`,
    bare: "{ kind: packet, match: got one }",
    sent: String.raw`{ kind: tally, match: 'sent (?<sent>\d+)' }`,
    count: String.raw`{ kind: tally, match: 'count (?<received>\d+)' }`,
  };
  async function judged(rules, lines, sent = undefined) {
    const profile = parseProfile({ path: "p", text: `framing: lines\nrecords: [${rules.map((name) => RULES[name])}]` });
    const path = join(scratch({ log: `${lines.join("\n")}\n` }), "log");
    const limits = { "link.per": { max: 2.2, confidence: 0.95 } };
    const { result } = await analyze(path, { profile, limits, measuring: [{ family: link, settings: { sent } }] });
    return result.measurements
      .filter(({ name }) => name === "link.per")
      .map(({ board, value, verdict }) => [board, value, verdict]);
  }
  const bare = (count) => range(count).map(() => "got one");
  const numbered = (count, node = 7) => range(count).map((seq) => `from ${node} seq ${seq}`);
  const ping = (sent, received) => `${sent} packets transmitted, ${received} received, some loss`;

  it.each([
    ["lines with no counter and no total", ["bare"], bare(300), undefined, [["0", null, "inconclusive"]]],
    ["the same with a total", ["bare"], bare(300), 400, [["0", 25, "fail"]]],
    [
      "copies, which are not more packets",
      ["numbered"],
      numbered(200).flatMap((line) => [line, line]),
      400,
      [["7", 50, "fail"]],
    ],
    [
      "numbers beyond the total",
      ["numbered"],
      numbered(400).filter((_, at) => at % 4),
      300,
      [["7", null, "inconclusive"]],
    ],
    [
      "a board's own count over its lines",
      ["bare", "count"],
      [...bare(9), "count 300", "count 300"],
      300,
      [["0", 0, "pass"]],
    ],
    ["lines after a count of zero", ["bare", "count"], ["count 0", ...bare(300)], 300, [["0", 0, "pass"]]],
    [
      "two bursts of one size",
      ["numbered", "sent"],
      [...numbered(200), "sent 200", ...numbered(100), "sent 200"],
      undefined,
      [["7", 25, "fail"]],
    ],
    [
      "a second burst that may be all lost",
      ["bare", "sent"],
      [...bare(200), "sent 200", "sent 200"],
      undefined,
      [["0", 0, "inconclusive"]],
    ],
    [
      "a total that the log contradicts",
      ["bare", "sent"],
      [...bare(300), "sent 300"],
      400,
      [["0", 25, "inconclusive"]],
    ],
    [
      "two good pings",
      ["numbered"],
      [...numbered(90), ping(90, 90), ...numbered(90), ping(90, 90)],
      undefined,
      [["7", 0, "pass"]],
    ],
    [
      "a ping whose target dies",
      ["numbered"],
      [...numbered(300), ping(300, 300), ...numbered(300, 8), ping(400, 300)],
      undefined,
      [
        ["7", 0, "pass"],
        ["8", 25, "fail"],
      ],
    ],
    [
      "packets after the last summary",
      ["numbered"],
      [...numbered(300), ping(300, 300), ...numbered(9)],
      undefined,
      [["7", 0, "inconclusive"]],
    ],
  ])("with %s", async (_, rules, lines, sent, expected) => {
    expect(await judged(rules, lines, sent)).toEqual(expected);
  });
});

describe("in a run", () => {
  const TALLY = String.raw`  - { kind: tally, match: '^T (?<node>\d+) (?<sent>\d+)(?: (?<received>\d+))?$' }`;
  const run = async (steps, print, more = "") => {
    const suite = `tests: [{ name: Burst, steps: ${steps}, expect: { ${PER} }${more} }]`;
    return find(await runScripted({ suite, print, records: TALLY }), "link.per");
  };
  const burst = (heard, last) => (tick) => (tick <= heard ? `P 1 ${tick - 1}\n` : tick === 201 ? last : undefined);

  it.each([
    ["[wait_for: tally]", 200, "pass", 0],
    ["[wait: 2 s, wait_for: { text: T }, record: 30 s]", 200, "pass", 0],
    ["[record: 30 s]", 150, "fail", 25],
  ])("%s judges a burst of 200, of which %i came, on that number", async (steps, heard, verdict, value) => {
    expect(await run(steps, burst(heard, "T 1 200\n"))).toMatchObject({ verdict, value, n: 200 });
  });

  it("does not stop early on the packets that have yet to come", async () => {
    const steps = "[record: { for: 9 s, until: decided }]";
    expect(
      await run(steps, (tick) => (tick <= 250 ? `P 1 ${tick - 1}\n` : undefined), ", with: { link: { sent: 250 } }"),
    ).toMatchObject({ value: 0, n: 250 });
  });

  it.each([
    [30, "pass"],
    [12, "inconclusive"],
  ])("running totals that last for %i s of 30 s are %s", async (untilS, verdict) => {
    const print = (tick) => (tick % 50 === 0 && tick <= 50 * untilS ? `T 1 ${tick} ${tick}\n` : undefined);
    expect((await run("[record: 30 s]", print)).verdict).toBe(verdict);
  });

  it("passes no board that dies before its tally", async () => {
    expect((await run("[send: { command: go, speed: 1 }, record: 30 s]", burst(200))).verdict).not.toBe("pass");
  });
});
