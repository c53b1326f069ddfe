import { dirname } from "node:path";
import type { RigInstrument } from "../../config/instrument.ts";
import type { Rig } from "../../config/rig.ts";
import type { Clock } from "../../core/clock.ts";
import { RigError } from "../../core/errors.ts";
import type { Capabilities, Capability } from "../../instruments/capabilities.ts";
import type { Instrument, Operator } from "../../instruments/driver.ts";
import { Link } from "../../instruments/link.ts";
import { labelOf, type OpenPort } from "../../ports/port.ts";
import type { Log } from "../journal/entries.ts";

/** The world that a run lives in: real, or virtual. */
export interface Environment {
  readonly clock: Clock;
  readonly open: OpenPort;
  /** Absent when nobody is there to ask. */
  readonly operator?: Operator | undefined;
}

/** What the parts of a run share. */
export interface Wiring extends Environment {
  readonly log: Log;
  /** Fires when the run must stop. The safe state puts a new one here. */
  signal: AbortSignal;
  /** Ends the run as a rig error. */
  fail(error: RigError): void;
}

const NOBODY: Operator = {
  ask: (message) => Promise.reject(new RigError(`nobody is at the terminal to do this: ${message}`)),
};

/** One instrument of the rig, connected. */
export interface Connected {
  readonly config: RigInstrument;
  /** How messages name it. */
  readonly label: string;
  use<Name extends Capability>(capability: Name): Capabilities[Name];
}

/** Opens, holds and closes a rig's instruments. */
export class Instruments {
  readonly connected = new Map<string, Connected>();
  readonly #links: Link[] = [];
  readonly #rig: Rig;
  readonly #wiring: Wiring;

  constructor(rig: Rig, wiring: Wiring) {
    this.#rig = rig;
    this.#wiring = wiring;
  }

  /** Tries them all, so that those which do answer can be made safe. Returns what went wrong with the others. */
  async connect(): Promise<unknown[]> {
    const outcomes = await Promise.allSettled(this.#rig.instruments.map((config) => this.#connect(config)));
    return outcomes.flatMap((outcome) => (outcome.status === "rejected" ? [outcome.reason] : []));
  }

  get(name: string): Connected {
    return this.connected.get(name) as Connected;
  }

  /** The first that fits. The plan has made sure that there is one. */
  find(fits: (config: RigInstrument) => boolean): Connected {
    return this.get(this.#rig.instruments.find(fits)?.name ?? "");
  }

  async close(): Promise<void> {
    await Promise.allSettled(this.#links.map((link) => link.close()));
  }

  async #connect(config: RigInstrument): Promise<void> {
    const wiring = this.#wiring;
    const { clock, log, open, operator = NOBODY } = wiring;
    const { name, driver, port, timeoutS } = config;
    const label = port ? labelOf(port) : name;
    const trace = (type: "rx" | "tx", bytes: Buffer): void => log({ type, port: name, bytes });
    const link =
      port &&
      (await Link.open(open, port, {
        clock,
        timeoutS,
        terminator: driver.line?.terminator ?? "",
        signal: () => wiring.signal,
        trace,
        lost: wiring.fail,
      }));
    if (link) this.#links.push(link);
    const context = {
      name,
      clock,
      operator,
      timeoutS,
      folder: dirname(this.#rig.file.source.path),
      trace,
      link: link as Link,
      get signal() {
        return wiring.signal;
      },
    };
    const instrument: Instrument = await driver.connect(context, config.settings);
    log({ type: "instrument", name, identity: instrument.identity });
    this.connected.set(name, {
      config,
      label,
      use(capability) {
        const offered = instrument[capability];
        if (!offered) throw new RigError(`${label} has no ${capability}, though its driver promised one`);
        return offered as Capabilities[typeof capability];
      },
    });
  }
}
