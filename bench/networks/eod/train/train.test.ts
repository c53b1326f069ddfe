import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Command } from "commander";
import { afterEach, expect, test, vi } from "vitest";
import { bsnbench } from "../../../testing/cli.ts";
import { scratch } from "../../../testing/virtual.ts";
import { declareModels } from "./train.ts";

const table = (header: string, count: number, row: (index: number) => string): string =>
  [header, ...Array.from({ length: count }, (_, index) => row(index)), ""].join("\n");

const POSTURES = Object.fromEntries(
  ["ann", "bo"].flatMap((subject) => [
    [`${subject}_up.csv`, table("time,chest_z [m/s^2]", 331, (i) => `${i},-9.80665`)],
    [`${subject}_down.csv`, table("time,chest_z [m/s^2]", 331, (i) => `${i},0`)],
  ]),
);
const NAMES = ["--names", "{subject}_{label}.csv"];

/** The skin rises by 0.2 °C in 2 min, so danger follows from 36.3 °C. */
const warming = (subject: string): string =>
  table(
    "subject,time [min],skin,activity,cooling",
    200,
    (i) => `${subject},${i / 10},${35.305 + i / 100},sitting,none`,
  );

afterEach(() => {
  vi.restoreAllMocks();
  process.exitCode = undefined;
});

/** Trains on every table in the folder, and returns what was printed. */
async function train(kind: string, folder: string, ...options: string[]): Promise<{ out: string; err: string }> {
  const [out, err] = [process.stdout, process.stderr].map((stream) => vi.spyOn(stream, "write").mockReturnValue(true));
  const root = new Command();
  declareModels(root.command("train"));
  const tables = readdirSync(folder).flatMap((name) => (name.endsWith(".csv") ? join(folder, name) : []));
  await root.parseAsync(["train", kind, ...tables, "--out", join(folder, "m.json"), ...options], { from: "user" });
  return { out: out?.mock.calls.join("") ?? "", err: err?.mock.calls.join("") ?? "" };
}

test("a posture model is trained in g from file names, and analyze judges it on another table", async () => {
  const cwd = scratch({
    ...POSTURES,
    "later.txt": table("chest_z,label", 262, (i) => (i < 131 ? "-0.9,standing" : `${i < 241 ? -0.1 : -0.9},down`)),
  });
  const { out, err } = await train("posture", cwd, ...NAMES, "--relabel", "up=standing", "--virtual");
  expect(out).toContain("100.00 %");
  expect(err).toContain("validated 2/2");
  expect(JSON.parse(readFileSync(join(cwd, "m.json"), "utf8")).nodes[0].threshold).toBe(-0.5);

  const judged = ["--with", "posture: {model: m.json}", "--expect", "posture.reference_accuracy: {min: 99.9 %}"];
  const { stdout, exitCode } = await bsnbench(["analyze", "later.txt", ...judged, "--json"], { cwd });
  // 200 samples have a whole window, and the last 20 of them are the wrong way up.
  expect(JSON.parse(stdout).measurements[0]).toMatchObject({
    value: 90,
    caveat: expect.stringContaining("virtual data"),
  });
  // One bad window in seven settles nothing.
  expect(exitCode).toBe(4);
});

test("a heat-stress model finds its outcomes two minutes on, and too few of them prove nothing", async () => {
  const folder = scratch({ "a.csv": warming("ann"), "b.csv": `${warming("bo")}bo,21,0,sitting,none\n` });
  const { out, err } = await train("heat-stress", folder, "--json", "--min-accuracy", "95 %");
  const { classes, confusion, verdict } = JSON.parse(out);
  expect(classes).toEqual(["danger", "safe"]);
  // Of each subject's 200 rows, 181 have a reading within 6 s of the horizon, and 100 of those are safe.
  expect(confusion).toEqual([
    [162, 0],
    [0, 200],
  ]);
  expect([verdict, process.exitCode]).toEqual(["inconclusive", 4]);
  expect(err).toMatch(/b\.csv:202 {2}skin is not a temperature/);
});

test.each<[string, Record<string, string>, string[], string]>([
  ["posture", POSTURES, [], 'ann_down.csv:1  there is no column "subject"'],
  ["posture", POSTURES, ["--names", "{subjet}_{label}.csv"], 'Did you mean "subject"?'],
  ["posture", POSTURES, ["--names", "{subject}-{label}.csv"], "does not fit --names"],
  ["posture", POSTURES, [...NAMES, "--relabel", "up=down"], "nothing to learn"],
  ["posture", POSTURES, [...NAMES, "--channels", "chest_x"], 'no column "chest_x"'],
  ["posture", { ...POSTURES, "m.json": "precious" }, NAMES, "add --force"],
  ["heat-stress", { "a.csv": warming("ann") }, [], "two subjects or more"],
  ["heat-stress", { "a.csv": warming("ann") }, ["--threshold", "39 degC"], "0 of 181 rows end above 39 °C"],
  ["heat-stress", { "a.csv": warming("ann") }, ["--horizon", "1 h"], "no outcome is known"],
])("bad input is refused, and nothing is written: %#", async (kind, files, options, message) => {
  const folder = scratch(files);
  await expect(train(kind, folder, ...options)).rejects.toThrow(message);
  expect(readdirSync(folder).sort()).toEqual(Object.keys(files).sort());
});
