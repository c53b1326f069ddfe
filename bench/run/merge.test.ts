import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { builtIn } from "../app/built-in.ts";
import type { Request } from "../app/job.ts";
import { named, runVirtual, scratch } from "../testing/virtual.ts";
import { merge } from "./merge.ts";
import type { Result } from "./result.ts";

const SUITE = `
parameters: { most: 1000 ppm }
tests:
  - { name: Clock, steps: [record: 3 s], expect: { clock.drift: { within: $most } } }
  - { name: Level, steps: [record: 1 s], expect: { link.rssi: { min: -80 dBm } } }
  - { name: Count, steps: [record: 1 s], expect: { link.received: { min: 10 } } }
`;

const pair = (golden: string): string => `
instruments: { relays: { driver: lcus } }
receivers: { base: { profile: console } }
boards:
  dut: { id: 7, power: { instrument: relays, channel: 1 } }
  other: { id: 8, power: { instrument: relays, channel: 2 }, ${golden} }
virtual: { network: console }
`;

async function shard(index: number, count: number, more: Partial<Request> = {}): Promise<string> {
  const folder = scratch();
  await runVirtual({ suite: SUITE, rig: "virtual/console", shard: { index, count }, ...more }, folder);
  return folder;
}

const both = (more: Partial<Request> = {}): Promise<string[]> => Promise.all([shard(2, 2, more), shard(1, 2, more)]);
const merged = (folders: string[]): Result => merge(folders, builtIn).result;
const verdicts = ({ verdict, boards, tests, measurements, run }: Result): unknown => [
  verdict,
  run?.partial,
  boards,
  tests.map(({ name, verdict }) => [name, verdict]),
  measurements.map(({ test, board, name, verdict }) => [test, board, name, verdict]),
];

test.each([
  ["pass", {}],
  ["fail", { set: { most: "1 ppm" } }],
])("shards in any order give the whole run's %s", async (verdict, more) => {
  const { result } = await runVirtual({ suite: SUITE, rig: "virtual/console", ...more });
  expect(result.verdict).toBe(verdict);
  expect(verdicts(merged(await both(more)))).toEqual(verdicts(result));
});

test("a missing shard is an error, and its tests are listed", async () => {
  const result = merged([await shard(1, 2), join(scratch(), "shard-2")]);
  expect(result.verdict).toBe("error");
  expect(result.reason).toMatch(/^shard 2\/2 is missing\n.*shard-2 holds no run$/);
  expect(result.tests.map(({ verdict }) => verdict)).toEqual(["pass", "not run", "pass"]);
  expect(merged([await shard(1, 2, { only: ["Clock", "Level"] })]).verdict).toBe("error");
});

test("a shard that was killed keeps its finished tests, and nothing passes", async () => {
  const [second, first] = (await both()) as [string, string];
  const path = join(first, "journal.jsonl");
  const text = readFileSync(path, "utf8");
  writeFileSync(path, text.slice(0, text.lastIndexOf('"test-end"')));
  const result = merged([first, second]);
  expect([result.verdict, ...result.tests.map(({ verdict }) => verdict)]).toEqual([
    "aborted",
    "pass",
    "pass",
    "aborted",
  ]);
});

test("a repeated or foreign shard is refused", async () => {
  const first = await shard(1, 2);
  const strangers: [string, string][] = [
    [await shard(1, 2), "are both shard 1/2"],
    [await shard(2, 3), "its number of shards"],
    [await shard(2, 2, { suite: SUITE.replace("-80", "-90") }), "its suite"],
    [await shard(2, 2, { set: { most: "5 ppm" } }), "its parameters"],
    [await shard(2, 2, { lot: "B" }), "its lot"],
    [await shard(2, 2, { only: ["Clock", "Count"] }), "its --only"],
    [await shard(2, 2, { rig: pair("") }), "its boards' names"],
    [await shard(2, 2, { shard: undefined }), "without --shard"],
  ];
  for (const [folder, cause] of strangers) expect(() => merged([first, folder])).toThrow(cause);
  const empty = join(scratch(), "empty");
  mkdirSync(empty);
  expect(() => merged([empty])).toThrow("holds no run");
});

test("no serial number is credited with tests that another board took", async () => {
  const result = merged([await shard(1, 2, { serials: { dut: "A1" } }), await shard(2, 2, { serials: { dut: "B2" } })]);
  expect(result.boards[0]?.serial).toBeUndefined();
  expect(result.tests[1]?.notes).toEqual(["dut was SN B2, on virtual/console"]);
  expect(merged(await both({ serials: { dut: "A1" } })).boards[0]?.serial).toBe("A1");
});

test("a known-good board that fails in one shard clears a board that failed in another", async () => {
  const suite = `
tests:
  - { name: A, boards: dut, steps: [record: 1 s], expect: { link.rssi: { min: 0 dBm } } }
  - { name: B, boards: other, steps: [record: 1 s], expect: { link.rssi: { min: 0 dBm } } }
`;
  const result = merged(await both({ suite, rig: pair("reference: true") }));
  expect(result.verdict).toBe("error");
  expect(named(result, "fail")).toEqual([]);
  expect(named(result, "error")).toEqual(["dut link.rssi", "other link.rssi"]);
});

test("a board that disturbs in one shard excuses its neighbour's loss in another", async () => {
  const suite = `
tests:
  - { name: Clock, steps: [record: 3 s], expect: { clock.drift: { within: 1000 ppm } } }
  - { name: Link, steps: [record: 5 s], expect: { link.per: { max: 2 % } } }
`;
  const folders = await both({ suite, rig: pair(""), faults: ["other=oscillator", "dut=lossy:40%"] });
  expect(merge(folders.slice(0, 1), builtIn).result.tests[1]?.verdict).toBe("fail");
  const result = merged(folders);
  expect(result.boards.map(({ verdict }) => verdict)).toEqual(["inconclusive", "fail"]);
});

test("an image is not credited with the tests of a shard that never flashed it", async () => {
  const flash = `flash: { image: a.hex, command: [${JSON.stringify(process.execPath)}, -e, "0", "{image}"] }`;
  const folder = scratch({
    "a.hex": ":00000001FF",
    "a.suite.yaml": SUITE.replace("record: 3 s", `${flash}, record: 3 s`),
  });
  const result = merged(await both({ suite: join(folder, "a.suite.yaml") }));
  expect([result.verdict, result.reason]).toEqual(["error", expect.stringContaining("shard 2/2 did not flash dut")]);
});
