/**
 * A test runner for Stryker that loads the tests once, and tries the quick and the telling ones first. Stryker's own runner for vitest
 * loads them anew for each of some 5,000 mutants, which takes hours.
 */
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";
import type { Case } from "./collect.ts";

/** The tests of the judge and of stats, and those of the code that calls them. `formats` needs a build. */
const TESTS =
  /^(run\/(judge\/.*|(?!formats)\w+)|stats\/.*|checks\/.*|store\/statistics|networks\/\w+\/checks\/.*)\.test\.ts$/;

/** `ONLY` in the environment chooses among them by path, for quick work on one file. */
const CHOSEN = new RegExp(process.env.ONLY ?? "");
/** A mutant that this much testing has not killed counts as a survivor. It is far under the time-out in stryker.json. */
const BUDGET_MS = 2000;
/** The first run leaves each test's time here, for the processes that come after it. */
const COSTS_FILE = "test-costs.json";

/** What Stryker's instrumented code reads and writes. */
interface Switchboard {
  activeMutant?: string | undefined;
  currentTestId?: string | undefined;
  mutantCoverage?: unknown;
  hitCount?: number;
  hitLimit?: number | undefined;
}

interface MutantRun {
  activeMutant: { id: string; fileName: string };
  testFilter?: string[];
  hitLimit?: number;
}

const switchboard: Switchboard = {};
let tests: typeof import("./collect.ts");
/** Each test's last time, in ms. */
const costs = new Map<string, number>();
/** How many mutants of a file each test has killed, by the file's name and the test's. */
const kills = new Map<string, number>();

async function init(): Promise<void> {
  Object.assign(globalThis, { __stryker__: switchboard });
  // It has loaded this file, and would only trip the programs that the tests start.
  delete process.env.NODE_OPTIONS;
  const files = readdirSync("bench", { recursive: true, encoding: "utf8" }).filter(
    (file) => TESTS.test(file) && CHOSEN.test(file),
  );
  const outfile = resolve(`tests-${process.pid}.mjs`);
  await build({
    stdin: {
      contents: [...files.sort().map((file) => `import "./bench/${file}";`), 'export * from "vitest";'].join("\n"),
      resolveDir: process.cwd(),
    },
    alias: { vitest: "./ci/mutation/collect.ts" },
    absWorkingDir: process.cwd(),
    bundle: true,
    packages: "external",
    format: "esm",
    platform: "node",
    outfile,
  });
  tests = await import(pathToFileURL(outfile).href);
}

/** Why a test failed, if it did. */
async function failureOf({ id, body }: Case): Promise<string | undefined> {
  const fromMs = performance.now();
  try {
    await body();
    costs.set(id, performance.now() - fromMs);
    return undefined;
  } catch (error) {
    return String(error).slice(0, 300);
  } finally {
    for (const cleanUp of tests.cleanUps.splice(0).reverse()) await cleanUp();
  }
}

async function dryRun(): Promise<object> {
  const results: object[] = [];
  for (const one of tests.cases) {
    switchboard.currentTestId = one.id;
    const failureMessage = await failureOf(one);
    const status = failureMessage === undefined ? 0 : 1;
    results.push({ id: one.id, name: one.id, status, failureMessage, timeSpentMs: costs.get(one.id) ?? 0 });
  }
  switchboard.currentTestId = undefined;
  writeFileSync(COSTS_FILE, JSON.stringify([...costs]));
  return { status: "complete", tests: results, mutantCoverage: switchboard.mutantCoverage };
}

async function mutantRun({ activeMutant, testFilter, hitLimit }: MutantRun): Promise<object> {
  Object.assign(switchboard, { activeMutant: activeMutant.id, hitCount: 0, hitLimit });
  if (costs.size === 0 && existsSync(COSTS_FILE))
    for (const [id, ms] of JSON.parse(readFileSync(COSTS_FILE, "utf8"))) costs.set(id, ms);
  const covering = testFilter && new Set(testFilter);
  const chosen = tests.cases.filter(({ id }) => (covering?.has(id) ?? true) && (costs.get(id) ?? 0) < BUDGET_MS);
  const keyOf = ({ id }: Case): string => `${activeMutant.fileName} ${id}`;
  const costOf = (one: Case): number => (costs.get(one.id) ?? 0) / (1 + 30 * (kills.get(keyOf(one)) ?? 0));
  const endMs = performance.now() + BUDGET_MS;
  let nrOfTests = 0;
  for (const one of chosen.sort((a, b) => costOf(a) - costOf(b))) {
    if (performance.now() > endMs) break;
    nrOfTests++;
    const failureMessage = await failureOf(one);
    if (failureMessage === undefined) continue;
    kills.set(keyOf(one), (kills.get(keyOf(one)) ?? 0) + 1);
    return { status: "killed", killedBy: [one.id], failureMessage, nrOfTests };
  }
  return { status: "survived", nrOfTests };
}

const runner = { init, dryRun, mutantRun, capabilities: (): object => ({ reloadEnvironment: false }) };

export const strykerPlugins: object[] = [
  { kind: "TestRunner", name: "loaded-once", factory: Object.assign(() => runner, { inject: [] }) },
];
