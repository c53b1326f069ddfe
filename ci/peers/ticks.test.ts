/** The sketch in examples/ticks, built with Debian's Arduino core and judged in real time while simavr runs it. */
import { join } from "node:path";
import { execa } from "execa";
import { expect, onTestFinished, test } from "vitest";
import { prepareJob } from "../../bench/app/job.ts";
import { packageRoot } from "../../bench/core/shipped.ts";
import { runPlan } from "../../bench/run/run.ts";
import { scratch } from "../../bench/testing/virtual.ts";
import { openPty } from "../../bench/virtual/pty.ts";
import { compile } from "./chips/build.ts";

const ARDUINO = "/usr/share/arduino/hardware/arduino/avr";
const CORE = ["main.cpp", "HardwareSerial.cpp", "HardwareSerial0.cpp", "Print.cpp", "WMath.cpp", "abi.cpp"];
/** The chip's factory speed. A busy computer can keep up with this, and not always with an Uno's 16 MHz. */
const CLOCK_HZ = 1e6;

function sketch(): string {
  const core = (name: string): string => join(ARDUINO, "cores/arduino", name);
  return compile(
    "avr-gcc",
    core("wiring.c"),
    "ticks.elf",
    ...[
      "-mmcu=atmega328p",
      "-std=gnu++11",
      `-DF_CPU=${CLOCK_HZ}L`,
      "-ffunction-sections",
      "-fdata-sections",
      "-Wl,--gc-sections",
    ],
    ...[`-I${core("")}`, `-I${ARDUINO}/variants/standard`, core("hooks.c"), ...CORE.map(core)],
    ...["-include", "Arduino.h", "-x", "c++", join(packageRoot, "examples/ticks/ticks.ino")],
  );
}

test("the sketch passes on a true crystal, and fails on one that is a fifth slow", { timeout: 180_000 }, async () => {
  const [program, firmware] = [compile("gcc", "paced.c", "paced", "-lsimavr", "-lelf"), sketch()];
  const portOf = (hertz: number): string => {
    const chip = execa(program, [firmware, String(hertz)], { reject: false, buffer: false, stderr: "ignore" });
    const port = openPty(() => {});
    chip.stdout.on("data", port.write);
    onTestFinished(async () => {
      chip.kill();
      await chip;
      port.close();
    });
    return port.path;
  };
  const rig = `
receivers:
  a: { port: ${portOf(CLOCK_HZ)}, profile: tick, boards: good }
  b: { port: ${portOf(0.8 * CLOCK_HZ)}, profile: tick, boards: slow }
boards: { good: { id: 1 }, slow: { id: 2 } }
`;
  const path = join(scratch({ "avr.rig.yaml": rig }), "avr.rig.yaml");
  // Only a gross error is asked for, so that a busy computer can delay the verdicts and cannot change them.
  const job = await prepareJob({ suite: "crystal/host", rig: path, set: { limit: "50000 ppm", time: "60 s" } });
  const { result } = await runPlan(job.plan, job);
  const drifts = result.measurements.filter(({ name }) => name === "clock.drift");
  expect(drifts.map(({ board, verdict }) => `${board} ${verdict}`)).toEqual(["good pass", "slow fail"]);
  expect(Math.abs(Number(drifts[1]?.value) + 200_000)).toBeLessThan(50_000);
});
