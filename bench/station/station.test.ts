import { existsSync } from "node:fs";
import { join } from "node:path";
import { execa } from "execa";
import { describe, expect, test, vi } from "vitest";
import { Aborted } from "../core/errors.ts";
import { PROGRAM } from "../testing/cli.ts";
import { asFile, runVirtual, scratch } from "../testing/virtual.ts";
import { type StationOptions, setUp } from "./setup.ts";
import { Station } from "./station.ts";
import { serialPattern, Tray } from "./tray.ts";
import { stationApp } from "./web/app.ts";
import { checkAccess } from "./web/guard.ts";

const PATIENT = { timeout: 120_000 };
const JOIN = `name: Join
tests:
  - name: Join
    steps: [{ power: on }, { record: 20 s }]
    expect: { enumeration.time: { max: 1 s }, link.per: { max: 5 % } }
`;
const PROMPTED = JOIN.replace(
  "steps: [",
  "steps: [{ prompt: Close the lid }, { prompt: { text: Lit?, check: true } }, ",
);

async function stationFor(suite: string, changes: Partial<StationOptions> = {}): Promise<Station> {
  const runsFolder = scratch();
  const options = { rig: "virtual/console", runsFolder, db: join(runsFolder, "history.sqlite"), ...changes };
  return new Station(await setUp({ suites: [asFile(suite, "test.suite.yaml")], ...options }));
}

async function scanAndWait(station: Station, serial: string): Promise<void> {
  station.enter(station.turn, serial);
  await station.running?.ended;
}

describe("a tray", () => {
  const boards = [{ name: "wrist" }, { name: "golden", reference: true }, { name: "chest" }];

  test("takes each board's number once, whole and with its zeros, and leaves the known-good board out", () => {
    const tray = new Tray({ boards }, serialPattern("\\d{5}|X"));
    for (const wrong of ["0417", "004170", "00417X", ""]) expect(() => tray.scan(wrong)).toThrow();
    tray.scan(" 00417\r");
    expect(() => tray.scan("00417")).toThrow("already scanned for wrist");
    tray.scan("00999");
    tray.undo();
    expect(tray.question).toContain("chest (2 of 2)");
    tray.scan("00418");
    expect([tray.serials, tray.next]).toEqual([{ wrist: "00417", chest: "00418" }, undefined]);
  });
});

describe("a station", () => {
  test("measures what `run` does, however slowly it goes and however often it is looked at", async () => {
    const station = await stationFor(JOIN, { seed: 5, speed: 60 });
    station.enter(station.turn, "00417");
    const { live } = station.running;
    const watching = setInterval(() => live.look(), 5);
    await station.running.ended.finally(() => clearInterval(watching));
    const { result } = await runVirtual({ suite: JOIN, rig: "virtual/console", seed: 5 });
    expect(station.outcome?.result.measurements).toEqual(result.measurements);
    expect(live.finished).toEqual(result.measurements);
  });

  test("takes a verdict away at the next scan, even one that it refuses", async () => {
    const station = await stationFor(JOIN, { pattern: serialPattern("\\d+") });
    await scanAndWait(station, "1");
    await scanAndWait(station, "");
    expect(station.outcome?.result.verdict).toBe("pass");
    await scanAndWait(station, "smudged");
    expect([station.outcome, station.notice]).toEqual([undefined, expect.stringContaining("does not match")]);
  });

  test("never takes an early scan or a doubled Enter for an answer", async () => {
    const station = await stationFor(PROMPTED);
    const scanning = station.turn;
    station.enter(scanning, "1");
    await vi.waitFor(() => expect(station.prompts.current?.message).toBe("Close the lid"), PATIENT);
    station.enter(scanning, "");
    station.enter(scanning, "2");
    expect([station.prompts.current?.message, station.notice]).toEqual([
      "Close the lid",
      expect.stringContaining("ignored"),
    ]);
    station.enter(station.turn, "");
    await vi.waitFor(() => expect(station.prompts.current?.message).toContain("Lit?"), PATIENT);
    await scanAndWait(station, "no");
    expect(station.outcome?.result).toMatchObject({ verdict: "fail", boards: [{ serial: "1" }] });
  });

  test("that is stopped says that the operator did it", async () => {
    const station = await stationFor(PROMPTED);
    station.enter(station.turn, "1");
    await vi.waitFor(() => expect(station.prompts.current).toBeDefined(), PATIENT);
    station.stop();
    await vi.waitFor(() => expect(station.outcome?.result.reason).toBe("stopped by the operator"), PATIENT);
  });

  test("that is closed at a prompt writes its reports, and starts nothing more", async () => {
    const station = await stationFor(PROMPTED);
    station.enter(station.turn, "1");
    await vi.waitFor(() => expect(station.prompts.current).toBeDefined(), PATIENT);
    expect(await station.close(new Aborted("SIGTERM"))).toMatchObject({ verdict: "aborted", signal: "SIGTERM" });
    expect(existsSync(join(station.outcome.folder, "report.html"))).toBe(true);
    station.enter(station.turn, "2");
    expect(station.running).toBeUndefined();
  });

  test("says why a run did not start, and takes the scan again", async () => {
    const station = await stationFor(JOIN, { runsFolder: join(scratch({ file: "" }), "file", "runs") });
    await scanAndWait(station, "1");
    expect([station.notice, station.tray.next]).toEqual([expect.stringContaining("cannot make the folder"), "dut"]);
  });

  test("with no suite named offers those of its rig's network, and refuses a parameter that none has", async () => {
    const { choices } = await setUp({ suites: [], rig: "virtual/console", set: { per_limit: "1 %" } });
    expect(choices[0]).toMatchObject({ suite: "console/inspection", set: { per_limit: "1 %" } });
    expect(choices.every(({ suite }) => suite.startsWith("console/"))).toBe(true);
    await expect(setUp({ suites: [], rig: "virtual/console", set: { per_limt: "1 %" } })).rejects.toThrow(
      '"per_limit"',
    );
  });
});

// These requests go straight to the app, and open no socket.
describe("the page's server", () => {
  const own = { host: "127.0.0.1:8750" };

  test.each([
    [200, { ...own, origin: "http://127.0.0.1:8750", "sec-fetch-site": "same-origin" }],
    [200, { host: "localhost:9000" }],
    [200, { host: "[::1]:8750" }],
    [403, { host: "other.test:8750", origin: "http://other.test:8750" }],
    [403, { host: "127.0.0.1.other.test" }],
    [403, { ...own, origin: "http://other.test" }],
    [403, { ...own, origin: "http://127.0.0.1:3000" }],
    [403, { ...own, origin: "null" }],
    [403, { ...own, "sec-fetch-site": "cross-site", "sec-fetch-dest": "document" }],
  ])("answers %i to a scan with %j", async (status, headers) => {
    const station = await stationFor(JOIN, { pattern: serialPattern("\\d+") });
    const body = JSON.stringify({ turn: station.turn, text: "x" });
    const response = await stationApp(station, { host: "127.0.0.1" }).request("/enter", {
      method: "POST",
      headers,
      body,
    });
    expect([response.status, station.notice !== undefined]).toEqual([status, status === 200]);
  });

  test("needs a token off loopback, and then gives nothing away without it", async () => {
    for (const host of ["0.0.0.0", "::", "", "bench.test"])
      expect(() => checkAccess({ host })).toThrow("needs --token");
    expect(() => checkAccess({ host: "0.0.0.0", token: "" })).toThrow("at least");
    const app = stationApp(await stationFor(JOIN), { host: "bench.test", token: "correct-horse" });
    const headers = { host: "bench.test:8750" };
    for (const path of ["/", "/state", "/history", "/runs/1", "/?token=", "/?token=correct-hors"])
      expect((await app.request(path, { headers })).status).toBe(401);
    expect((await app.request("/stop", { method: "POST", headers })).status).toBe(401);
    const cookie = (await app.request("/?token=correct-horse", { headers })).headers.get("set-cookie")?.split(";")[0];
    expect((await app.request("/state", { headers: { ...headers, cookie } })).status).toBe(200);
    expect((await app.request("/state", { headers: { host: "other.test:8750", cookie } })).status).toBe(403);
  });

  test("takes no suite but those on offer, and says so when the history cannot be read", async () => {
    const db = join(scratch({ "notes.txt": "Not a database. ".repeat(20) }), "notes.txt");
    const station = await stationFor(JOIN, { db });
    const app = stationApp(station, { host: "127.0.0.1" });
    for (const body of ['{"suite":"console/inspection"}', '{"suite":"1"}', '{"rig":"virtual/console"}', "{"])
      expect((await app.request("/settings", { method: "POST", headers: own, body })).status).toBe(400);
    expect(await (await app.request("/history", { headers: own })).text()).toContain("cannot use the history");
    await scanAndWait(station, "1");
    expect(await (await app.request("/", { headers: own })).text()).toMatch(/PASS.*not in the history/s);
  });
});

test("the terminal scans, prompts and judges board after board, until its input ends", async () => {
  const args = ["--rig", "virtual/console", "--terminal", "--serial-pattern", "\\d{5}"];
  const { stdout, exitCode } = await execa(
    process.execPath,
    [PROGRAM, "station", asFile(PROMPTED, "a.suite.yaml"), ...args],
    {
      cwd: scratch(),
      input: "417\n00417\n\nyes\n00418\n\nno\n",
    },
  );
  expect(stdout).toMatch(/"417" does not match.*Close the lid.*PASS {2}dut {2}SN 00417.*FAIL {2}dut {2}SN 00418/s);
  expect(exitCode).toBe(0);
});
