import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { builtIn } from "../app/built-in.ts";
import { prepareJob } from "../app/job.ts";
import { loadSuite } from "../app/load.ts";
import { Random } from "../core/random.ts";
import { find } from "../testing/logs.ts";
import { asFile, named, runVirtual, scratch } from "../testing/virtual.ts";
import { openJournal } from "./journal/reader.ts";
import { replay, storedSuite } from "./replay.ts";
import { runPlan } from "./run.ts";

const INSPECTION = { suite: "console/inspection", rig: "virtual/console" };
const sweep = (axes, extra = "") => `tests:
  - name: Sweep
    sweep: ${axes}
    steps: [record: 2 s]
    expect: { link.rssi: { min: -80 dBm } }
    ${extra}
`;
const pair = (power) => `
instruments: { relays: { driver: lcus } }
receivers: { base: { profile: console } }
boards:
  a: { id: 1, power: { instrument: relays, channel: 1 } }
  b: { id: 2, power: { instrument: relays, channel: ${power} } }
virtual: { network: console }
`;

describe("a run on the virtual rig", () => {
  it("passes a good board, measures the injected drift, and says that it was virtual", async () => {
    const { result } = await runVirtual(INSPECTION);
    expect(result).toMatchObject({ verdict: "pass", virtual: true });
    expect(Math.abs(find(result, "clock.drift").value - 18)).toBeLessThan(1);
  });

  it.each([
    [["oscillator", "perfect-time"], "clock.drift"],
    [["no-resync"], "sync.drift"],
    [["slow-join"], "enumeration.time"],
    [["lossy"], "link.per"],
    [["wrong-class"], "classifier.accuracy"],
  ])("fails %s on %s alone", async (faults, name) => {
    const { result } = await runVirtual({ ...INSPECTION, faults: faults.map((fault) => `dut=${fault}`) });
    expect(named(result, "fail")).toEqual([`dut ${name}`]);
  });

  it("is the same for the same seed, and not for another", async () => {
    const values = async (seed) => (await runVirtual({ ...INSPECTION, seed })).result.measurements;
    expect(await values(5)).toEqual(await values(5));
    expect(await values(5)).not.toEqual(await values(6));
  });

  it.each([
    [
      "{ attenuation: { from: 20 dB, to: 0 dB, step: 10 dB } }",
      [{ attenuation: 20 }, { attenuation: 10 }, { attenuation: 0 }],
    ],
    ["{ attenuation: [5 dB] }", [{ attenuation: 5 }]],
    [
      "{ angle: [0 deg, 180 deg], attenuation: [0 dB, 9 dB] }",
      [0, 180].flatMap((angle) => [0, 9].map((attenuation) => ({ angle, attenuation }))),
    ],
  ])("sweeps %s, and the level follows", async (axes, points) => {
    const { measurements } = (await runVirtual({ suite: sweep(axes), rig: "virtual/console" })).result;
    const levels = measurements.filter(({ name }) => name === "link.rssi");
    expect(levels.map(({ point }) => point)).toEqual(points);
    // 40.2 dB of free space at 1 m and 2.45 GHz, and the rig's 6 dB.
    for (const { value, point } of levels) expect(Math.abs(value + 46.2 + point.attenuation)).toBeLessThan(1.3);
  });

  it("finds the sensitivity by bisection", async () => {
    const suite = `tests:
  - name: Sensitivity
    search: { attenuation: { from: 0 dB, to: 63 dB, step: 1 dB }, while: { link.per: { max: 5 % } } }
    steps: [record: { for: 20 s, until: decided }]
    expect: { sensitivity.level: { max: -90 dBm } }
  - { name: After, steps: [record: 4 s], expect: { link.per: { max: 5 % } } }
`;
    const { result } = await runVirtual({ suite, rig: "virtual/console" });
    expect(result.verdict).toBe("pass");
    expect(find(result, "sensitivity.level").n).toBeLessThanOrEqual(7);
    expect(Math.abs(find(result, "sensitivity.level").value + 95)).toBeLessThan(1.5);
  });

  it("refuses a suite that the rig cannot run, and skips an optional test with the reason", async () => {
    await expect(runVirtual({ suite: sweep("{ angle: [0 deg] }"), rig: pair(2) })).rejects.toThrow(
      /:3:\d+ .* needs a turntable/,
    );
    await expect(runVirtual({ suite: sweep("{ angle: [400 deg] }"), rig: "virtual/console" })).rejects.toThrow(
      "limited to 0 to 360 deg",
    );
    const { result } = await runVirtual({ suite: sweep("{ angle: [0 deg] }", "optional: true"), rig: pair(2) });
    expect(result.tests[0]).toMatchObject({ verdict: "skipped", reason: "needs a turntable" });
    expect(result.verdict).toBe("inconclusive");
  });

  it("warns beforehand of a recording too short ever to pass", async () => {
    const suite = asFile(
      "tests:\n  - { name: T, steps: [record: 2 s], expect: { link.per: { max: 2.2 % } } }\n",
      "short.yaml",
    );
    expect((await prepareJob({ suite, rig: "virtual/console" })).plan.warnings).toEqual([
      expect.stringContaining("needs about 3 s"),
    ]);
  });
});

describe("a board that tramples its neighbour", () => {
  const suite = `tests:
  - { name: T, steps: [record: 12 s], expect: { clock.drift: { within: 1 ms/s }, link.per: { max: 2.2 % } } }
`;
  const faults = ["b=oscillator:30000"];

  it("is switched off, and the neighbour tested again", async () => {
    const { result } = await runVirtual({ suite, rig: pair(2), faults });
    expect(result.superseded.find(({ name }) => name === "link.per")).toMatchObject({ board: "a", verdict: "fail" });
    expect(result.boards.map(({ verdict }) => verdict)).toEqual(["pass", "fail"]);
  });

  it("leaves the neighbour inconclusive when they share a supply", async () => {
    const { result } = await runVirtual({ suite, rig: pair(1), faults });
    expect(result.boards.map(({ verdict }) => verdict)).toEqual(["inconclusive", "fail"]);
  });

  it("does not shield a neighbour that is bad by itself", async () => {
    const { result } = await runVirtual({ suite, rig: pair(2), faults: [...faults, "a=lossy"] });
    expect(named(result, "fail")).toContain("a link.per");
  });
});

describe("the journal", () => {
  async function stored(request = INSPECTION) {
    const folder = scratch();
    return { folder, path: join(folder, "journal.jsonl"), live: await runVirtual(request, folder) };
  }

  it("replays to the live result exactly, and to a new verdict under other limits", async () => {
    const { folder, live } = await stored();
    const journal = openJournal(folder);
    expect(replay(journal, builtIn)).toEqual(live);
    expect(
      named(replay(journal, builtIn, storedSuite(journal, builtIn, { oscillator_limit: "10 ppm" })).result, "fail"),
    ).toEqual(["dut clock.drift"]);
  });

  it("does not pass a suite with a test that was never recorded", async () => {
    const { result } = replay(
      openJournal((await stored()).folder),
      builtIn,
      loadSuite(asFile(sweep("{}"), "other.yaml")),
    );
    expect(result).toMatchObject({ verdict: "inconclusive", run: { partial: true } });
    expect(result.tests.map(({ verdict }) => verdict)).toEqual(["not run", "skipped", "skipped", "skipped"]);
  });

  it("names the line that was changed or lost, and refuses a newer format", async () => {
    const { folder, path } = await stored();
    const lines = readFileSync(path, "utf8").split("\n");
    const replayed = (edited) => () => {
      writeFileSync(path, edited.join("\n"));
      replay(openJournal(folder), builtIn);
    };
    expect(replayed(lines.with(99, lines[99].replace('"t":', '"t":1')))).toThrow(
      "journal.jsonl:100  the journal is damaged",
    );
    expect(replayed(lines.toSpliced(99, 1))).toThrow("journal.jsonl:100  the journal is damaged");
    expect(replayed(lines.with(0, lines[0].replace('"format":1', '"format":2')))).toThrow("journal format 2");
  });

  it("cut at any byte, keeps its finished tests, never passes, and resumes to the same verdicts", async () => {
    const request = {
      suite: asFile(
        `${sweep("{ attenuation: [0 dB, 10 dB, 40 dB] }")}  - { name: Next, steps: [attenuation: 0 dB, record: 4 s], expect: { link.per: { max: 5 % } } }\n`,
        "s.yaml",
      ),
      rig: "virtual/console",
    };
    const { path, live } = await stored(request);
    const whole = readFileSync(path);
    const verdicts = ({ measurements }) =>
      measurements.filter(({ limit }) => limit).map(({ test, point, verdict }) => [test, point, verdict]);
    const random = new Random("cuts");
    for (let trial = 0; trial < 12; trial++) {
      const cut = whole.subarray(0, Math.floor(random.between(whole.indexOf("\n") + 1, whole.length - 1)));
      const folder = scratch({ "journal.jsonl": cut });
      const { result } = replay(openJournal(folder), builtIn);
      expect(result.verdict).toBe("aborted");
      expect(verdicts(result)).toEqual(
        verdicts(live.result).slice(0, cut.toString().split(/"point-end".*\n/).length - 1),
      );

      const job = await prepareJob(request);
      const resumed = await runPlan(job.plan, { ...job, folder, resume: openJournal(folder) });
      expect(verdicts(resumed.result)).toEqual(verdicts(live.result));
      expect(replay(openJournal(folder), builtIn)).toEqual(resumed);
    }
  });

  it("with any byte changed, is refused or reads as cut short, and invents nothing", async () => {
    const { path } = await stored({ suite: sweep("{}"), rig: "virtual/console" });
    const whole = readFileSync(path);
    const random = new Random("flips");
    for (let trial = 0; trial < 40; trial++) {
      const damaged = Buffer.from(whole);
      damaged[random.below(whole.length - 1)] ^= 1 + random.below(255);
      expect(() => replay(openJournal(scratch({ "journal.jsonl": damaged })), builtIn)).toThrow(
        /damaged|journal format/,
      );
    }
  });

  it.each([
    [{ set: { per_limit: "5 %" } }, "parameters"],
    [{ serials: { dut: "2" } }, "boards"],
    [{ suite: "SUITE" }, "suite has"],
  ])("is not resumed after a change: %o", async (change, what) => {
    const { folder } = await stored();
    const job = await prepareJob({
      ...INSPECTION,
      ...change,
      ...(change.suite && { suite: asFile(sweep("{}"), "s.yaml") }),
    });
    await expect(runPlan(job.plan, { ...job, folder, resume: openJournal(folder) })).rejects.toThrow(what);
  });
});
