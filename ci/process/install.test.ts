/** The committed tree, as a new user gets it. */
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { execa } from "execa";
import { describe, expect, it } from "vitest";
import { packageRoot } from "../../bench/core/shipped.ts";
import { scratch } from "../../bench/testing/virtual.ts";

// npm passes its own settings to scripts, and those would steer the installs here.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(package|lifecycle|config_(local_prefix|allow))/i.test(name)),
);
const npm = (cwd, ...args) => execa("npm", args, { cwd, env: { ...env, CC: "false", CXX: "false" }, extendEnv: false });

async function clone() {
  const folder = scratch();
  await execa("git", ["clone", "--quiet", packageRoot, folder]);
  return folder;
}

async function installAndRun(source) {
  const project = scratch({ "package.json": "{}" });
  await npm(project, "install", "--prefer-offline", source);
  return (await npm(project, "exec", "--no", "--", "bsnbench", "run", "ipanema/inspection", "--rig", "virtual/ipanema"))
    .stdout;
}

describe("with no compiler", { timeout: 600_000 }, () => {
  it("a fresh clone starts, and what it packs runs in another folder", async () => {
    const folder = await clone();
    expect((await npm(folder, "start")).stdout).toMatch(/^PASS {2}wrist/m);
    const tarball = (await npm(folder, "pack", "--silent")).stdout.split("\n").at(-1);
    expect(await installAndRun(join(folder, tarball))).toMatch(/^PASS {2}wrist/m);
  });

  it("it installs from a git URL", async () => {
    expect(await installAndRun(`git+${pathToFileURL(await clone())}`)).toMatch(/^PASS {2}wrist/m);
  });
});
