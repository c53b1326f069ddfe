import { describe, expect, onTestFinished, test } from "vitest";
import { openPty } from "../virtual/pty.ts";
import { openPort } from "./open.ts";
import { openSerial } from "./serial.ts";
import { EVERY_BYTE, listener } from "./testing.ts";

function device() {
  const heard = listener();
  const pty = openPty(heard.data);
  onTestFinished(() => pty.close());
  return { pty, heard, spec: { name: "base", port: pty.path } };
}

describe.runIf(process.platform === "linux")("a serial port", () => {
  test("passes every byte both ways, and opens again after it is closed", async () => {
    const { pty, heard, spec } = device();
    for (const round of [1, 2, 3]) {
      const events = listener();
      const port = await openPort(spec, events);
      pty.write(EVERY_BYTE);
      await port.write(EVERY_BYTE);
      await events.until(() => events.received().length >= 256 && heard.received().length >= 256 * round);
      await port.close();
      await port.close();
      expect([events.received(), heard.received().subarray(256 * (round - 1))]).toEqual([EVERY_BYTE, EVERY_BYTE]);
      expect(events.losses).toEqual([]);
      await expect(port.write(EVERY_BYTE)).rejects.toThrow("the port is closed");
    }
  });

  test("that is busy names its holder", async () => {
    const { spec } = device();
    const first = await openPort(spec, listener());
    onTestFinished(first.close);
    await expect(openPort(spec, listener())).rejects.toThrow(
      new RegExp(`cannot open base .* busy.*process ${process.pid}\\)`),
    );
  });

  // Straight after data, serialport raises no event for it.
  test.each([0, 256])("that is unplugged after %i bytes is lost, once", async (count) => {
    const { pty, spec } = device();
    const events = listener();
    const port = await openPort(spec, events);
    pty.write(EVERY_BYTE.subarray(0, count));
    pty.close();
    await events.until(() => events.losses.length > 0);
    await port.close();
    expect(events.losses).toHaveLength(1);
  });

  test("is found by its USB identity", async () => {
    const { pty, heard } = device();
    const attached = async () => [{ path: pty.path, vendor: "1915" }];
    const port = await openSerial({ name: "base", port: { vendor: "1915" } }, listener(), attached);
    onTestFinished(port.close);
    await port.write(Buffer.from("!"));
    await heard.until(() => heard.received().length > 0);
    expect(String(heard.received())).toBe("!");
  });

  test("that cannot be set as asked says why, and is left unlocked", async () => {
    const { pty, spec } = device();
    await expect(openPort({ ...spec, dtr: false }, listener())).rejects.toThrow("it has no DTR or RTS line");
    await (await openPort(spec, listener())).close();
    await expect(openPort({ ...spec, port: `${pty.path}-absent` }, listener())).rejects.toThrow(
      "there is no such port",
    );
  });
});
