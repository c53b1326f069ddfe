import { expect, test } from "vitest";
import { bsnbench } from "../../testing/cli.ts";
import { rigWith } from "../../testing/drivers.ts";

test.each([
  ["numato", /^test is safe: power off\.$/],
  ["lcus", /^test: power off was commanded, and is not confirmed, because device cannot report its state\.$/],
])("only what was read back is called safe (%s)", async (driver, report) => {
  const rig = rigWith(`driver: ${driver}`, "channel: 1").file.source.path;
  const { stdout, exitCode } = await bsnbench(["safe", "--rig", rig]);
  expect([stdout.trim(), exitCode]).toEqual([expect.stringMatching(report), 0]);
});
