/** Helpers for the tests that bring a bench up as a user would. */
import { once } from "node:events";
import { existsSync } from "node:fs";
import { type AddressInfo, createServer, type Socket } from "node:net";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { bsnbench } from "../../bench/testing/cli.ts";
import { until } from "../../bench/testing/served.ts";
import { scratch } from "../../bench/testing/virtual.ts";

/** Starts `bsnbench sim` until the test ends. Returns the rig file for its ports. */
export async function served(...args: string[]): Promise<string> {
  const path = join(scratch(), "sim.rig.yaml");
  const sim = bsnbench(["sim", ...args, "--out", path]);
  onTestFinished(async () => {
    sim.kill();
    await sim;
  });
  await until(() => existsSync(path) || sim.exitCode !== null);
  if (sim.exitCode !== null) throw new Error((await sim).stderr);
  return path;
}

/** A device on loopback, until the test ends. Returns its address. */
export async function device(serve: (socket: Socket) => void): Promise<string> {
  const server = createServer((socket) => serve(socket.on("error", () => {})));
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  return `tcp://127.0.0.1:${(server.address() as AddressInfo).port}`;
}

/** The bench of examples/plugin: a switch box, and a board whose cell is at 3.7 V. */
export async function labBench(): Promise<{ env: Record<string, string>; isOn(): boolean }> {
  let isOn = false;
  const box = await device((socket) =>
    socket.on("data", (bytes) => {
      const command = String(bytes).trim();
      if (!command.endsWith("?")) isOn = command === "OUT 1 ON";
      socket.write(`${{ "ID?": "SWITCHBOX 2", "OUT 1?": isOn ? "ON" : "OFF" }[command] ?? "OK"}\n`);
    }),
  );
  const receiver = await device((socket) => {
    let count = 0;
    const timer = setInterval(() => isOn && socket.write(`CELL node=7 mv=${3698 + ((count++ * 3) % 5)}\n`), 20);
    socket.on("close", () => clearInterval(timer)).resume();
  });
  return { env: { SWITCHBOX_PORT: box, RECEIVER_PORT: receiver }, isOn: () => isOn };
}
