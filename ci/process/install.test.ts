/** The committed tree, as a new user gets it. */
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { execa } from "execa";
import { describe, expect, it } from "vitest";
import { packageRoot } from "../../bench/core/shipped.ts";
import { scratch } from "../../bench/testing/virtual.ts";
import { npm, pack } from "../setup/source.ts";

async function clone() {
  const folder = scratch();
  await execa("git", ["clone", "--quiet", packageRoot, folder]);
  return folder;
}

/** The most that an install may take on disk, in millions of bytes. */
const MOST_MB = 55;

/** Installs into a new project, and runs the main job there. */
async function installAndRun(source) {
  const cwd = scratch({ "package.json": "{}" });
  await npm(cwd, "install", "--prefer-offline", source);
  const { stdout: used } = await execa("du", ["-sk", "node_modules"], { cwd });
  expect((Number.parseInt(used, 10) * 1024) / 1e6).toBeLessThanOrEqual(MOST_MB);
  const run = (...args) => execa(join(cwd, "node_modules/.bin/bsnbench"), args, { cwd, reject: false });
  const { stdout, stderr } = await run("run", "ipanema/inspection", "--rig", "virtual/ipanema", "--out", "out");
  expect([stdout, stderr]).toEqual([expect.stringMatching(/^PASS {2}wrist/m), ""]);
  // Only echarts writes this attribute.
  expect(readFileSync(join(cwd, "out/report.html"), "utf8")).toContain("baseProfile");
  return { cwd, run };
}

describe("with no compiler", { timeout: 600_000 }, () => {
  it("a fresh clone starts, and what it packs runs in another folder, with koffi or without", async () => {
    const folder = await clone();
    expect(await npm(folder, "start")).toMatch(/^PASS {2}wrist/m);
    const { cwd, run } = await installAndRun(await pack(folder));

    rmSync(join(cwd, "node_modules/koffi"), { recursive: true });
    const plugin = "node_modules/bsnbench/examples/network/plugin.mjs";
    expect((await run("selftest", "--plugin", plugin, "--runs", "1")).exitCode).toBe(0);
    const sim = await run("sim", "virtual/console");
    expect([sim.exitCode, sim.stderr]).toEqual([3, expect.stringMatching(/^.*"npm install koffi".*$/)]);
  });

  it("it installs from a git URL", async () => {
    await installAndRun(`git+${pathToFileURL(await clone())}`);
  });
});
