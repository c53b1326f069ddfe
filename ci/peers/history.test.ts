/** The history on a real PostgreSQL, from many processes at once, and as other programs read it. */

import { once } from "node:events";
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { join } from "node:path";
import { execa } from "execa";
import { afterAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { recordRun } from "../../bench/store/record.ts";
import { openStore } from "../../bench/store/store.ts";
import { resultOf, savedRun } from "../../bench/store/testing.ts";
import { bsnbench } from "../../bench/testing/cli.ts";
import { testQuality } from "../../bench/testing/quality-contract.ts";
import { sharedLines, sharedPath } from "../../bench/testing/shared.ts";
import { testStore } from "../../bench/testing/store-contract.ts";
import { scratch } from "../../bench/testing/virtual.ts";
import { startPostgres } from "./postgres.ts";

const postgres = await startPostgres();
afterAll(() => postgres.remove());

const RUN = ["run", "console/inspection", "--rig", "virtual/console", "--serial", "dut=00417", "--out", "out"];

describe("on PostgreSQL", () => {
  testStore(postgres.create);
  testQuality(postgres.create);
});

test("AIAG's gauge study gives its published answers, from its table and from runs in the history", async () => {
  const cwd = scratch();
  for (const [index, line] of sharedLines("gauge/aiag-grr.csv").slice(1).entries()) {
    const [serial, operator, , value] = line.split(",");
    savedRun(join(cwd, "runs", String(index)), { serial, operator, measurements: [{ value: Number(value) }] });
  }
  await bsnbench(["history", "import", "runs"], { cwd });
  const answer = async (...args: string[]) =>
    JSON.parse(String((await bsnbench(["gauge", "--json", ...args], { cwd })).stdout));
  const [fromTable, fromRuns] = [
    await answer(sharedPath("data", "gauge", "aiag-grr.csv")),
    await answer("--over", "operator"),
  ];
  expect(fromRuns).toMatchObject({ grr_percent: expect.closeTo(27.86, 2), ndc: 4 });
  const found = {
    ...Object.fromEntries(Object.entries(fromTable.sum_of_squares).map(([name, value]) => [`ss_${name}`, value])),
    ...Object.fromEntries(Object.entries(fromTable.variance).map(([name, value]) => [`var_${name}`, value])),
    p_interaction: fromTable.interaction_p,
    pct_study_grr: fromTable.grr_percent,
    pct_study_repeatability: fromTable.repeatability_percent,
    pct_study_reproducibility: fromTable.reproducibility_percent,
    ndc: fromTable.ndc,
  };
  const published = sharedLines("gauge/aiag-grr-answers.csv")
    .map((line) => line.split(","))
    .filter(([name]) => name in found);
  expect(published).toHaveLength(13);
  // The book rounds as it goes, so that its variance of the parts is off in the sixth digit. The third column is not.
  for (const [name, , exact] of published) expect(Number(found[name].toPrecision(6)), name).toBe(Number(exact));
});

test("NIST's ten values give its published control limits", async () => {
  const cwd = scratch();
  for (const line of sharedLines("gauge/nist-individuals.csv").slice(1)) {
    const [batch, value] = line.split(",");
    savedRun(join(cwd, "runs", batch), {
      reference: true,
      measurements: [{ value: Number(value), limit: { max: 99 } }],
    });
  }
  await bsnbench(["history", "import", "runs"], { cwd });
  const [{ low, high, drifted }] = JSON.parse(String((await bsnbench(["history", "chart", "--json"], { cwd })).stdout));
  expect([low.toFixed(4), high.toFixed(4), drifted]).toEqual(["45.8159", "55.8041", false]);
});

test.for(["SQLite", "PostgreSQL"])("eight processes make and fill one %s database at once", async (kind) => {
  const cwd = scratch();
  const db = kind === "SQLite" ? join(cwd, "history.sqlite") : await postgres.create();
  const stations = [..."abcdefgh"];
  for (const station of stations) {
    for (let run = 0; run < 20; run++) savedRun(join(cwd, station, String(run)), { serial: `${station}${run}` });
  }
  savedRun(join(cwd, "shared"));
  const ends = await Promise.all(
    stations.map((own) => bsnbench(["history", "import", "shared", own, "--db", db], { cwd })),
  );
  expect(ends.map(({ exitCode, stderr }) => [exitCode, stderr])).toEqual(stations.map(() => [0, ""]));
  expect(ends.filter(({ stdout }) => String(stdout).startsWith("shared: added"))).toHaveLength(1);
  const { stdout } = await bsnbench(["history", "lot", "L1", "--json", "--db", db]);
  expect(JSON.parse(String(stdout))).toMatchObject([{ boards: 161, retested: 0 }]);
});

test("a run finishes while the database is down, and is imported once, with the password nowhere", async () => {
  const [cwd, db] = [scratch(), await postgres.create()];
  const held = await openStore(db);
  onTestFinished(() => held.close());
  await postgres.stop();
  await expect(held.find()).rejects.toThrow("cannot use the history at postgres://lab@127.0.0.1");
  const run = await bsnbench([...RUN, "--db", db], { cwd }).finally(postgres.start);
  expect(run.exitCode).toBe(0);
  expect(`${run.stdout}${run.stderr}`).toContain("history import out");

  const { stdout } = await bsnbench(["history", "import", "out", "out"], { cwd, env: { BSNBENCH_DB: db } });
  expect(stdout).toBe("out: added (pass)\nout: already there (pass)");
  expect(await postgres.ask(db, "select serial, verdict from boards")).toBe("00417|pass");
  expect((await held.find({ virtual: true })).rows).toHaveLength(1);
  const files = readdirSync(join(cwd, "out")).map((name) => readFileSync(join(cwd, "out", name), "utf8"));
  expect([run.stdout, run.stderr, await postgres.ask(db, "table runs"), ...files].join()).not.toContain("hunter2");
});

test("a wrong password is a clear error that does not repeat it", async () => {
  const db = (await postgres.create()).replace("hunter2", "hunter3");
  const { exitCode, stderr } = await bsnbench(["history", "--db", db]);
  expect([exitCode, stderr]).toEqual([3, expect.stringContaining('password authentication failed for user "lab"')]);
  expect(stderr).not.toContain("hunter");
});

test("a server that never answers gives a warning", async () => {
  const mute = createServer((socket) => socket.resume()).listen(0, "127.0.0.1");
  onTestFinished(() => void mute.close());
  await once(mute, "listening");
  const db = `postgres://lab@127.0.0.1:${(mute.address() as AddressInfo).port}/runs`;
  expect(await recordRun(resultOf(), "out", db)).toMatch(/timeout.*\n.*not in the history/);
});

test("a connection that is cut during a write gives a warning", async () => {
  const db = await postgres.create();
  await (await openStore(db)).close();
  const blocker = postgres.ask(db, "begin; lock table runs; select pg_sleep(120)").catch(() => {});
  const cut = (event: string): Promise<string> =>
    postgres.ask(db, `select pg_terminate_backend(pid) from pg_stat_activity where wait_event = '${event}'`);
  const patiently = { timeout: 60_000 };
  const sleepers = "select count(*) from pg_stat_activity where wait_event = 'PgSleep'";
  await vi.waitUntil(async () => (await postgres.ask(db, sleepers)) === "1", patiently);
  const warning = recordRun(resultOf(), "out", db);
  await vi.waitUntil(() => cut("relation"), patiently);
  expect(await warning).toContain("not in the history");
  await Promise.all([cut("PgSleep"), blocker]);
  expect(await postgres.ask(db, "select count(*) from runs")).toBe("0");
});

test("a killed run is imported as aborted, and its resumed result takes its place", async () => {
  const cwd = scratch();
  await bsnbench([...RUN, "--db", "unused.sqlite"], { cwd });
  const journal = join(cwd, "out", readdirSync(join(cwd, "out")).find((name) => name.startsWith("journal")) ?? "");
  const text = readFileSync(journal, "utf8");
  writeFileSync(journal, text.slice(0, text.length / 2));
  rmSync(join(cwd, "out", "result.json"));
  expect((await bsnbench(["history", "import", "out"], { cwd })).stdout).toBe("out: added (aborted)");
  expect((await bsnbench(["run", "--resume", "out"], { cwd })).exitCode).toBe(0);
  const { stdout } = await bsnbench(["history", "--virtual", "--json"], { cwd });
  expect(JSON.parse(String(stdout))).toMatchObject([{ serial: "00417", verdict: "pass" }]);
});

test("Python reads the same text from the CSV and from the SQLite file", async () => {
  const cwd = scratch();
  const serials = ["00417", '<b>"it\'s", µ</b>'];
  for (const [index, serial] of serials.entries()) savedRun(join(cwd, "runs", String(index)), { serial });
  await bsnbench(["history", "import", "runs", "--db", "h.sqlite"], { cwd });
  const input = String((await bsnbench(["history", "--csv", "--db", "h.sqlite"], { cwd })).stdout);
  const script = `
import csv, json, sqlite3, sys
stored = sqlite3.connect("h.sqlite").execute("select serial from boards")
print(json.dumps([sorted(row["serial"] for row in csv.DictReader(sys.stdin)), sorted(row[0] for row in stored)]))`;
  const { stdout } = await execa("/usr/bin/python3", ["-X", "utf8", "-c", script], { cwd, input });
  expect(JSON.parse(stdout)).toEqual([serials, serials]);
});
