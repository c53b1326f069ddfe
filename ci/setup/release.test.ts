/**
 * The two promises, against the last release: what was written for it keeps working, and what it stored still opens.
 * The release is taken from git history, and built with today's libraries.
 */
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { execa } from "execa";
import { afterAll, beforeAll, beforeEach, describe, expect, test } from "vitest";
import { program } from "../../bench/cli/program.ts";
import { packageRoot } from "../../bench/core/shipped.ts";
import { bsnbench } from "../../bench/testing/cli.ts";
import { resultIn } from "../../bench/testing/served.ts";
import { named, scratch } from "../../bench/testing/virtual.ts";
import { labBench } from "./served.ts";
import { buildRelease, RELEASE } from "./source.ts";

const git = (...args: string[]) => execa("git", args, { cwd: packageRoot, reject: false });
const hasHistory = !(await git("cat-file", "-e", `${RELEASE}^{tree}`)).failed;
const old = mkdtempSync(join(tmpdir(), "bsnbench-release-"));
const release = (args: string[], cwd = old) =>
  execa(process.execPath, [join(old, "dist/bsnbench.js"), ...args], { cwd, reject: false });

beforeAll(async () => {
  if (!hasHistory) return;
  await buildRelease(old);
  // A rig that named a shipped profile would get today's, so each is pointed at the release's own file.
  for (const path of filesIn("rigs", /\.rig\.yaml$/)) {
    const own = (_: string, name: string): string => `profile: ${join(old, "fixtures/profiles", name)}.profile.yaml`;
    writeFileSync(path, readFileSync(path, "utf8").replace(/profile: ([\w-]+)/g, own));
  }
});
beforeEach(({ skip }) => skip(!hasHistory, `needs commit ${RELEASE}: use a full clone, or "git fetch --unshallow"`));
afterAll(() => rmSync(old, { recursive: true }));

function filesIn(folder: string, pattern: RegExp): string[] {
  const names = readdirSync(join(old, folder), { recursive: true, encoding: "utf8" });
  return names.flatMap((name) => (pattern.test(name) ? join(old, folder, name) : []));
}

function expectKept(before: string[], now: string[]): void {
  expect(before).not.toEqual([]);
  const kept = new Set(now);
  expect(before.filter((name) => !kept.has(name))).toEqual([]);
}

/** A lab's project, which holds one of the release's examples and has today's bsnbench installed. */
function lab(example: string): string {
  const cwd = scratch({ "package.json": '{ "type": "module" }' });
  cpSync(join(old, "examples", example), cwd, { recursive: true });
  mkdirSync(join(cwd, "node_modules"));
  symlinkSync(packageRoot, join(cwd, "node_modules/bsnbench"));
  symlinkSync(join(packageRoot, "node_modules/vitest"), join(cwd, "node_modules/vitest"));
  return cwd;
}

const suiteOf = (name: string): string => join(old, "suites", `${name}.suite.yaml`);
const rigOf = (name: string): string => join(old, "rigs", `${name}.rig.yaml`);
const inspect = (network: string): string[] => [
  ...["run", suiteOf(`${network}/inspection`), "--rig", rigOf(`virtual/${network}`), "--out", "out"],
];
const NETWORKS = ["console", "eod", "home", "ipanema", "textile"];

describe("what was written for the release", () => {
  test("finds every command, flag and argument", async () => {
    const wordsOf = (command, above = ""): string[] => {
      const path = `${above} ${command.name()}`;
      return [
        ...command.options.flatMap(({ long, short, required }) =>
          [long, short].map((flag) => `${path} ${flag} ${required ? "VALUE" : ""}`),
        ),
        ...command.registeredArguments.map((_, index) => `${path} argument ${index}`),
        ...command.commands.flatMap((one) => [`${path} ${one.name()}`, ...wordsOf(one, path)]),
      ];
    };
    const before = await import(join(old, "bench/cli/program.ts"));
    expectKept(wordsOf(before.program()), wordsOf(await program()));
  });

  test("finds every export", async () => {
    const script = `for (const entry of ["bsnbench", "bsnbench/vitest"])
      for (const [name, value] of Object.entries(await import(entry))) console.log(entry, name, typeof value);`;
    const exportsIn = async (cwd: string) =>
      (await execa(process.execPath, ["--input-type=module", "-e", script], { cwd, lines: true })).stdout;
    expectKept(await exportsIn(old), await exportsIn(packageRoot));
  });

  // With no word, `list` gives the suites, rigs, profiles and drivers.
  test.each(["list", "list steps", "list measurements", "list records", "list faults"])(
    "finds every name in %s",
    async (command) => {
      const namesBy = async (run): Promise<string[]> => {
        const { stdout } = await run([...command.split(" "), "--json"]);
        return Object.entries<{ name: string; description: string }[]>(JSON.parse(stdout)).flatMap(([section, rows]) =>
          rows.map(({ name, description }) => {
            const unit = section === "measurements" ? /\[[^[]*\]$/.exec(description) : "";
            return `${section} ${name} ${unit}`;
          }),
        );
      };
      expectKept(await namesBy(release), await namesBy(bsnbench));
    },
  );

  test.each(["suite", "rig", "profile"])("finds every key of a %s", (kind) => {
    const keysOf = (schema, path = ""): string[] =>
      Object.entries(typeof schema === "object" ? (schema ?? {}) : {}).flatMap(([key, part]) =>
        key === "properties"
          ? Object.entries(part).flatMap(([name, inner]) => [`${path}.${name}`, ...keysOf(inner, `${path}.${name}`)])
          : keysOf(part, path),
      );
    const keysIn = (root: string) =>
      keysOf(JSON.parse(readFileSync(join(root, `dist/schemas/${kind}.schema.json`), "utf8")));
    expectKept(keysIn(old), keysIn(packageRoot));
  });

  test("has valid suites, rigs and profiles, and each qualification still fits its rig", async () => {
    const files = ["suites", "rigs", "fixtures/profiles"].flatMap((one) =>
      filesIn(one, /\.(suite|rig|profile)\.yaml$/),
    );
    expect(files).toHaveLength(31);
    const fits = NETWORKS.slice(1).map((one) => [suiteOf(`${one}/qualification`), "--rig", rigOf(`virtual/${one}`)]);
    for (const args of [files, ...fits]) {
      const { exitCode, stdout, stderr } = await bsnbench(["validate", ...args]);
      expect(exitCode, `${stdout}${stderr}`).toBe(0);
    }
  });

  test("runs the plugin example", async () => {
    const cwd = lab("plugin");
    const { env, isOn } = await labBench();
    const run = await bsnbench(["run", "cell.suite.yaml", "--rig", "lab.rig.yaml", "--out", "out"], { cwd, env });
    expect([run.exitCode, isOn()], `${run.stdout}${run.stderr}`).toEqual([0, false]);
    expect(resultIn(join(cwd, "out")).measurements[0]?.value).toBeCloseTo(3.7, 2);
  });

  test("runs the vitest example", async () => {
    const args = ["node_modules/vitest/vitest.mjs", "run", "--maxWorkers=1"];
    const { stdout } = await execa(process.execPath, args, { cwd: lab("vitest"), env: { NO_COLOR: "1" } });
    expect(stdout).toMatch(/Test Files +2 passed/);
  });
});

const placesIn = ({ measurements }): string[] =>
  measurements.map(({ test, board, point, name, unit }) => JSON.stringify([test, board, point, name, unit]));

// A value may differ from the release's, where a wrong one was corrected. A measurement may not go, or a verdict turn.
describe("a run by the release", () => {
  test.each([...NETWORKS.map((network) => [network, []]), ["console", ["--fault", "dut=oscillator:46446"]]])(
    "of %s %j replays, is in the history, and can be made again from the same files",
    async (network, faults) => {
      const cwd = scratch();
      const args = [...inspect(network), ...faults];
      const { exitCode } = await release(args, cwd);
      expect(exitCode).toBe(faults.length === 0 ? 0 : 1);
      const stored = resultIn(join(cwd, "out"));

      const shown = await bsnbench(["history", "show", stored.run.id, "--json"], { cwd });
      expect(JSON.parse(shown.stdout)).toEqual(stored);

      const replayed = await bsnbench(["replay", "out", "--json"], { cwd });
      const again = await bsnbench([...args, "--json"], { cwd: scratch() });
      for (const ended of [replayed, again]) {
        expect(ended.exitCode, String(ended.stderr)).toBe(exitCode);
        const result = JSON.parse(ended.stdout);
        expectKept(placesIn(stored), placesIn(result));
        expect(named(result, "fail")).toEqual(named(stored, "fail"));
      }
    },
  );

  test("leaves models that today's checks read", async () => {
    const only = ["--only", "EOD-3", "--only", "EOD-5"];
    const args = ["run", suiteOf("eod/qualification"), "--rig", rigOf("virtual/eod"), ...only];
    const { exitCode, stdout } = await bsnbench(args, { cwd: scratch() });
    expect([exitCode, stdout]).toEqual([0, expect.stringMatching(/PASS .* heat\./)]);
  });
});

test("the samples that the release stored are unchanged", () => {
  const samples = filesIn("fixtures/formats", /\.(json|jsonl|sqlite)$/);
  const today = (path: string): Buffer => readFileSync(path.replace(old, packageRoot));
  expect(samples).toHaveLength(6);
  expect(samples.filter((path) => !readFileSync(path).equals(today(path)))).toEqual([]);
});
