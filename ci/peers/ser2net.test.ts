/** Our RFC 2217 client against the real ser2net, with a pseudo-terminal behind it. */
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { execa } from "execa";
import { expect, onTestFinished, test, vi } from "vitest";
import { openPort } from "../../bench/ports/open.ts";
import type { SerialSettings } from "../../bench/ports/port.ts";
import { EVERY_BYTE, listener } from "../../bench/ports/testing.ts";
import { openPty } from "../../bench/virtual/pty.ts";
import { freePort } from "./free-port.ts";

async function ser2net() {
  const heard = listener();
  const pty = openPty(heard.data);
  const number = await freePort();
  const folder = mkdtempSync(join(tmpdir(), "bsnbench-ser2net-"));
  const config = join(folder, "bench.yaml");
  writeFileSync(
    config,
    `connection: &bench\n  accepter: telnet(rfc2217),tcp,127.0.0.1,${number}\n  connector: serialdev,${pty.path},9600n81,local\n`,
  );
  // Debian puts it in /usr/sbin, which only root has on the path.
  const env = { PATH: `${process.env.PATH}:/usr/sbin` };
  await execa("ser2net", ["-v"], { env });
  const server = execa("ser2net", ["-n", "-u", "-c", config, "-P", join(folder, "pid")], { env, reject: false });
  onTestFinished(async () => {
    server.kill("SIGKILL");
    await server;
    pty.close();
    rmSync(folder, { recursive: true });
  });
  const spec = { name: "base", port: `rfc2217://127.0.0.1:${number}` };
  // It takes a moment to listen, and to free the line after a client has left.
  const open = async (settings: SerialSettings = {}) => {
    const events = listener();
    const port = await vi.waitFor(() => openPort({ ...spec, ...settings }, events), { timeout: 20_000, interval: 100 });
    onTestFinished(port.close);
    return { port, events };
  };
  return { server, pty, heard, spec, open };
}

test("every byte passes both ways, and each client's settings reach the line", async () => {
  const { pty, heard, open } = await ser2net();
  const bytes = Buffer.concat([EVERY_BYTE, Buffer.from("\r\0\r\n\xff\xff", "latin1")]);
  for (const [round, baud] of [115200, 57600].entries()) {
    const { port, events } = await open({ baud, stop_bits: 2, dtr: true, rts: false });
    pty.write(bytes);
    await port.write(bytes);
    await events.until(
      () => events.received().length >= bytes.length && heard.received().length >= bytes.length * (round + 1),
    );
    expect([events.received(), heard.received().subarray(bytes.length * round)]).toEqual([bytes, bytes]);
    expect((await execa("stty", ["-a", "-F", pty.path])).stdout).toMatch(
      new RegExp(`speed ${baud} baud.* cstopb`, "s"),
    );
    await port.close();
    expect(events.losses).toEqual([]);
  }
});

test("a second client is told that the port is busy", async () => {
  const { spec, open } = await ser2net();
  await open();
  await expect(openPort(spec, listener())).rejects.toThrow(/cannot open base \(rfc2217:.* the port is busy/);
});

test("a server that dies is a loss", async () => {
  const { server, open } = await ser2net();
  const { events } = await open();
  server.kill("SIGKILL");
  await events.until(() => events.losses.length > 0);
  expect(events.losses).toHaveLength(1);
});
