import { existsSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { execa } from "execa";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { Aborted } from "../core/errors.ts";
import { PROGRAM } from "../testing/cli.ts";
import { asFile, runVirtual, scratch } from "../testing/virtual.ts";
import { serialPattern } from "./scanner.ts";
import { type StationOptions, setUp } from "./setup.ts";
import { Standings } from "./standing.ts";
import { Station } from "./station.ts";
import { Tray } from "./tray.ts";
import { stationApp } from "./web/app.ts";
import { viewOf } from "./web/desk.ts";
import { checkAccess } from "./web/guard.ts";
import { listen } from "./web/server.ts";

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

async function stationFor(suite: string, changes: Partial<StationOptions> = {}, nowMs = () => 0): Promise<Station> {
  const runsFolder = scratch();
  const options = { rig: "virtual/console", runsFolder, db: join(runsFolder, "history.sqlite"), ...changes };
  return new Station(await setUp({ suites: [asFile(suite, "test.suite.yaml")], ...options }), nowMs);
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

  test("may have empty sockets, and never only those", () => {
    const tray = new Tray({ boards: [...boards, { name: "thigh" }] });
    expect(() => tray.scan("--")).toThrow("Every socket");
    for (const text of ["-", "ab1"]) tray.scan(text);
    expect(() => tray.scan("AB1")).toThrow("already scanned for chest");
    tray.scan("--");
    expect([tray.serials, tray.empty, tray.next]).toEqual([{ chest: "ab1" }, ["wrist", "thigh"], undefined]);
  });
});

describe("a board in a run", () => {
  const specs = { "link.per": { vulnerable: true }, "clock.drift": { disturbs: true } };
  const failing = (board: string, name: string) => ({ test: "T", board, name, value: 9, verdict: "fail" });
  const standingsOf = (...boards: object[]): Standings => {
    const standings = new Standings(specs);
    standings.entry({ type: "run", boards });
    return standings;
  };

  test("has failed for good only when no neighbour can be the cause, and is cleared for its retest", () => {
    const standings = standingsOf({ name: "a" }, { name: "b" }, { name: "c" });
    standings.measured([failing("a", "link.per"), failing("a", "clock.drift"), failing("b", "link.per")]);
    const finals = () => ["a", "b", "c"].map((name) => standings.of(name)?.isFinal);
    expect(finals()).toEqual([true, false, undefined]);
    standings.entry({ type: "test", name: "T", boards: ["b"], without: ["a"] });
    expect(finals()).toEqual([true, undefined, undefined]);
    const alone = standingsOf({ name: "a" });
    alone.measured([failing("a", "link.per")]);
    expect(alone.of("a")?.isFinal).toBe(true);
  });

  test("is cleared for its retry, and has failed for good once the next test opens", () => {
    const standings = standingsOf({ name: "a" });
    const finals = [undefined, 2].flatMap((attempt) => {
      standings.entry({ type: "test", name: "T", boards: ["a"], attempt });
      const before = standings.of("a")?.isFinal;
      standings.measured([{ ...failing("a", "link.per"), retryable: true }]);
      return [before, standings.of("a")?.isFinal];
    });
    expect(finals).toEqual([undefined, false, undefined, false]);
    standings.entry({ type: "test", name: "U", boards: [], leftOut: ["a"] });
    expect([standings.of("a")?.isFinal, ...standings.leftOut]).toEqual([true, "a"]);
  });

  test("has not failed when the known-good board fails too", () => {
    const standings = standingsOf({ name: "a" }, { name: "golden", reference: true });
    standings.measured([failing("a", "clock.drift"), failing("golden", "clock.drift")]);
    expect(standings.of("a")).toBeUndefined();
  });
});

describe("a station", () => {
  test("counts a label that is read twice once, and takes it as a retest later", async () => {
    let nowMs = 0;
    const station = await stationFor(JOIN, {}, () => nowMs);
    await scanAndWait(station, "A1");
    nowMs += 900;
    await scanAndWait(station, "A1");
    expect([station.recent.length, station.outcome?.result.verdict]).toEqual([1, "pass"]);
    nowMs += 5000;
    await scanAndWait(station, "A1");
    expect(station.recent).toHaveLength(2);
  });

  test("takes no label for an answer, and gives a suite the serial number and the run its tags", async () => {
    let nowMs = 0;
    const suite = JOIN.replace(
      "steps: [",
      'steps: [{ flash: { image: test.suite.yaml, command: [echo, "{image}", "{serial}"] } }, { prompt: "Close the lid on {serial}" }, ',
    );
    const station = await stationFor(
      suite,
      { pattern: serialPattern("(?<serial>\\w+)/(?<tag_reel>\\d)") },
      () => nowMs,
    );
    station.settings = { ...station.settings, lot: " L1 ", tags: "rev=B, note=a, b" };
    station.enter(station.turn, "A1/7");
    await vi.waitFor(() => expect(station.prompts.current?.message).toBe("Close the lid on A1"), PATIENT);
    nowMs += 60_000;
    for (const scan of ["A1/7", "B2/7", "REEL-0042"]) {
      station.enter(station.turn, scan);
      expect([station.notice, !!station.prompts.current]).toEqual([expect.stringContaining("looks like a scan"), true]);
    }
    await scanAndWait(station, "=REEL-0042");
    expect(station.outcome?.result).toMatchObject({
      boards: [{ serial: "A1", tags: { reel: "7" } }],
      tests: [{ notes: ["Close the lid on A1: REEL-0042"] }],
      run: { lot: "L1", tags: { rev: "B", note: "a, b" } },
    });
  });

  test.each([
    ["{}", /NOT TESTED.*R-2.*Pattern&quot; needs.*no board can pass/, "inconclusive"],
    ["{ R-2: no turntable here }", /^(?!.*no board can pass).*WAIVED.*R-2.*no turntable here/, "pass"],
  ])(
    "with the waivers %s names the requirements that it leaves out before the first scan",
    async (waive, shown, verdict) => {
      const suite = `complete: true\n${JOIN}  - name: Pattern
    optional: true
    steps: [{ angle: 90 deg }, { record: 1 s }]
    expect: { link.rssi: { min: -90 dBm, id: R-2 } }
`;
      const rig = `instruments: { relays: { driver: lcus } }
receivers: { base: { profile: console } }
boards: { dut: { id: 1, power: { instrument: relays } } }
waive: ${waive}
virtual: { network: console }`;
      const station = await stationFor(suite, { rig: asFile(rig, "bench.rig.yaml") });
      expect(String(viewOf(station).parts.cautions)).toMatch(shown);
      await scanAndWait(station, "A1");
      expect(station.outcome?.result.verdict).toBe(verdict);
    },
  );

  test("says what it will not test before the first scan, and when its known-good board has moved", async () => {
    const suite = `tests:
  - { name: Clock, steps: [{ record: 10 s }], expect: { clock.drift: { within: 1000 ppm } } }
  - { name: Pattern, optional: true, steps: [{ angle: 90 deg }, { record: 1 s }] }
`;
    const rigAt = (ppm: number): string =>
      asFile(
        `{ name: bench, receivers: { base: { profile: console } }, boards: { dut: { id: 1 }, golden: { id: 2, reference: true } },
           virtual: { network: console, boards: { golden: { drift: ${ppm} ppm } } } }`,
        "bench.rig.yaml",
      );
    const db = join(scratch(), "history.sqlite");
    const cautionsOf = (station: Station): string => String(viewOf(station).parts.cautions);
    const steady = await stationFor(suite, { rig: rigAt(10), db });
    expect(cautionsOf(steady)).toMatch(/will not test.*Pattern: needs/);
    for (let run = 0; run < 10; run++) await scanAndWait(steady, `A${run}`);
    expect(cautionsOf(steady)).not.toContain("drifted");
    const moved = await stationFor(suite, { rig: rigAt(40), db });
    await scanAndWait(moved, "B1");
    expect(moved.outcome?.result.verdict).toBe("pass");
    for (const station of [moved, await stationFor(suite, { rig: rigAt(40), db })])
      expect(cautionsOf(station)).toMatch(
        /has drifted: the known-good board golden gave \+(40|39\.9).* for Oscillator error/,
      );
  });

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

test("a POST that states no length is answered like any other", async () => {
  const { url, close } = await listen(await stationFor(JOIN), { host: "127.0.0.1" }, 0);
  onTestFinished(close);
  const { host, port } = new URL(url);
  const statusOf = async (path: string, rest = "\r\n"): Promise<string> => {
    const socket = connect(Number(port), "127.0.0.1");
    socket.write(`POST ${path} HTTP/1.1\r\nHost: ${host}\r\nConnection: close\r\n${rest}`);
    return (await text(socket)).split(" ")[1];
  };
  const chunked = (body: string): string =>
    `Transfer-Encoding: chunked\r\n\r\n${body.length.toString(16)}\r\n${body}\r\n0\r\n\r\n`;
  expect([await statusOf("/stop"), await statusOf("/undo"), await statusOf("/enter")]).toEqual(["200", "200", "400"]);
  expect(await statusOf("/settings", chunked('{"lot":"L"}'))).toBe("200");
  expect(await statusOf("/settings", chunked(" ".repeat(20_000)))).toBe("413");
});

test("the terminal scans, prompts and judges board after board, until its input ends", async () => {
  const args = ["--rig", "virtual/console", "--terminal", "--serial-pattern", "\\d{5}"];
  const { stdout, exitCode } = await execa(
    process.execPath,
    [PROGRAM, "station", asFile(PROMPTED, "a.suite.yaml"), ...args],
    {
      cwd: scratch(),
      input: "417\t00417\t\n00417\n\nyes\n00418\n\nno\n",
    },
  );
  expect(stdout).toMatch(/"417" does not match.*Close the lid.*PASS {2}dut {2}SN 00417.*FAIL {2}dut {2}SN 00418/s);
  expect(stdout).toMatch(/"00417" looks like a scan.*Pull dut, SN 00418\n {2}Join: the operator answered no/s);
  expect(exitCode).toBe(0);
});
