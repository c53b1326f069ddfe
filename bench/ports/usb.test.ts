import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { YamlFile } from "../core/document.ts";
import { mapping } from "../core/schema.ts";
import { portKeys } from "./settings.ts";
import { findPort, sysfsPorts } from "./usb.ts";

const ftdi = { vendor: "0403", product: "6010" };
const attached = async () => [
  { path: "/dev/ttyS0" },
  { path: "/dev/ttyUSB0", ...ftdi, serial: "0012", interface: 0 },
  { path: "/dev/ttyUSB1", ...ftdi, serial: "0012", interface: 1 },
  { path: "/dev/ttyUSB2", ...ftdi, serial: "12", interface: 0 },
  { path: "/dev/ttyUSB3", vendor: "1a86", product: "7523", interface: 0 },
  { path: "/dev/ttyUSB4", vendor: "1a86", product: "7523", interface: 0 },
  { path: "/dev/ttyACM0", vendor: "1915", product: "154b", interface: 0 },
];

const settings = (port: string) => new YamlFile({ path: "r.yaml", text: `port: ${port}` }).read(mapping(portKeys));
const find = (port: string): Promise<string> => findPort({ name: "base", ...settings(port) }, attached);

test.each([
  ["{ vendor: 1915, product: 154B }", "/dev/ttyACM0"],
  ["{ vendor: 0x0403, serial: 0012, interface: 1 }", "/dev/ttyUSB1"],
  ["{ vendor: 0403, serial: 12 }", "/dev/ttyUSB2"],
  ["COM3", "COM3"],
])("%s is %s", async (port, path) => {
  expect(await find(port)).toBe(path);
});

test.each([
  ["{ serial: 0012 }", 'base (USB serial=0012): 2 ports match. Add "interface" to pick one:\n  /dev/ttyUSB0'],
  ["{ vendor: 1a86 }", "2 ports match. Give a path"],
  [
    "{ vendor: 10c4 }",
    "there is no such port. Is the cable plugged in? These are attached:\n  /dev/ttyUSB0  USB vendor=0403",
  ],
])("%s is a rig error", async (port, message) => {
  await expect(find(port)).rejects.toMatchObject({ name: "RigError", message: expect.stringContaining(message) });
});

test.each([
  ["{ vendor: 403 }", '1:17  "403" is not four hexadecimal digits'],
  ["{ vendr: 0403 }", '1:9  unknown key "vendr". Did you mean "vendor"?'],
  ["{ interface: 0 }", '1:7  a USB match needs "vendor" or "serial"'],
  ["rfc2271://lab:4000", '1:7  unknown kind of port "rfc2271". Did you mean "rfc2217"?'],
  ["tcp://lab", "1:7  write this port as tcp://host:port"],
  ["tcp://:23", "1:7  write this port as tcp://host:port"],
])("%s is refused", (port, message) => {
  expect(() => settings(port)).toThrow(`r.yaml:${message}`);
});

test("ports are found in sysfs, with no udevadm", () => {
  const root = mkdtempSync(join(tmpdir(), "bsnbench-sysfs-"));
  onTestFinished(() => rmSync(root, { recursive: true }));
  const files = {
    "usb1/idVendor": "1d6b",
    "usb1/serial": "the hub's",
    "usb1/1-2/idVendor": "0403",
    "usb1/1-2/idProduct": "6010",
    "usb1/1-2/manufacturer": "FTDI",
    "usb1/1-2/product": "Dual RS232",
    "usb1/1-2/1-2:1.10/bInterfaceNumber": "0a",
    "usb1/1-2/1-2:1.10/ttyUSB0/port_number": "0",
    "serial8250/modalias": "platform:serial8250",
    "tty/ttyS0/type": "4",
    "tty/ttyS1/type": "0",
    "tty/ttyUSB0/dev": "188:0",
    "tty/tty1/dev": "4:1",
  };
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), `${text}\n`);
  }
  const devices = { ttyS0: "serial8250", ttyS1: "serial8250", ttyUSB0: "usb1/1-2/1-2:1.10/ttyUSB0" };
  for (const [name, device] of Object.entries(devices))
    symlinkSync(join(root, device), join(root, "tty", name, "device"));
  expect(sysfsPorts(join(root, "tty"))).toEqual([
    { path: "/dev/ttyS0" },
    { path: "/dev/ttyUSB0", ...ftdi, interface: 10, description: "FTDI Dual RS232" },
  ]);
  expect(sysfsPorts(join(root, "absent"))).toEqual([]);
});
