import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { builtIn } from "../app/built-in.ts";
import { prepareJob } from "../app/job.ts";
import { Random } from "../core/random.ts";
import { junitXml } from "../reports/junit.ts";
import { range } from "../testing/logs.ts";
import { runScripted } from "../testing/scripted.ts";
import { asFile, named, runVirtual, scratch } from "../testing/virtual.ts";
import { openJournal } from "./journal/reader.ts";
import { replay, storedSuite } from "./replay.ts";
import { runPlan } from "./run.ts";

const tray = (channels = [1, 2, 3]) => `
instruments: { relays: { driver: lcus } }
receivers: { base: { profile: console } }
boards:
${channels.map((channel, at) => `  ${"abc"[at]}: { id: ${at + 1}, power: { instrument: relays, channel: ${channel} } }`).join("\n")}
virtual: { network: console }
`;
const SUITE = `parameters: { within: 1 s }
tests:
  - { name: Join, critical: true, steps: [power: on, record: 3 s], expect: { enumeration.time: { max: $within } } }
  - { name: Link, steps: [power: off, wait: 0.5 s, power: on, wait: 1 s, record: 2 s], expect: { link.per: { max: 10 % } } }
`;
const verdicts = ({ boards }) => boards.map(({ verdict }) => verdict);
const SLOW = { suite: SUITE, rig: tray(), faults: ["b=slow-join"] };

describe("a board that fails a critical test", () => {
  it("is switched off at once, stays off, and is reported as not run", async () => {
    const folder = scratch();
    const { result } = await runVirtual(SLOW, folder);
    expect(result).toMatchObject({ verdict: "fail", reason: undefined });
    expect(verdicts(result)).toEqual(["pass", "fail", "pass"]);
    expect(result.tests[1]).toMatchObject({ verdict: "pass", boards: ["a", "c"], powered: ["a", "c"], not_run: ["b"] });
    const entries = [...openJournal(folder).entries()];
    expect(entries[entries.findIndex(({ type }) => type === "test-end") + 1].type).not.toBe("test");
    expect(junitXml(result)).toMatch(/classname="b.Link" name="Link">\s*<skipped/);
    expect(replay(openJournal(folder), builtIn).result).toEqual(result);
  });

  it("does not pass when it is replayed with a looser limit", async () => {
    const folder = scratch();
    await runVirtual(SLOW, folder);
    const journal = openJournal(folder);
    const { result } = replay(journal, builtIn, storedSuite(journal, builtIn, { within: "3 s" }));
    expect(verdicts(result)).toEqual(["pass", "inconclusive", "pass"]);
    expect(result.reason).toBe('the test "Link" was not run for b');
  });

  it("is left on, and still left out, if it shares its supply with a good board", async () => {
    const { result } = await runVirtual({ ...SLOW, rig: tray([1, 1, 2]) });
    expect(verdicts(result)).toEqual(["pass", "fail", "pass"]);
    expect(result.tests[1]).toMatchObject({ powered: ["a", "b", "c"], not_run: ["b"] });
  });

  it("ends the run if it was the only one", async () => {
    const { result } = await runVirtual({ suite: SUITE, rig: tray([1]), faults: ["a=slow-join"] });
    expect(result).toMatchObject({
      verdict: "fail",
      reason: undefined,
      tests: [{}, { verdict: "not run", duration_s: 0 }],
    });
    expect(junitXml(result)).not.toContain("<error");
  });

  it.each([
    ["", "inconclusive", "not run"],
    ["optional: true,", "pass", "skipped"],
  ])("may leave too few for a later test, which fails nobody: %s", async (optional, others, later) => {
    const suite = SUITE.replace("name: Link,", `name: Link, ${optional} needs: { boards: 3 },`);
    const { result } = await runVirtual({ ...SLOW, suite });
    expect([...verdicts(result), result.tests[1].verdict]).toEqual([others, "fail", others, later]);
  });

  it("stays in when the test is not critical", async () => {
    const { result } = await runVirtual({ ...SLOW, suite: SUITE.replace("critical: true,", "") });
    expect(result.tests[1]).toMatchObject({ boards: ["a", "b", "c"] });
    expect(result.tests[1].not_run).toBeUndefined();
  });

  it.each([
    ["wrist, chest, insole", "stays in until the culprit among several is named"],
    ["chest", "gets the tests that it missed, once a neighbour is found to be the cause"],
  ])("and is one of %s, %s", async (boards) => {
    const suite = `startup: 3 s
tests:
  - { name: Link, critical: true, boards: [${boards}], steps: [power: { state: on, boards: all }, wait: 3 s, record: 60 s], expect: { link.per: { max: 2 % } } }
  - { name: Clock, steps: [record: 12 s], expect: { clock.drift: { within: 1 ms/s } } }
`;
    const { result } = await runVirtual({ suite, rig: "virtual/ipanema", faults: ["wrist=oscillator"], seed: 2 });
    expect(result.superseded.some(({ verdict }) => verdict === "fail")).toBe(true);
    expect(verdicts(result)).toEqual(["fail", "pass", "pass", "pass"]);
  });

  it("is dropped again when its run is resumed from any point", async () => {
    const request = { ...SLOW, suite: asFile(SUITE, "s.yaml"), rig: asFile(tray(), "r.yaml") };
    const first = scratch();
    await runVirtual(request, first);
    const lines = readFileSync(join(first, "journal.jsonl"), "utf8").split("\n");
    for (const [at, line] of lines.entries()) {
      if (!/"type":"(test|test-end|point-end)"/.test(line)) continue;
      const folder = scratch({ "journal.jsonl": `${lines.slice(0, at + 1).join("\n")}\n` });
      const job = await prepareJob(request);
      const { result } = await runPlan(job.plan, { ...job, folder, resume: openJournal(folder) });
      expect([verdicts(result), result.tests[1].powered]).toEqual([
        ["pass", "fail", "pass"],
        ["a", "c"],
      ]);
    }
  });
});

describe("a test with retries", () => {
  const suite = (more = "") => `tests:
  - { name: Link, retries: 2, ${more} steps: [record: 4 s], expect: { link.per: { max: 5 % } } }
  - { name: Next, steps: [record: 1 s], expect: { link.received: { min: 1 } } }
`;
  /** Board 1 is good. Board 2 loses one packet in `every` while `isBad`. */
  const run = (isBad, more, every = 9) =>
    runScripted({
      suite: suite(more),
      boards: "{ a: { id: 1 }, b: { id: 2 } }",
      print: (tick) => `P 1 ${tick % 256}\n${isBad(tick / 50) && tick % every === 0 ? "" : `P 2 ${tick % 256}\n`}`,
    });

  it("passes a board on a later attempt as marginal, and keeps the earlier ones", async () => {
    const result = await run((s) => s < 8, "critical: true,");
    expect(result.boards).toMatchObject([
      { verdict: "pass", marginal: undefined },
      { verdict: "pass", marginal: true },
    ]);
    const losses = (list) =>
      list.filter(({ name }) => name === "link.per").map((one) => [one.board, one.verdict, one.attempt]);
    expect(losses(result.superseded)).toEqual([
      ["b", "fail", undefined],
      ["b", "fail", 2],
    ]);
    expect(losses(result.measurements.filter(({ test }) => test === "Link"))).toEqual([
      ["a", "pass", undefined],
      ["b", "pass", 3],
    ]);
    expect(result.tests[0].notes).toEqual(["b tried again, as attempt 2 of 3", "b tried again, as attempt 3 of 3"]);
    expect(result.tests[1].boards).toEqual(["a", "b"]);
  });

  it("stops at the last attempt, and only then drops the board", async () => {
    const result = await run(() => true, "critical: true,");
    expect(named(result, "fail")).toEqual(["b link.per"]);
    expect(result.tests).toMatchObject([{ duration_s: expect.closeTo(12, 0) }, { not_run: ["b"] }]);
  });

  it("gives no second chance to a board whose loss is beyond any bad luck", async () => {
    const result = await run((s) => s < 4, "", 3);
    expect([named(result, "fail"), result.superseded]).toEqual([["b link.per"], undefined]);
  });

  it("gives no second chance to a board that hung", async () => {
    const print = (tick) => (tick < 50 ? `P 1 ${tick}\n` : tick > 150 ? `P 1 ${(tick - 101) % 256}\n` : undefined);
    const result = await runScripted({ suite: suite(), print });
    expect(result).toMatchObject({ verdict: "inconclusive", superseded: undefined });
  });

  it("finds its boards switched off again, if it is the one to switch them on", async () => {
    const joining = `tests:
  - name: Join
    retries: 1
    steps: [power: on, record: 1 s]
    expect: { enumeration.time: { max: 0.9 s }, link.per: { max: 0.1 % } }
`;
    const { result } = await runVirtual({ suite: joining, rig: tray([1]) });
    expect([named(result, "pass"), result.tests[0].notes.length]).toEqual([["a enumeration.time"], 1]);
  });

  it("passes a board on the limit no more often than one attempt would", async () => {
    const passes = async (seed) => {
      const random = new Random(seed);
      const result = await runScripted({
        suite:
          "tests:\n  - { name: L, retries: 4, steps: [record: 1 s], expect: { link.per: { max: 20 %, confidence: 80 % } } }\n",
        print: (tick) => (random.chance(0.2) ? undefined : `P 1 ${tick % 256}\n`),
      });
      return result.verdict === "pass";
    };
    let passed = 0;
    for (const seed of range(40)) passed += Number(await passes(seed));
    expect(passed).toBeLessThanOrEqual(0.2 * 40);
  });
});

it("says how long good boards will take, beside the most that the run can", async () => {
  const request = { suite: "ipanema/inspection", rig: "virtual/ipanema" };
  const [{ plan }, { result }] = [await prepareJob(request), await runVirtual({ ...request, seed: 3 })];
  expect(plan.usualS / result.run.duration_s).toBeCloseTo(1, 0.4);
  expect(plan.seconds).toBeGreaterThan(3 * plan.usualS);
  const given = "tests:\n  - { name: T, retries: 1, steps: [record: { for: 1 min, until: decided, usually: 9 s }] }\n";
  const job = await prepareJob({ suite: asFile(given, "s.yaml"), rig: "virtual/console" });
  expect(job.plan).toMatchObject({ usualS: 9, seconds: 120 });
});
