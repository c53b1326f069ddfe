import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { type Job, prepareJob } from "../../bench/app/job.ts";
import { RigError } from "../../bench/core/errors.ts";
import type { OpenPort } from "../../bench/ports/port.ts";
import type { Result } from "../../bench/run/result.ts";
import { runPlan } from "../../bench/run/run.ts";
import { scratch } from "../../bench/testing/virtual.ts";

/** The SHA-256 of "abc", from FIPS 180-2. */
const ABC = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad";

/** It notes its arguments in `calls`, and fails as many times as its first argument says. */
const TOOL = `const fs = require("fs");
fs.appendFileSync("calls", process.argv.slice(3).join(" ") + "\\n");
const call = fs.readFileSync("calls", "utf8").split("\\n").length - 1;
if (call <= Number(process.argv[2])) { console.error("no target on call " + call); process.exitCode = 1; }`;

const tool = (failures = 0, words = '"{image}", "{board}", "{serial}"'): string =>
  `command: [${JSON.stringify(process.execPath)}, tool.cjs, ${failures}, ${words}]`;

async function jobFor(
  flash: string,
  serials: Record<string, string> = { dut: "S 1" },
): Promise<Job & { here: string }> {
  const suite = `name: flash\ntests:
  - name: Boots
    steps: [flash: { ${flash} }, power: on, record: 3 s]
    expect: { enumeration.time: { max: 3 s } }`;
  const here = scratch({ "f.suite.yaml": suite, "tool.cjs": TOOL, "fw.hex": "abc", "empty.hex": "" });
  return { ...(await prepareJob({ suite: join(here, "f.suite.yaml"), rig: "virtual/console", serials })), here };
}

/** Once the receiver's port has been closed, it is away for `awayS`. */
async function resultOf(job: Job, awayS = 0): Promise<Result> {
  const { clock, open: inner } = job.environment;
  let backAtS = 0;
  const open: OpenPort = async (spec, events) => {
    if (spec.name === "base" && clock.now() < backAtS) throw new RigError("cannot open base: there is no such port");
    const port = await inner(spec, events);
    const close = (): Promise<void> => {
      backAtS = clock.now() + awayS;
      return port.close();
    };
    return { ...port, close };
  };
  return (await runPlan(job.plan, { ...job, environment: { clock, open } })).result;
}

test("the tool gets the board's words, the hash is kept, and the port is waited for", async () => {
  const job = await jobFor(`image: fw.hex, ${tool()}, release: base`);
  const result = await resultOf(job, 3);
  expect(readFileSync(join(job.here, "calls"), "utf8")).toBe(`${join(job.here, "fw.hex")} dut S 1\n`);
  expect(result).toMatchObject({ verdict: "pass", boards: [{ image: { file: "fw.hex", sha256: ABC } }] });
  expect(result.tests[0]?.duration_s).toBeGreaterThan(6);
});

test("a port that does not return is a rig error", async () => {
  const result = await resultOf(await jobFor(`image: fw.hex, ${tool()}, release: base, port_timeout: 2 s`), 3);
  expect(result).toMatchObject({ verdict: "error", reason: expect.stringMatching(/^base was not back 2 s after/) });
});

test("a retry stays in the report", async () => {
  const result = await resultOf(await jobFor(`image: fw.hex, ${tool(1)}, retries: 2`));
  expect(result.verdict).toBe("pass");
  expect(result.tests[0]?.notes).toEqual([expect.stringMatching(/attempt 1 of 3, failed: .*no target on call 1$/)]);
});

test("a failed flash is the cause, not the port that it left dead", async () => {
  const result = await resultOf(await jobFor(`image: fw.hex, ${tool(2)}, retries: 1, release: base`), 1000);
  expect(result.verdict).toBe("error");
  expect(result.reason).toMatch(/^flashing dut failed 2 times.* status 1. Its last output: no target on call 1$/);
  expect(result.boards[0]?.image).toBeUndefined();
});

test.each([
  [`image: absent.hex, ${tool()}`, /absent.hex: no such file/],
  [`image: empty.hex, ${tool()}`, /the image is empty/],
  [`image: fw.hex, ${tool(0, "fw.hex")}`, /has no \{image\}/],
  [`image: fw.hex, ${tool()}`, /needs a serial number for dut/],
  [`image: fw.hex, ${tool()}, release: bse`, /Did you mean "base"/],
  ["image: fw.hex", /give one of "openocd", "avrdude" and "command"/],
  ["image: fw.bin, openocd: [-f, board.cfg]", /openocd needs "address"/],
  ["image: fw.hex, avrdude: [-p, m328p]", /needs real boards for avrdude to flash/],
])("a mistake is refused before the run (%#)", async (flash, problem) => {
  await expect(jobFor(flash, {})).rejects.toThrow(problem);
});
