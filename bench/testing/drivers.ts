/** Helpers for tests that work one instrument through the run's Bench. */

import { builtIn } from "../app/built-in.ts";
import { simulate } from "../app/simulate.ts";
import { parseRig, type Rig } from "../config/rig.ts";
import { realClock } from "../core/clock.ts";
import { readSource } from "../core/text.ts";
import { openPort } from "../ports/open.ts";
import type { OpenPort } from "../ports/port.ts";
import type { Entry, Log, Outcome } from "../run/journal/entries.ts";
import type { Environment } from "../run/rig/instruments.ts";
import { type Session, withInstruments } from "../run/session.ts";
import type { Simulation } from "../virtual/build.ts";
import type { Device } from "../virtual/device.ts";
import { inMemory } from "../virtual/memory.ts";
import { asFile } from "./virtual.ts";

/** A rig with one board and one instrument, named `device`. `supply` holds the board's keys under `power`. */
export function rigWith(entry: string, supply?: string): Rig {
  const power = supply === undefined ? "" : `, power: { instrument: device, ${supply} }`;
  const text = `instruments:
  device: { ${entry} }
receivers: { base: { profile: console } }
boards: { dut: { id: 7${power} } }
virtual: { network: console }
`;
  return parseRig(readSource(asFile(text, "test.rig.yaml")), builtIn, () => undefined);
}

export interface Worked {
  readonly outcome: Outcome;
  /** The rig error, or "" when there was none. */
  readonly error: string;
  readonly entries: readonly Entry[];
  /** Each write to the instrument, a character a byte. */
  readonly sent: readonly string[];
}

export type Work = (session: Session) => Promise<unknown>;

/** Connects, makes safe, works and makes safe again, as a run does. By default on real ports, in real time. */
export async function work(
  rig: Rig,
  act: Work,
  environment: Environment = { clock: realClock(), open: openPort },
  controller: AbortController = new AbortController(),
): Promise<Worked> {
  const entries: Entry[] = [];
  const now = (): number => environment.clock.now();
  const log: Log = Object.assign((entry: object) => void entries.push({ t: now(), ...entry } as Entry), { now });
  const options = { environment, log, controller };
  const outcome = await withInstruments(rig, options, async (session) => void (await act(session)));
  const sent = entries.flatMap((entry) => (entry.type === "tx" ? [entry.bytes.toString("latin1")] : []));
  return { outcome, error: outcome.outcome === "error" ? outcome.message : "", entries, sent };
}

/** The cable between a driver and its twin, which a test may spoil. */
export class Cable {
  /** What becomes of each reply, a character a byte. The pieces arrive 2 ms apart. */
  replies: ((reply: string) => string[]) | undefined;
  /** The next write is its last. */
  isLoose = false;
  /** Makes the device say something unasked. */
  say: (text: string) => void = () => {};
  readonly simulation: Simulation;
  readonly environment: Environment;

  private constructor(simulation: Simulation, device: Device | undefined) {
    const { clock } = simulation;
    const devices = device
      ? new Map([...simulation.devices, ["device", { device, transport: "serial" as const }]])
      : simulation.devices;
    const { open: inner } = inMemory({ clock, devices });
    let freeAtS = 0;
    const open: OpenPort = async (spec, events) => {
      this.say = (text) => events.data(Buffer.from(text, "latin1"));
      const { say } = this;
      const port = await inner(spec, {
        lost: events.lost,
        data: (bytes) => {
          if (!this.replies) return events.data(bytes);
          for (const piece of this.replies(bytes.toString("latin1"))) {
            freeAtS = Math.max(freeAtS, clock.now()) + 0.002;
            clock.after(freeAtS - clock.now(), () => say(piece));
          }
        },
      });
      const pull = async (): Promise<void> => {
        await port.close();
        clock.after(0.001, () => events.lost("the cable was pulled"));
      };
      return { close: port.close, write: (bytes) => (this.isLoose ? pull() : port.write(bytes)) };
    };
    this.simulation = simulation;
    this.environment = { clock, open };
  }

  /** To the rig's twin, or else to `device`. */
  static async to(rig: Rig, device?: Device): Promise<Cable> {
    return new Cable(await simulate(rig), device);
  }
}
