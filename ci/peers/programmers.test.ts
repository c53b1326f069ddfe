/** The `flash` step with the real avrdude and OpenOCD. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { execa, execaSync } from "execa";
import { expect, onTestFinished, test } from "vitest";
import { prepareJob } from "../../bench/app/job.ts";
import { runPlan } from "../../bench/run/run.ts";
import { scratch } from "../../bench/testing/virtual.ts";
import { openPty, type Pty } from "../../bench/virtual/pty.ts";
import { compile } from "./chips/build.ts";

const OPTIBOOT = "/usr/share/arduino/hardware/arduino/avr/bootloaders/optiboot/optiboot.c";
/** Debian's own HEX file of optiboot overruns the boot section, so it is built here, without the blinking lamp. */
const OPTIBOOT_FLAGS = [
  ...["-Os", "-fno-inline-small-functions", "-fno-split-wide-types", "-mrelax", "-nostartfiles", "-nostdlib"],
  ...[
    "-DF_CPU=16000000L",
    "-DBAUD_RATE=115200",
    "-DLED_START_FLASHES=0",
    "-Wl,--section-start=.text=0x7e00,--gc-sections",
  ],
];
const PROFILE = "framing: lines\nrecords: [{ kind: identity, match: '^BUILD (?<firmware>\\d+) ON (?<serial>\\w+)$' }]";

function pty(onData: (bytes: Buffer) => void = () => {}): Pty {
  const opened = openPty(onData);
  onTestFinished(() => opened.close());
  return opened;
}

function hexOf(source: string, ...flags: string[]): string {
  const elf = compile("avr-gcc", source, "firmware.elf", "-mmcu=atmega328p", ...flags);
  execaSync("avr-objcopy", ["-O", "ihex", elf, `${elf}.hex`]);
  return `${elf}.hex`;
}

/** The port of an Arduino Uno whose flash holds only its boot loader. */
function uno(): string {
  const program = compile("gcc", "uno.c", "uno", "-lsimavr", "-lelf");
  const chip = execa(program, [hexOf(OPTIBOOT, ...OPTIBOOT_FLAGS)], { reject: false, buffer: false, stderr: "ignore" });
  onTestFinished(() => void chip.kill());
  const port = pty((bytes) => chip.stdin.write(bytes));
  chip.stdout.on("data", port.write);
  return port.path;
}

function firmware(greeting: string): string {
  return readFileSync(hexOf("greeter.c", `-DGREETING="${greeting}"`), "utf8");
}

async function flash(port: string, image: string, keys: string) {
  const folder = scratch({
    "my node.hex": image,
    "p.yaml": PROFILE,
    "rig.yaml": `receivers: { base: { port: ${port}, profile: ./p.yaml } }\nboards: { dut: { id: 7 } }`,
    "suite.yaml": `tests: [{ name: Flash, steps: [flash: { image: my node.hex, ${keys} }, wait_for: { record: identity, timeout: 60 s }] }]`,
  });
  const job = await prepareJob({ suite: join(folder, "suite.yaml"), rig: join(folder, "rig.yaml") });
  return (await runPlan(job.plan, job)).result;
}

const avrdude = (part: string): string => `avrdude: [-p, ${part}, -c, arduino, -P, "{port}"], release: base`;

test("avrdude writes through optiboot, and the new firmware speaks on the released port", async () => {
  const result = await flash(uno(), firmware("BUILD 2 ON UNO"), avrdude("m328p"));
  expect(result.boards).toMatchObject([{ firmware: "2", image: { file: "my node.hex" } }]);
});

test("the wrong chip is a rig error in avrdude's words", async () => {
  const result = await flash(uno(), firmware("BUILD 2 ON UNO"), avrdude("m168"));
  expect(result).toMatchObject({
    verdict: "error",
    reason: expect.stringMatching(/^flashing dut failed.*signature = 0x1e950f.*expected signature/i),
  });
  expect(result.boards[0]?.image).toBeUndefined();
});

const NO_SERVERS = "gdb_port disabled; tcl_port disabled; telnet_port disabled";
const openocd = (setup: string): string => `openocd: [-c, "${NO_SERVERS}; ${setup}"]`;
const FOUR_BYTES = ":0400000001020304F2\n:00000001FF\n";

test("OpenOCD takes the command line and writes the image, and a flash that it cannot verify is a rig error", async () => {
  const target = "jtag newtap chip cpu -irlen 4; target create chip.cpu testee -chain-position chip.cpu";
  const setup = `adapter driver dummy; adapter speed 1000; ${target}; flash bank chip.flash faux 0 0x10000 0 0 chip.cpu`;
  const result = await flash(pty().path, FOUR_BYTES, openocd(setup));
  expect(result.reason).toMatch(/^flashing dut failed.*Programming Finished.*Verify Failed/);
  expect(result.boards[0]?.image).toBeUndefined();
});

test("OpenOCD with no probe is a rig error in its own words", async () => {
  const setup = "adapter driver cmsis-dap; cmsis_dap_vid_pid 0xffff 0xffff; source [find target/nrf52.cfg]";
  const result = await flash(pty().path, FOUR_BYTES, openocd(setup));
  expect(result).toMatchObject({
    verdict: "error",
    reason: expect.stringMatching(/unable to find a matching CMSIS-DAP/),
  });
});

test.each([avrdude("m328p"), openocd("")])("an image that the tool would pass is refused first (%#)", async (keys) => {
  await expect(flash("./none", ":00000001FF\n", keys)).rejects.toThrow("holds no data");
  await expect(flash("./none", ":0400000001020304F2\n", keys)).rejects.toThrow("no end record");
});
