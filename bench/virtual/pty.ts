import { closeSync, constants, openSync, writeSync } from "node:fs";
import { createRequire } from "node:module";
import { ReadStream } from "node:tty";
import { codeOf, messageOf, RigError } from "../core/errors.ts";

const RETRY_MS = 2;

/** The device's end of a pseudo-terminal. A driver opens `path` as it would a serial port. */
export interface Pty {
  readonly path: string;
  write(bytes: Uint8Array): void;
  /** To the driver, this is a pulled cable. */
  close(): void;
}

/** koffi is an optional dependency, and nothing but a pty needs it. */
function loadKoffi(): typeof import("koffi") {
  try {
    return createRequire(import.meta.url)("koffi");
  } catch (error) {
    const [cause] = messageOf(error).split("\n");
    throw new RigError(
      `virtual serial ports need the optional package koffi, which did not load (${cause}). Install it with "npm install koffi". A virtual rig runs in memory without it.`,
    );
  }
}

/** Linux only. At most `backlog` bytes wait for a reader; past that they are dropped, as on a line that nobody listens to. */
export function openPty(onData: (bytes: Buffer) => void, backlog = 65_536): Pty {
  if (process.platform !== "linux")
    throw new RigError("virtual serial ports need Linux. A virtual rig runs in memory on any system.");
  const koffi = loadKoffi();
  const libc = koffi.load("libc.so.6");
  const { O_RDWR, O_NOCTTY, O_NONBLOCK } = constants;
  const master = openSync("/dev/ptmx", O_RDWR | O_NOCTTY | O_NONBLOCK);
  if (libc.func("int unlockpt(int)")(master) !== 0) throw new RigError(`cannot unlock a pty: errno ${koffi.errno()}`);
  const path: string = libc.func("const char *ptsname(int)")(master);
  // With no other end open, reading the master fails as soon as the driver closes its port.
  const keeper = openSync(path, O_RDWR | O_NOCTTY);
  const termios = Buffer.alloc(256);
  libc.func("int tcgetattr(int, void *)")(master, termios);
  libc.func("void cfmakeraw(void *)")(termios);
  libc.func("int tcsetattr(int, int, void *)")(master, 0, termios);

  // The stream is for reading only: writing through it can deadlock.
  const input = new ReadStream(master).on("data", onData).on("error", () => {});
  let waiting = Buffer.alloc(0);
  let retry: NodeJS.Timeout | undefined;
  const flush = (): void => {
    retry = undefined;
    try {
      waiting = waiting.subarray(writeSync(master, waiting));
    } catch (error) {
      if (codeOf(error) !== "EAGAIN") throw error;
    }
    if (waiting.length > backlog) waiting = Buffer.alloc(0);
    if (waiting.length > 0) retry = setTimeout(flush, RETRY_MS);
  };
  return {
    path,
    write(bytes) {
      if (input.destroyed) return;
      waiting = Buffer.concat([waiting, bytes]);
      if (!retry) flush();
    },
    close() {
      if (input.destroyed) return;
      clearTimeout(retry);
      input.destroy();
      closeSync(keeper);
    },
  };
}
