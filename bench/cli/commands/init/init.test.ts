import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { loadRig } from "../../../app/load.ts";
import { shippedNames } from "../../../core/shipped.ts";
import type { AttachedPort } from "../../../ports/usb.ts";
import { runVirtual, scratch } from "../../../testing/virtual.ts";
import { NAMES, starterFiles } from "./files.ts";
import { init } from "./init.ts";
import { starterFor } from "./shipped.ts";

const ftdi = { path: "/dev/ttyUSB0", vendor: "0403", product: "6001", serial: "0012", interface: 0 };
const ch340 = { vendor: "1a86", product: "7523" };

test.each<[AttachedPort[], unknown]>([
  [[{ path: "/dev/ttyS0" }, ftdi], { vendor: "0403", product: "6001", serial: "0012", interface: 0 }],
  [["/dev/ttyUSB3", "/dev/ttyUSB4"].map((path) => ({ ...ch340, path })), "/dev/ttyUSB3"],
  [[{ ...ftdi, serial: '${HOME}"', description: "x\nplugins: evil.mjs\u2028y" }], "/dev/ttyUSB0"],
])("the rig names the first USB port in a way that picks out only it", async (ports, port) => {
  const { rig } = await loadRig(join(scratch(starterFiles(ports, ".")), NAMES.rig));
  expect(rig.receivers[0]?.port.port).toEqual(port);
});

test("with its comments taken off, the starter bench passes a good board and fails a lossy one", async () => {
  const files = starterFiles([], ".");
  const rig = `${files[NAMES.rig]?.replace(/^( *)# (?=instruments:| {2}\w|power:)/gm, "$1")}virtual: { network: console }\n`;
  const folder = scratch({ ...files, [NAMES.rig]: rig });
  const request = { suite: join(folder, NAMES.suite), rig: join(folder, NAMES.rig) };
  expect((await runVirtual(request)).result.tests.map(({ verdict }) => verdict)).toEqual(["pass", "pass"]);
  expect((await runVirtual({ ...request, faults: ["dut=lossy:30%"] })).result.verdict).toBe("fail");
});

test("writes nothing where one of its files exists", async () => {
  const quiet = vi.spyOn(process.stdout, "write").mockReturnValue(true);
  const folder = scratch({ [NAMES.suite]: "mine" });
  await expect(init(folder)).rejects.toThrow("exists, so nothing was written");
  expect(await init(join(folder, "new"))).toBe(0);
  quiet.mockRestore();
  expect(readdirSync(folder).sort()).toEqual([NAMES.suite, "new"]);
  expect(readFileSync(join(folder, NAMES.suite), "utf8")).toBe("mine");
  expect(readdirSync(join(folder, "new")).sort()).toEqual(Object.values(NAMES).sort());
});

test.each(shippedNames("profile"))("it starts from the profile %s, with a port for each of two kits", async (name) => {
  const ports = ["/dev/ttyUSB3", "/dev/ttyUSB4"].map((path) => ({ ...ch340, path }));
  const { rig } = await loadRig(join(scratch(starterFiles(ports, ".", starterFor(name))), NAMES.rig));
  expect(rig.receivers.map(({ port }) => port.port)).toEqual(
    ports.slice(0, name.startsWith("radio/") ? 2 : 1).map(({ path }) => path),
  );
});
