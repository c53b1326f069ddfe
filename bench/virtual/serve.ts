import { once } from "node:events";
import { type AddressInfo, createServer, type Socket } from "node:net";
import { dirname, resolve } from "node:path";
import { parseDocument } from "yaml";
import type { Rig } from "../config/rig.ts";
import type { Simulation } from "./build.ts";
import type { Device } from "./device.ts";
import { openPty } from "./pty.ts";

const TICK_MS = 4;

export interface ServedPort {
  readonly address: string;
  /** To the driver, this is a pulled cable. */
  close(): void;
}

export interface Served {
  readonly ports: ReadonlyMap<string, ServedPort>;
  close(): void;
}

function onPty(device: Device): ServedPort {
  // A pty cannot tell when it is opened, so its device is connected from the start.
  const pty = openPty((bytes) => receive(bytes), 0);
  const receive = device((bytes) => pty.write(Buffer.from(bytes)));
  return { address: pty.path, close: pty.close };
}

async function onLoopback(device: Device): Promise<ServedPort> {
  const sockets = new Set<Socket>();
  const server = createServer({ noDelay: true }, (socket) => {
    sockets.add(socket);
    socket.on(
      "data",
      device((bytes) => void (socket.writable && socket.write(bytes))),
    );
    socket.on("error", () => {}).on("close", () => sockets.delete(socket));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    address: `tcp://127.0.0.1:${(server.address() as AddressInfo).port}`,
    close() {
      server.close();
      for (const socket of sockets) socket.destroy();
    },
  };
}

/** Serves a simulation on ptys and loopback TCP. Its clock follows the host's, and its events keep their exact times. */
export async function serve({ clock, devices }: Pick<Simulation, "clock" | "devices">): Promise<Served> {
  const originMs = performance.now() - clock.now() * 1000;
  const catchUp = (): void => clock.advanceTo((performance.now() - originMs) / 1000);
  const ports = new Map<string, ServedPort>();
  for (const [name, { device, transport }] of devices) {
    const paced: Device = (send) => {
      const receive = device(send);
      return (bytes) => {
        catchUp();
        receive(bytes);
      };
    };
    try {
      ports.set(name, transport === "serial" ? onPty(paced) : await onLoopback(paced));
    } catch (error) {
      // A port that stayed open would keep the process alive.
      for (const port of ports.values()) port.close();
      throw error;
    }
  }
  const timer = setInterval(catchUp, TICK_MS);
  return {
    ports,
    close() {
      clearInterval(timer);
      for (const port of ports.values()) port.close();
    },
  };
}

/** The text of a rig file that reaches the served devices as if they were real. It stays marked as virtual. */
export function servedRigText(rig: Rig, { ports }: Served): string {
  const document = parseDocument(rig.file.source.text, { merge: true });
  document.set("virtual", true);
  const plugins = [rig.file.get(["plugins"]) ?? []]
    .flat()
    .map((path) => resolve(dirname(rig.file.source.path), String(path)));
  if (plugins.length > 0) document.set("plugins", plugins);
  for (const { name } of rig.instruments)
    if (ports.has(name)) document.setIn(["instruments", name, "port"], ports.get(name)?.address);
  for (const { name, profile } of rig.receivers) {
    document.setIn(["receivers", name, "port"], ports.get(name)?.address);
    document.setIn(["receivers", name, "profile"], resolve(profile.source.path));
  }
  return `# Written by "bsnbench sim". These ports last as long as that command runs.\n${document.toString({ lineWidth: 120 })}`;
}
