/** The layout in docs/architecture.md: the linter refuses each breach of it, and each network can be taken out. */
import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { execa } from "execa";
import { expect, test } from "vitest";
import { packageRoot } from "../../bench/core/shipped.ts";
import { scratch } from "../../bench/testing/virtual.ts";
import { copySource } from "./source.ts";

const ORDER =
  "core stats ports wire instruments checks config run reports store virtual networks app station cli".split(" ");
const foldersIn = (path: string): string[] =>
  readdirSync(join(packageRoot, path), { withFileTypes: true }).flatMap((one) => (one.isDirectory() ? [one.name] : []));
const NETWORKS = foldersIn("bench/networks");
const program = (name: string): string => join(packageRoot, "node_modules/.bin", name);

test("the linter refuses each import that the layout forbids, and no other", async () => {
  expect(foldersIn("bench").sort()).toEqual([...ORDER, "testing", "vitest"].sort());
  const pairs = <T>(all: T[]): [T, T][] => all.flatMap((a) => all.flatMap((b): [T, T][] => (a === b ? [] : [[a, b]])));
  const [network] = NETWORKS;
  const cases: [from: string, to: string, refused: boolean][] = [
    ...pairs(ORDER).map(([a, b]) => [
      `${a}/from-${b}`,
      `${b}/x`,
      ORDER.indexOf(b) > ORDER.indexOf(a) || (a === "virtual" && ["checks", "stats"].includes(b)),
    ]),
    ...pairs(NETWORKS).flatMap(([a, b]) =>
      ["", "checks/", "virtual/"].map((part) => [`networks/${a}/${part}${b}`, `networks/${b}/kinds`, true]),
    ),
    ...["checks", "stats", `networks/${network}/checks`].map((to, index) => [
      `networks/${network}/virtual/a${index}`,
      `${to}/x`,
      true,
    ]),
    ...["app", "station", "cli/commands", "vitest"].flatMap((from) => [
      [`${from}/list`, "networks/index", true],
      [`${from}/one`, `networks/${network}/index`, true],
    ]),
    [`networks/${network}/checks/peek`, `networks/${network}/virtual/x`, true],
    [`networks/${network}/virtual/air`, "virtual/x", false],
    ["wire/table/deep", "run/judge/x", true],
    ["app/catalog", "networks/index", false],
    ["core/hen", "core/egg", true],
    ["core/egg", "core/hen", true],
  ];
  const cwd = scratch({ ".gitignore": "dist", "package.json": "{}" });
  for (const name of ["biome.json", "ci/layout.json"]) cpSync(join(packageRoot, name), join(cwd, name));
  for (const [from, to] of cases) {
    const path = join(cwd, "bench", `${from}.ts`);
    mkdirSync(dirname(path), { recursive: true });
    const specifier = relative(dirname(from), to).replace(/^(?!\.)/, "./");
    writeFileSync(path, `import type { X as Y } from "${specifier}.ts";\nexport type X = Y[];\n`);
  }
  const args = ["lint", "--reporter=github", "--max-diagnostics=none"];
  const { stdout, stderr } = await execa(program("biome"), args, { cwd, reject: false });
  const refused = [...stdout.matchAll(/(?:noRestrictedImports|noImportCycles),file=[^,]*?\bbench\/([^,]+)\.ts,/g)];
  expect(refused.map(([, from]) => from).sort(), stderr).toEqual(
    cases.flatMap(([from, , is]) => (is ? [from] : [])).sort(),
  );
});

test.each(NETWORKS)("without %s, the product builds, and runs the other networks", async (gone) => {
  const cwd = scratch();
  copySource(cwd, (path) => !new RegExp(`/${gone}([/.-]|$)`).test(path));
  const list = join(cwd, "bench/networks/index.ts");
  writeFileSync(list, readFileSync(list, "utf8").replace(new RegExp(`^.*/${gone}/.*\\n`, "m"), ""));
  await execa(process.execPath, ["ci/build.mjs"], { cwd });
  await execa(program("tsc"), { cwd });

  const run = (...args: string[]) => execa(process.execPath, ["dist/bsnbench.js", ...args], { cwd });
  const { suites, rigs, profiles } = JSON.parse((await run("list", "--json")).stdout);
  expect(suites.map(({ name }) => dirname(name))).not.toContain(gone);
  await run("validate", ...[...suites, ...rigs, ...profiles].map(({ name }) => name));
  if (gone === "eod") await expect(run("train", "posture", "a.csv")).rejects.toThrow("no network has a model to train");
  for (const other of NETWORKS.filter((name) => name !== gone)) {
    const { stdout } = await run("run", `${other}/inspection`, "--rig", `virtual/${other}`, "--json");
    expect(JSON.parse(stdout).verdict).toBe("pass");
  }
});
