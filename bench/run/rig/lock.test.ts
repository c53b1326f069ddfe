import { expect, onTestFinished, test } from "vitest";
import { loadRig } from "../../app/load.ts";
import { asFile } from "../../testing/virtual.ts";
import { deviceName, lockRig } from "./lock.ts";

test.each(["COM3", "com3", "Com3:", "\\\\.\\COM3", "//./com3"])("on Windows, %s is COM3", (path) => {
  expect(deviceName(path, "win32")).toBe("COM3");
});

const path = `/dev/bsnbench-test-${process.pid}`;
const serial = `S${process.pid}`;
const list = async () => [{ path, vendor: "0403", product: "6001", serial }];

async function lock(port: string, attached = list): Promise<void> {
  const text = `receivers: { base: { port: ${port}, profile: console } }\nboards: { dut: { id: 1 } }\n`;
  const { rig } = await loadRig(asFile(text, "a.rig.yaml"));
  onTestFinished(await lockRig(rig, { holder: "the first run", list: attached }));
}

test.each([
  [`{ serial: ${serial} }`, path],
  [path, `{ serial: ${serial} }`],
  [`{ serial: ${serial} }`, `{ vendor: "0403", serial: ${serial} }`],
])("a run on %s keeps out a run on %s", async (first, second) => {
  await lock(first);
  await expect(lock(second)).rejects.toThrow(/is in use by the first run/);
});

test("a USB match whose board is off is still locked, and keeps out no other port", async () => {
  await lock(`{ serial: ${serial} }`, async () => []);
  await lock(`${path}-other`);
  await expect(lock(`{ serial: ${serial} }`)).rejects.toThrow(/is in use/);
});
