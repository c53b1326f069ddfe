import { copyFileSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { messageOf } from "../core/errors.ts";
import { packageRoot } from "../core/shipped.ts";
import { testQuality } from "../testing/quality-contract.ts";
import { testStore } from "../testing/store-contract.ts";
import { runVirtual, scratch } from "../testing/virtual.ts";
import { recordRun } from "./record.ts";
import { HISTORY_FORMAT } from "./schema.ts";
import { openStore } from "./store.ts";
import { targetOf } from "./target.ts";
import { resultOf } from "./testing.ts";

const newFile = (): string => join(scratch(), "new", "history.sqlite");

describe("on SQLite", () => {
  testStore(newFile);
  testQuality(newFile);
});

test("the virtual lot has 90 % first-pass yield, with the oscillator as the top cause", async () => {
  const { result } = await runVirtual({ suite: "ipanema/inspection", rig: "virtual/ipanema-lot", lot: "20", seed: 1 });
  const store = await openStore(newFile());
  await store.add(result, "run");
  const [summary] = (await store.lot("20", { virtual: true }).finally(store.close)).rows;
  expect(summary?.first_pass).toEqual({ pass: 18, fail: 2, inconclusive: 0, percent: 90 });
  expect(summary?.causes[0]).toEqual({ test: "Oscillator", name: "clock.drift", boards: 2 });
});

const SAMPLES = join(packageRoot, "fixtures", "formats");

// Every sample holds the same four virtual runs, of which two had an oscillator fault of 46 446 ppm.
test.for(Array.from({ length: HISTORY_FORMAT }, (_, index) => index + 1))(
  "the sample of format %i opens whole, and takes a new run",
  async (format) => {
    const path = join(scratch(), "history.sqlite");
    copyFileSync(join(SAMPLES, `history-${format}.sqlite`), path);
    const store = await openStore(path);
    const { rows } = await store.find({ virtual: true });
    expect(rows.map(({ serial, verdict, excluded }) => [serial, verdict, excluded])).toEqual([
      ["00419", "fail", "partial"],
      ["00418", "pass", null],
      ["00418", "fail", null],
      ["00417", "pass", null],
    ]);
    for (const { run, serial, verdict } of rows) {
      expect((await store.run(run))?.result).toMatchObject({ verdict, boards: [{ serial }], run: { id: run } });
    }
    const [summary] = (await store.lot("sample", { virtual: true })).rows;
    expect(summary).toMatchObject({ boards: 2, first_pass: { percent: 50 }, final: { percent: 100 } });
    expect(summary?.causes[0]).toMatchObject({ name: "clock.drift", boards: 1 });
    expect(summary?.tags).toEqual(format > 1 ? ["revision", "reel"] : []);
    const drift = summary?.measurements.find(({ name }) => name === "clock.drift");
    expect(drift?.mean).toBeCloseTo((18 + 46_446) / 2, -2);
    expect(await store.add(resultOf(), "run").finally(store.close)).toBe("added");
  },
);

test("a file that is no database gives a warning, and is left as it was", async () => {
  const notes = "These are a technician's notes, and not a database.\n".repeat(20);
  const folder = scratch({ "notes.txt": notes });
  const warning = await recordRun(resultOf(), "runs/7", join(folder, "notes.txt"));
  expect(warning).toMatch(/notes\.txt: file is not a database\n.*bsnbench history import runs\/7/);
  expect([readdirSync(folder), readFileSync(join(folder, "notes.txt"), "utf8")]).toEqual([["notes.txt"], notes]);
});

test("--db comes before BSNBENCH_DB, and that before the default", () => {
  vi.stubEnv("BSNBENCH_DB", "");
  expect(targetOf().name).toBe(join("bsnbench-runs", "history.sqlite"));
  vi.stubEnv("BSNBENCH_DB", "lab.sqlite");
  expect([targetOf().name, targetOf("mine.sqlite").name]).toEqual(["lab.sqlite", "mine.sqlite"]);
  vi.unstubAllEnvs();
});

test.for(["C:\\lab\\a@b\\history.sqlite", "C:/lab/a@b/history.sqlite", "2026-12-01T10:30@lab.sqlite"])(
  "%s is a file",
  (path) => expect(targetOf(path)).toEqual({ kind: "sqlite", address: path, name: path }),
);

test.for([
  ["postgres://lab:hunter2@db:5432/runs", "postgres://lab@db:5432/runs"],
  ["postgres://lab@site:hunter2@db/runs", "postgres://lab@site@db/runs"],
  ["postgresql://lab:hun@ter2@db/runs", "postgresql://lab@db/runs"],
  ["postgres://lab@db:5432/runs?password=hun@ter2", "postgres://lab@db:5432/runs"],
  ["postgres://db:5432/runs?user=lab@site", "postgres://db:5432/runs"],
  ["postgres://lab:12/hunter2@db/runs", "write / as %2F"],
  ["postgres://lab:hun?ter2@db/runs", "write / as %2F"],
  ["postgres:/lab:hunter2@db/runs", "no place for the history"],
  ["mysql://lab:hunter2@db/runs", "no place for the history"],
  ["host=db password=hunter2", "no place for the history"],
] as const)("the password of %s is never shown", ([written, shown]) => {
  let said: string;
  try {
    said = targetOf(written).name;
  } catch (error) {
    said = messageOf(error);
  }
  expect(said).toContain(shown);
  expect(said).not.toMatch(/hun|ter2/);
});
