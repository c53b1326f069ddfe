/**
 * Locks that die with their holder. Each is a local socket that the holder listens on, and that tells a caller who
 * holds it. They guard against other runs on this computer.
 */
import { createHash } from "node:crypto";
import { once } from "node:events";
import { existsSync, realpathSync, rmSync } from "node:fs";
import { connect, createServer, type Server } from "node:net";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { text } from "node:stream/consumers";
import { setTimeout as delay } from "node:timers/promises";
import type { Rig } from "../../config/rig.ts";
import { codeOf, RigError } from "../../core/errors.ts";
import { addressOf } from "../../ports/port.ts";
import { findPort, type ListPorts } from "../../ports/usb.ts";

const RETRY_MS = 250;

function socketFor(resource: string): { path: string; isFile: boolean } {
  const name = `bsnbench-${createHash("sha256").update(resource).digest("hex").slice(0, 32)}`;
  if (process.platform === "linux") return { path: `\0${name}`, isFile: false };
  return process.platform === "win32"
    ? { path: `\\\\?\\pipe\\${name}`, isFile: false }
    : { path: join(tmpdir(), name), isFile: true };
}

/** One name for a serial port, however it is spelt. Windows ignores case, and looking at a port there would open it. */
export function deviceName(path: string, platform = process.platform): string {
  if (platform === "win32") return path.replace(/^[\\/]{2}[.?][\\/]|:$/g, "").toUpperCase();
  return existsSync(path) ? realpathSync(path) : path;
}

/** The names of the things that the rig uses. A USB match has its own, and that of the port that it means at present. */
async function resourcesOf(rig: Rig, list: ListPorts | undefined): Promise<string[]> {
  const names = [...rig.instruments, ...rig.receivers].map(async ({ name, port }) => {
    if (!port) return `${name} of ${resolve(rig.file.source.path)}`;
    const address = addressOf(port);
    if (address.includes("://")) return new URL(address).host.toLowerCase().replace(/^localhost\b/, "127.0.0.1");
    if (typeof port.port === "string") return deviceName(address);
    // A match that finds no port is reported when it is opened.
    return findPort(port, list).then(
      (path) => [address, deviceName(path)],
      () => address,
    );
  });
  return [...new Set((await Promise.all(names)).flat())].sort();
}

/** The listening server, or else who holds the lock. */
async function take(resource: string, holder: string): Promise<Server | string> {
  const { path, isFile } = socketFor(resource);
  const server = createServer((socket) => socket.on("error", () => {}).end(holder)).unref();
  try {
    await once(server.listen(path), "listening");
    return server;
  } catch (error) {
    if (codeOf(error) !== "EADDRINUSE") throw error;
  }
  try {
    return await text(connect({ path, signal: AbortSignal.timeout(2000) }));
  } catch (error) {
    if (codeOf(error) !== "ECONNREFUSED") return "another run";
    if (isFile) rmSync(path, { force: true });
    await delay(RETRY_MS);
    return take(resource, holder);
  }
}

export interface LockOptions {
  /** What a second run is told. */
  readonly holder: string;
  readonly waitS?: number | undefined;
  readonly signal?: AbortSignal | undefined;
  readonly list?: ListPorts;
  waiting?(message: string): void;
}

/** Takes the whole rig or none of it. The result lets it go. */
export async function lockRig(rig: Rig, options: LockOptions): Promise<() => void> {
  const { holder, waitS = 0, signal, list, waiting } = options;
  const deadlineMs = performance.now() + waitS * 1000;
  for (let attempt = 0; ; attempt++) {
    const held: Server[] = [];
    const release = (): void => {
      for (const server of held) server.close();
    };
    let refusal: string | undefined;
    for (const resource of await resourcesOf(rig, list)) {
      const taken = await take(resource, `${holder} (process ${process.pid})`);
      if (typeof taken !== "string") held.push(taken);
      else {
        refusal = `${resource} is in use by ${taken}`;
        break;
      }
    }
    if (refusal === undefined) return release;
    release();
    if (performance.now() >= deadlineMs)
      throw new RigError(`${refusal}. Nothing was touched. To queue for it, add --wait 10min.`);
    if (attempt === 0) waiting?.(refusal);
    await delay(RETRY_MS);
    signal?.throwIfAborted();
  }
}
