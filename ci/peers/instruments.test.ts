/** Our drivers against independent devices, and independent clients against our twins. */
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { type AddressInfo, connect } from "node:net";
import { execa } from "execa";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { loadRig } from "../../bench/app/load.ts";
import { simulate } from "../../bench/app/simulate.ts";
import type { Result } from "../../bench/run/result.ts";
import { bsnbench } from "../../bench/testing/cli.ts";
import { rigWith, type Work, work } from "../../bench/testing/drivers.ts";
import { sharedPath } from "../../bench/testing/shared.ts";
import { scratch } from "../../bench/testing/virtual.ts";
import { openPty, type Pty } from "../../bench/virtual/pty.ts";
import { serve } from "../../bench/virtual/serve.ts";
import type { World } from "../../bench/virtual/world.ts";

const PATIENT = { timeout: 60_000, interval: 100 };

const switchOn: Work = ({ bench }) => bench.power(bench.rig.boards, true);

function daemon(program: string, args: string[]) {
  const child = execa(program, args, { reject: false });
  onTestFinished(async () => {
    child.kill("SIGKILL");
    await child;
  });
  return child;
}

async function twin(entry: string, supply?: string): Promise<{ address: string; world: World }> {
  const simulation = await simulate(rigWith(entry, supply));
  const served = await serve(simulation);
  onTestFinished(served.close);
  return { address: served.ports.get("device")?.address ?? "", world: simulation.world };
}

/** Hamlib's daemon with its dummy rotator, which turns at 6 deg/s. */
async function rotctld(): Promise<{ port: string; position(): Promise<number[]>; kill(): void }> {
  await execa("rotctld", ["--version"]);
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), "close");
  const child = daemon("rotctld", ["-m", "1", "-T", "127.0.0.1", "-t", String(port)]);
  await vi.waitFor(async () => {
    const socket = connect(port, "127.0.0.1");
    await once(socket, "connect").finally(() => socket.destroy());
  }, PATIENT);
  return {
    port: `tcp://127.0.0.1:${port}`,
    position: async () =>
      (await execa("rotctl", ["-m", "2", "-r", `127.0.0.1:${port}`, "p"], { lines: true })).stdout.map(Number),
    kill: () => void child.kill("SIGKILL"),
  };
}

describe("the real rotctld", () => {
  test("turns and tilts, refuses a move out of range, and is stopped in mid-move", async () => {
    const { port, position } = await rotctld();
    const rig = rigWith(`driver: rotctld, port: "${port}", timeout: 20 s`);
    const moved = await work(rig, ({ bench }) => bench.move({ angleDeg: 6, tiltDeg: 3 }));
    expect(moved.error).toBe("");
    expect(moved.entries).toContainEqual(expect.objectContaining({ identity: "Dummy rotator" }));
    expect(await position()).toEqual([6, 3]);

    expect((await work(rig, ({ bench }) => bench.move({ angleDeg: 500 }))).error).toMatch(/^device .*RPRT -\d/);

    await work(rig, ({ instruments }) =>
      instruments.get("device").use("turntable").move({ angleDeg: 400, tiltDeg: 3 }),
    );
    const stoppedAt = await position();
    await new Promise((resolve) => setTimeout(resolve, 500));
    expect(await position()).toEqual(stoppedAt);
  });

  test("its death in mid-move is a rig error", async () => {
    const { port, kill } = await rotctld();
    const { error } = await work(rigWith(`driver: rotctld, port: "${port}", timeout: 20 s`), ({ bench }) => {
      setTimeout(kill, 300);
      return bench.move({ angleDeg: 300 });
    });
    expect(error).toMatch(/^device \(tcp:.*\) (was lost|did not take)/);
  });

  test("the example sweep runs on it, unchanged", async () => {
    const { port, position } = await rotctld();
    const served = await serve(await simulate((await loadRig("virtual/console")).rig));
    onTestFinished(served.close);
    const address = (name: string): string => served.ports.get(name)?.address ?? "";
    const env = {
      RELAY_PORT: address("relays"),
      ATTENUATOR_PORT: address("attenuator"),
      RECEIVER_PORT: address("base"),
      TURNTABLE_PORT: port,
    };
    const [suite, rig] = [sharedPath("examples/sweep.suite.yaml"), sharedPath("examples/bench.rig.yaml")];
    const { stdout, stderr, exitCode } = await bsnbench(["run", suite, "--rig", rig, "--json"], {
      env,
      cwd: scratch(),
    });
    expect(exitCode, stderr).toBe(0);
    const rssi = (JSON.parse(stdout) as Result).measurements.filter(({ name }) => name === "link.rssi");
    expect(rssi.map(({ point }) => point)).toEqual(
      [0, 12].flatMap((angle) => [0, 20].map((attenuation) => ({ angle, attenuation }))),
    );
    expect(Math.abs(Number(rssi[0]?.value) - Number(rssi[1]?.value) - 20)).toBeLessThanOrEqual(2);
    expect(await position()).toEqual([12, 0]);
  });
});

const PYMODBUS = `
import sys
from pymodbus.datastore import ModbusSequentialDataBlock, ModbusServerContext, ModbusSlaveContext
from pymodbus.framer.rtu_framer import ModbusRtuFramer
from pymodbus.server import StartSerialServer

class Coils(ModbusSequentialDataBlock):
    def setValues(self, address, values):
        super().setValues(address, values)
        print("".join(str(int(value)) for value in self.values), flush=True)

slave = ModbusSlaveContext(co=Coils(0, [False] * 8), zero_mode=True)
context = ModbusServerContext(slaves={1: slave}, single=False)
StartSerialServer(context=context, framer=ModbusRtuFramer, port=sys.argv[1], baudrate=9600, ignore_missing_slaves=True)
`;

test("a pymodbus server is switched, refuses a coil that it lacks, and ignores another address", async () => {
  await execa("/usr/bin/python3", ["-c", "import pymodbus, serial_asyncio"]);
  const ours: Pty = openPty((bytes) => theirs.write(bytes));
  const theirs: Pty = openPty((bytes) => ours.write(bytes));
  onTestFinished(() => void [ours, theirs].map((pty) => pty.close()));
  let coils = "";
  daemon("/usr/bin/python3", ["-c", PYMODBUS, theirs.path]).stdout.on("data", (text) => {
    coils += text;
  });
  const attempt = async (keys: string, channel: number, act = switchOn): Promise<string> =>
    (await work(rigWith(`driver: modbus, port: ${ours.path}, ${keys}`, `channel: ${channel}`), act)).error;
  await vi.waitFor(async () => expect(await attempt("timeout: 1 s", 3, async () => {})).toBe(""), PATIENT);

  expect(await attempt("timeout: 20 s", 3)).toBe("");
  await vi.waitFor(() => expect(coils).toMatch(/00000000\n00100000\n00000000\n$/), PATIENT);
  expect(await attempt("timeout: 20 s", 10)).toMatch(/^device .* with "018502c351": Modbus exception 2/);
  expect(await attempt("address: 2, timeout: 0.3 s", 3)).toMatch(/^device .* gave no reply/);
});

test("Node's own web server gets Mini-Circuits queries with their question marks", async () => {
  const paths: string[] = [];
  let level = "0";
  const server = createServer(({ url = "" }, response) => {
    paths.push(url);
    level = /SETATT=(.*)/.exec(url)?.[1] ?? level;
    response.write({ "/:MN?": "MN=RCDAT-6000-90", "/:ATT?": level }[url] ?? "1");
    response.end();
  }).listen(0, "127.0.0.1");
  onTestFinished(() => void server.close());
  await once(server, "listening");
  const port = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  expect((await work(rigWith(`driver: minicircuits, port: "${port}", timeout: 20 s`), async () => {})).error).toBe("");
  expect(paths.slice(0, 3)).toEqual(["/:MN?", "/:SETATT=90", "/:ATT?"]);
  const relay = await work(rigWith(`driver: lcus, port: "${port}"`, "channel: 1"), switchOn);
  expect(relay.error).toMatch(/cannot be reached over HTTP/);
});

describe("our twins", () => {
  test.each([
    ["rotctld", "2"],
    ["gs232a", "601"],
    ["gs232b", "603"],
  ])("rotctl turns, reads and stops %s as model %s", async (driver, model) => {
    const { address, world } = await twin(`driver: ${driver}`);
    const rotctl = (...args: string[]) =>
      execa("rotctl", ["-m", model, "-r", address.replace("tcp://", ""), "-s", "9600", ...args]);
    await rotctl("P", "23", "14");
    await vi.waitFor(() => expect(world.table.position()).toEqual({ angleDeg: 23, tiltDeg: 14 }), PATIENT);
    expect((await rotctl("p")).stdout).toBe("23.00\n14.00");
    world.table.speedDegPerS = 1;
    await rotctl("P", "300", "14", "S");
    await vi.waitFor(() => expect(world.table.isMoving()).toBe(false), PATIENT);
  });

  test("sigrok-cli sets, switches and measures the DP832", async () => {
    const { address, world } = await twin("driver: dp800", "channel: 1");
    const [board] = world.boards;
    Object.assign(board ?? {}, { currentA: () => 0.012 });
    const device = `scpi-pps:conn=tcp-raw/${address.replace("tcp://", "").replace(":", "/")}`;
    const sigrok = (...args: string[]) => execa("sigrok-cli", ["-d", device, ...args]);
    await sigrok("-g", "1", "--config", "voltage_target=3.3", "--set");
    await sigrok("-g", "1", "--config", "enabled=on", "--set");
    await vi.waitFor(() => expect(board?.powered).toBe(true), PATIENT);
    const { stdout } = await sigrok("--channels", "V1,I1", "--samples", "1");
    expect(stdout).toMatch(/V1: 3.3000 V DC\nI1: 12.0+ mA DC/);
  });

  test("mbpoll writes and reads the Modbus relays, and is refused a coil that is not there", async () => {
    const { address, world } = await twin("driver: modbus", "channel: 3");
    const mbpoll = (...args: string[]) =>
      execa("mbpoll", [..."-m rtu -b 9600 -P none -a 1 -t 0 -0 -1 -q -o 10".split(" "), ...args], { all: true });
    await mbpoll("-r", "0", address, "1", "0", "1");
    await mbpoll("-r", "7", address, "1");
    await vi.waitFor(() => expect(world.boards[0]?.powered).toBe(true), PATIENT);
    const { stdout } = await mbpoll("-r", "0", "-c", "8", address);
    expect([...stdout.matchAll(/\]:\s+(\d)/g)].map(([, bit]) => bit).join("")).toBe("10100001");
    await expect(mbpoll("-r", "9", address, "1")).rejects.toThrow(/Illegal data address/);
  });

  test.each([
    ["grbl", undefined],
    ["movemaster", undefined],
    ["korad", "voltage: 3.3 V"],
    ["numato", "channel: 1"],
  ])("%s, which has no independent peer, at least works over a real serial port", async (driver, supply) => {
    const { address, world } = await twin(`driver: ${driver}`, supply);
    const { error } = await work(rigWith(`driver: ${driver}, port: ${address}, timeout: 20 s`, supply), (session) =>
      supply ? switchOn(session) : session.bench.move({ angleDeg: 5 }),
    );
    expect(error).toBe("");
    expect(world.table.position().angleDeg).toBe(supply ? 0 : 5);
  });

  test("the GRBL twin gives the replies that GRBL 1.1h gave", async () => {
    const page = readFileSync(sharedPath("reference/toolchain.md"), "utf8");
    // From the first command up to the limit switch, which the twin does not have.
    const transcript = page.slice(page.indexOf("\n> $I"), page.indexOf("\n> $21=1"));
    const { clock, devices, world } = await simulate(rigWith("driver: grbl"));
    let heard = "";
    const write = devices.get("device")?.device((text) => {
      heard += text;
    });
    clock.advanceTo(1);
    // The twin has no acceleration, so positions and speeds on the way differ. So does how often extra fields come.
    const shape = (line: string): string =>
      line.replace(/\|(WCO|Ov):[^>]*/, "").replace(/(?<=MPos:)(?!1?[02]\.000)[\d.]+|(?<=FS:)\d+/g, "n");
    const exchanges = transcript.split("\n> ").slice(1);
    expect(exchanges.length).toBeGreaterThan(25);
    for (const exchange of exchanges) {
      const [command = "", ...replies] = exchange.split("\n").map((line) => line.replace(/ +#.*|^< ?/g, ""));
      const isLater = command.startsWith("G4") || /^<(Idle|Hold:0)/.test(replies[0] ?? "");
      const ending = /^[?!~]$/.test(command) ? "" : exchange.includes("CRLF") ? "\r\n" : "\n";
      heard = "";
      clock.advanceTo(clock.now() + (isLater && command === "?" ? 2 : 0.02));
      write?.(Buffer.from(command === "0x18" ? "\x18" : command + ending));
      if (isLater) clock.advanceTo(clock.now() + 2);
      expect(heard.split("\r\n").slice(0, -1).map(shape), command).toEqual(replies.map(shape));
    }
    expect(world.table.isMoving()).toBe(false);
  });
});
