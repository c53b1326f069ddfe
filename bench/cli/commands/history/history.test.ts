import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Command } from "commander";
import { parse } from "csv-parse/sync";
import { afterEach, expect, test, vi } from "vitest";
import { InputError, messageOf } from "../../../core/errors.ts";
import { resultOf, type Sketch, savedRun } from "../../../store/testing.ts";
import { runVirtual, scratch } from "../../../testing/virtual.ts";
import { gauge } from "./gauge.ts";
import { declareHistory } from "./history.ts";

afterEach(() => void vi.unstubAllEnvs());

async function history(...args: string[]): Promise<{ stdout: string; stderr: string; exitCode: unknown }> {
  const said = { stdout: "", stderr: "" };
  const spies = (["stdout", "stderr"] as const).map((name) =>
    vi.spyOn(process[name], "write").mockImplementation((text) => {
      said[name] += text;
      return true;
    }),
  );
  const root = new Command().exitOverride();
  declareHistory(root);
  await root.parseAsync(["history", ...args], { from: "user" }).catch((error) => {
    said.stderr += messageOf(error);
    process.exitCode = error instanceof InputError ? 2 : 3;
  });
  for (const spy of spies) spy.mockRestore();
  const { exitCode } = process;
  process.exitCode = undefined;
  return { ...said, exitCode };
}

/** Imports these runs into a new default history, and returns the folder that holds it and them. */
async function imported(...sketches: Sketch[]): Promise<string> {
  const folder = scratch();
  vi.stubEnv("BSNBENCH_DB", join(folder, "history.sqlite"));
  for (const [index, sketch] of sketches.entries()) savedRun(join(folder, String(index)), sketch);
  if (sketches.length > 0) expect(await history("import", folder)).toMatchObject({ exitCode: 0 });
  return folder;
}

test("CSV keeps zeros, quotes and line breaks, and runs no formula", async () => {
  const texts = ["00417", '<b>"a", b</b>', "two\nlines", "=1+1", "+1", "-1", "@SUM(A1)", "\t=1", "\r=2"];
  await imported(...texts.map((text) => ({ serial: text, operator: text, measurements: [{ value: -3 }] })));
  const rows: Record<string, string>[] = parse((await history("--csv")).stdout, { columns: true });
  const kept = ["00417", '<b>"a", b</b>', "two\nlines", "'=1+1", "'+1", "'-1", "'@SUM(A1)", "'\t=1", "\\x0d=2"];
  expect(rows.reverse().map(({ operator }) => operator)).toEqual(kept);
  // A serial number is also trimmed.
  expect(rows.map(({ serial }) => serial)).toEqual([...kept.slice(0, -2), "'=1", "'=2"]);
  expect((await history("lot", "L1", "--csv")).stdout).toContain(",-50,50,9,0,-3,0,\r\n");
  expect(JSON.parse((await history("--json", "--serial", "=1+1")).stdout)).toMatchObject([{ serial: "=1+1" }]);
});

test("text from a board cannot steer the terminal or forge a row", async () => {
  await imported({ serial: "1\n\x1b[2J" });
  expect((await history()).stdout.split("\n")).toEqual([expect.any(String), expect.stringContaining("1 \\x1b[2J"), ""]);
});

test("a lot is shown with its yield, rounded down, and its causes", async () => {
  await imported(
    { serial: "1" },
    { serial: "2" },
    { serial: "3", verdict: "fail" },
    { serial: "3" },
    { partial: true },
  );
  const { stdout } = await history("--lot", "L1");
  expect(stdout).toMatch(/First-pass yield +66\.6 % +2 passed, 1 failed.*\nFinal yield +100 %/);
  expect(stdout).toMatch(/Left out of yield: partial run 1\n\n.*\n1 +Oscillator +clock\.drift/);
});

test("a lot names the boards that cannot ship, and none that passed a retest", async () => {
  await imported(
    { serial: "1", verdict: "fail" },
    { serial: "1" },
    { serial: "2" },
    { serial: "2", verdict: "fail" },
    { serial: "2", verdict: "aborted" },
    { serial: "3", verdict: "inconclusive" },
    { serial: "4", verdict: "aborted" },
    { serial: "5", verdict: "error" },
    { serial: "6", partial: true },
    { serial: "7", reference: true },
    { serial: "8", reference: true, verdict: "error" },
    { verdict: "fail" },
  );
  expect((await history("lot", "L1")).stdout).toContain(
    "\nFailed: SN 2\nStill inconclusive: SN 3\nNever tested to the end: SN 4, 5, 6\n",
  );
});

test("a day is a whole local day", async () => {
  vi.stubEnv("TZ", "Asia/Tokyo");
  // Midnight in Tokyo is 180 minutes after noon UTC.
  await imported({ id: "before", minute: 179 }, { id: "after", minute: 180 });
  const ids = async (...args: string[]): Promise<string[]> =>
    JSON.parse((await history("--json", ...args)).stdout).map(({ run }: { run: string }) => run);
  expect(await ids("--until", "2026-12-01")).toEqual(["before"]);
  expect(await ids("--since", "2026-12-02", "--until", "2026-12-02")).toEqual(["after"]);
  expect(await ids("--since", "2026-12-01T15:00Z")).toEqual(["after"]);
});

test("a query says when it leaves rows out, or finds only virtual ones", async () => {
  await imported({ virtual: true }, { virtual: true });
  expect(await history("--json")).toMatchObject({
    stdout: "[]\n",
    stderr: expect.stringMatching(/2 virtual.*--virtual/),
  });
  expect(await history("--virtual", "--limit", "1")).toMatchObject({
    stdout: expect.stringMatching(/^.*\n.*\nVIRTUAL RUNS.*\n$/),
    stderr: expect.stringContaining("the newest 1"),
  });
});

test("compare takes folders and ids, and show prints a stored run", async () => {
  const folder = await imported(
    { id: "aaaaaaaa", measurements: [{ value: 10, interval: [9, 11] }] },
    { id: "bbbbbbbb", verdict: "fail", measurements: [{ value: 70, interval: [68, 72] }] },
  );
  expect((await history("compare", join(folder, "0"), "bbbbbb")).stdout).toMatch(
    /MOVED .* 10 ppm +70 ppm \(failed\) +\+60 ppm +± 3 ppm/,
  );
  expect(JSON.parse((await history("show", "bbbbbb", "--json")).stdout)).toMatchObject({ verdict: "fail" });
});

test("import takes a run that has only its journal, and goes on past what it cannot read", async () => {
  const folder = await imported();
  const killed = scratch();
  await runVirtual({ suite: "console/inspection", rig: "virtual/console", serials: { dut: "00417" } }, killed);
  const bad = { torn: "{", other: "[]", newer: JSON.stringify({ ...resultOf(), format: 99 }) };
  for (const [name, text] of Object.entries(bad))
    writeFileSync(join(savedRun(join(folder, name)), "result.json"), text);
  const { stdout, stderr, exitCode } = await history("import", folder, join(folder, "absent"), killed, killed);
  expect(stdout).toMatch(/: added \(pass\)\n.*: already there/);
  expect(stderr).toMatch(
    /has result format 99.*\n.*is not a result of bsnbench.*\n.*is damaged.*\n.*absent holds no run/,
  );
  expect(exitCode).toBe(2);
  expect(JSON.parse((await history("--virtual", "--json")).stdout)).toMatchObject([{ serial: "00417" }]);
});

test("runs that hold no gauge study over sockets point to the other appraisers", async () => {
  await imported({ serial: "1" });
  await expect(gauge(undefined, {})).rejects.toThrow("over station or operator (--over)");
});

test("a question makes no database", async () => {
  const path = join(scratch(), "typo.sqlite");
  expect((await history("--db", path, "lot")).stderr).toContain(`there is no history at ${path}`);
  expect(existsSync(path)).toBe(false);
});

test.for([
  ["improt x", 'Did you mean "import"'],
  ["00417", "write --serial 00417"],
  ["outliers L1", '"bsnbench history lot LOT" shows'],
  ["--verdict failed", 'Did you mean "fail"'],
  ["--since 2026-02-30", "is not a date"],
  ["--until 12/01/2026", "is not a date"],
  ["--json --csv", "choose one"],
  ["lot L2", 'Did you mean "L1"'],
  ["lot L1 --serial 1", "takes no --serial"],
  ["compare 1.0 aaaaaa", "compare two runs, or two builds"],
  ["compare 1.0 1.1", 'no run or firmware build "1.1"'],
] as const)("history %s is refused", async ([line, message]) => {
  await imported({ id: "aaaaaaaa", firmware: "1.0" });
  expect(await history(...line.split(" "))).toEqual({
    stdout: "",
    stderr: expect.stringContaining(message),
    exitCode: 2,
  });
});
