/** A copy of the project to build or pack, since building in place would take dist/ from under the other tests. */
import { cpSync, symlinkSync } from "node:fs";
import { basename, join, relative } from "node:path";
import { execa } from "execa";
import { packageRoot } from "../../bench/core/shipped.ts";

const NOT_SOURCE = /^(\.git.*|node_modules|dist|bsnbench-runs|.*\.tgz)$/;

/** The copy borrows this project's libraries. `keeps` is given each path from the project's root. */
export function copySource(folder: string, keeps = (_path: string): boolean => true): void {
  const filter = (path: string): boolean =>
    path === packageRoot || (!NOT_SOURCE.test(basename(path)) && keeps(relative(packageRoot, path)));
  cpSync(packageRoot, folder, { recursive: true, filter });
  symlinkSync(join(packageRoot, "node_modules"), join(folder, "node_modules"));
}

export const RELEASE = "1e9741261a3880e3fce5dbca2ca19b407b1cefa5";

/** Takes the last release from git history, and builds it with today's libraries. */
export async function buildRelease(folder: string): Promise<void> {
  await execa("git", ["archive", RELEASE], { cwd: packageRoot, encoding: "buffer" }).pipe("tar", ["x", "-C", folder]);
  symlinkSync(join(packageRoot, "node_modules"), join(folder, "node_modules"));
  await execa(process.execPath, ["ci/build.mjs"], { cwd: folder });
}

/** npm passes its own settings to scripts, and those would steer the installs in a test. */
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(package|lifecycle|config_(local_prefix|allow))/i.test(name)),
);

/** Runs npm with no compiler, and gives what it printed. */
export async function npm(cwd: string, ...args: string[]): Promise<string> {
  return (await execa("npm", args, { cwd, env: { ...env, CC: "false", CXX: "false" }, extendEnv: false })).stdout;
}

/** Packs the project in `cwd`, or fetches a package that is named, and gives the tarball's path. */
export async function pack(cwd: string, ...name: string[]): Promise<string> {
  return join(cwd, (await npm(cwd, "pack", "--silent", "--prefer-offline", ...name)).split("\n").at(-1) as string);
}
