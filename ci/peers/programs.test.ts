/** Other programs as real processes: scripts that leave children behind, and the command lines of flashing tools. */
import { chmodSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { runProgram } from "../../bench/instruments/program.ts";
import { flash } from "../../bench/run/steps/flash.ts";
import type { StepContext } from "../../bench/run/steps/step.ts";
import { rigWith } from "../../bench/testing/drivers.ts";
import { scratch } from "../../bench/testing/virtual.ts";

const { signal } = new AbortController();

function isRunning(pid: number): boolean {
  try {
    return !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
  } catch {
    return false;
  }
}

test("a time-out also ends the tools that a script started", async () => {
  const script = ["sh", "-c", "sleep 600 & echo $!; wait"];
  const { problem } = await runProgram(script, { folder: ".", timeoutS: 2, signal });
  const pid = Number(/did not finish in 2 s. Its last output: (\d+)$/.exec(problem ?? "")?.[1]);
  expect(pid).toBeGreaterThan(0);
  await vi.waitFor(() => expect(isRunning(pid)).toBe(false), 30_000);
});

test("a script that leaves a daemon behind has still finished", async () => {
  const { stdout, problem } = await runProgram(["sh", "-c", "sleep 600 & echo $!"], {
    folder: ".",
    timeoutS: 60,
    signal,
  });
  expect(problem).toBeUndefined();
  expect(isRunning(Number(stdout))).toBe(true);
  process.kill(Number(stdout));
});

test.each([
  [{ openocd: ["-f", "nrf52.cfg"], address: "0x1000" }, "-f|nrf52.cfg|-c|program {IMAGE} verify reset exit 0x1000|"],
  [{ avrdude: ["-P", "{port}", "-p", "m328p"] }, "-P|virtual|-p|m328p|-U|flash:w:IMAGE:a|"],
])("a stand-in for the tool gets its command line: %j", async (keys, expected) => {
  const script = '#!/bin/sh\nprintf "%s|" "$@" > called\n';
  const folder = scratch({ openocd: script, avrdude: script, "my node.bin": "abc" });
  for (const tool of ["openocd", "avrdude"]) chmodSync(join(folder, tool), 0o755);
  vi.stubEnv("PATH", `${folder}:${process.env.PATH}`);
  onTestFinished(() => void vi.unstubAllEnvs());
  const rig = rigWith("driver: lcus");
  const scene = { rig, tested: rig.boards, present: rig.boards };
  const context = {
    ...scene,
    folder,
    receivers: [],
    bench: { answers: { forget() {} } },
    wiring: { signal, log() {} },
  } as unknown as StepContext;
  await flash.run(flash.schema.parse({ image: "my node.bin", ...keys }), context);
  expect(readFileSync(join(folder, "called"), "utf8")).toBe(expected.replace("IMAGE", join(folder, "my node.bin")));
});
