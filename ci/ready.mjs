// Lets `npm start` and `npm test` work on a fresh clone: installs when the lockfile is newer than the install, then builds.
// It uses only syntax that Node 12 knows, so that it can say when Node is too old.
import { execFileSync, execSync } from "node:child_process";
import { existsSync, readFileSync, statSync } from "node:fs";
import { requireNode } from "./node-version.mjs";

requireNode(JSON.parse(readFileSync("package.json", "utf8")).engines.node);

const changedMs = (path) => (existsSync(path) ? statSync(path).mtimeMs : 0);

if (changedMs("node_modules/.package-lock.json") < changedMs("package-lock.json")) {
  execSync("npm ci --include=dev --ignore-scripts", { stdio: "inherit" });
}
execFileSync(process.execPath, ["ci/build.mjs"], { stdio: "inherit" });
