#!/usr/bin/env zx
// Checks that this computer can serve as a runner. Run it as the runner's user, in the repository:
//   npx zx node_modules/bsnbench/ci/runner/check-runner.mjs --rig rigs/bench-1.rig.yaml --tool openocd
// --wait is how long to queue for a rig that is in use. It changes nothing, and exits 1 if something is wrong.
/* global $, argv, fs, path, which */

const LEAST_FREE_GB = 1;
const UDEV_RULE = "/etc/udev/rules.d/70-bsnbench.rules";

const run = $({ nothrow: true, quiet: true });
const program = path.join(__dirname, "../../dist/bsnbench.js");
const problems = [];

/** What only may matter is a note, and does not change the exit code. */
function check(holds, subject, remedy, { isNote = false } = {}) {
  if (!holds && !isNote) problems.push(subject);
  console.log(holds ? `ok     ${subject}` : `${isNote ? "note " : "WRONG"}  ${subject}: ${remedy}`);
}

if (typeof argv.rig !== "string" || argv.rig === "") {
  console.error("Name the rig with --rig FILE. Add --tool NAME for each program that a suite calls.");
  process.exit(2);
}

const [major, minor] = process.versions.node.split(".").map(Number);
check(major > 20 || (major === 20 && minor >= 19), `Node ${process.versions.node}`, "install 20.19 or later");

for (const tool of ["git", "npm", ...[argv.tool ?? []].flat().map(String)])
  check(await which(tool, { nothrow: true }), tool, "it is not on this user's PATH");

const { bavail, bsize } = fs.statfsSync(".");
const freeGb = (bavail * bsize) / 1e9;
check(freeGb >= LEAST_FREE_GB, `${freeGb.toFixed(1)} GB free`, `keep ${LEAST_FREE_GB} GB for journals`);

if (process.platform === "linux") {
  const groups = (await run`id -nG`).stdout.trim().split(" ");
  const mayOpen = groups.includes("dialout") || process.getuid() === 0;
  check(mayOpen, "dialout group", "add this user to it, and restart the runner", { isNote: true });
  const hasRule = fs.existsSync(UDEV_RULE);
  check(hasRule, "udev rule", `copy ${path.join(__dirname, path.basename(UDEV_RULE))} to ${UDEV_RULE}`, {
    isNote: true,
  });
  const probes = (await run`systemctl is-active --quiet ModemManager`).ok && !hasRule;
  check(!probes, "ModemManager", "it sends AT commands to each new port. Install the udev rule, or remove it.");
}

const wait = argv.wait === undefined ? [] : ["--wait", String(argv.wait)];
const doctor = await run`${process.execPath} ${program} doctor --rig ${argv.rig} ${wait}`;
check(doctor.ok, "bsnbench doctor", "see below");
console.log(doctor.stdall.trimEnd().replace(/^(?=.)/gm, "       "));

console.log(problems.length === 0 ? "\nThis runner is ready." : `\nNot ready: ${problems.join(", ")}.`);
process.exitCode = problems.length === 0 ? 0 : 1;
