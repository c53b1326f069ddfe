import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { scratch } from "../../../bench/testing/virtual.ts";
import { compile } from "./build.ts";

/** Debian keeps it outside an ordinary user's PATH. */
export const UHUBCTL = "/usr/sbin/uhubctl";
/** Bits of a port's status word. `STUCK` is the simulated hub's own. */
export const [OVER_CURRENT, POWER, STUCK] = [0x8, 0x100, 0x8000];

export interface Hub {
  /** An instrument's keys, for the real uhubctl on this hub. */
  readonly entry: string;
  /** Sets the status words of its four ports. */
  set(...words: number[]): void;
  isOn(port: number): boolean;
}

export function simulatedHub(): Hub {
  const state = join(scratch(), "hub");
  const library = compile("gcc", "hub.c", "hub.so", "-shared", "-fPIC");
  const program = JSON.stringify(["env", `HUB=${state}`, `LD_PRELOAD=${library}`, UHUBCTL]);
  return {
    entry: `driver: uhubctl, hub: 250-1, timeout: 100 s, program: ${program}`,
    set: (...words) =>
      writeFileSync(
        state,
        Uint16Array.from({ length: 4 }, (_, index) => words[index] ?? 0),
      ),
    isOn: (port) => (readFileSync(state).readUInt16LE(2 * port - 2) & POWER) !== 0,
  };
}
