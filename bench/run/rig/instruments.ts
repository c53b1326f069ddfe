import { dirname } from "node:path";
import type { RigInstrument } from "../../config/instrument.ts";
import type { Rig } from "../../config/rig.ts";
import { type Clock, sleep } from "../../core/clock.ts";
import { RigError } from "../../core/errors.ts";
import type { Capabilities, Capability } from "../../instruments/capabilities.ts";
import type { Instrument, Operator } from "../../instruments/driver.ts";
import { Link } from "../../instruments/link.ts";
import { labelOf, type OpenPort, type PortSpec } from "../../ports/port.ts";
import type { Log } from "../journal/entries.ts";
import { heeding, retrying, USUAL_STARTUP_S } from "./patience.ts";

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
  readonly #links = new Map<string, Promise<{ link: Link; openedAtS: number }>>();
  readonly #opened: Link[] = [];
  #isClosed = false;
  readonly #rig: Rig;
  readonly #wiring: Wiring;

  constructor(rig: Rig, wiring: Wiring) {
    this.#rig = rig;
    this.#wiring = wiring;
  }

  /** Connects one instrument, once it is ready. Its driver is told `home: false`, so that this moves nothing. */
  connect(config: RigInstrument): Promise<void> {
    const { clock, signal } = this.#wiring;
    const settings = config.settings.home ? { ...config.settings, home: false } : config.settings;
    return heeding(signal, async () => {
      if (!config.port) return this.#greet(config, settings, undefined);
      const { link, openedAtS } = await this.#open(config, config.port);
      signal.throwIfAborted();
      const { startup } = config.port;
      const untilS = openedAtS + (startup ?? USUAL_STARTUP_S);
      await retrying(
        () =>
          this.#greet(config, settings, link, async () => {
            // A device that is asked nothing cannot show that it has started.
            if (startup && !link.hasAnswered) await sleep(clock, untilS - clock.now(), signal);
          }),
        { clock, signal, untilS, isHopeless: () => link.isLost },
      );
    });
  }

  /**
   * Homes a turntable. A driver with no `home` of its own homes as it connects, so it is connected again with the
   * rig's settings. Until that ends, the first connection is the one that can stop it.
   */
  home(config: RigInstrument): Promise<void> {
    const { clock, signal } = this.#wiring;
    const turntable = (): Capabilities["turntable"] | undefined =>
      config.offers.includes("turntable") ? this.connected.get(config.name)?.use("turntable") : undefined;
    return heeding(signal, async () => {
      if (!turntable()?.home) {
        const { link } = (await this.#links.get(config.name)) ?? {};
        await link?.reopen();
        if (config.port?.startup) await sleep(clock, config.port.startup, signal);
        await this.#greet(config, config.settings, link);
      }
      signal.throwIfAborted();
      await turntable()?.home?.();
    });
  }

  get(name: string): Connected {
    return this.connected.get(name) as Connected;
  }

  /** The first that fits. The plan has made sure that there is one. */
  find(fits: (config: RigInstrument) => boolean): Connected {
    return this.get(this.#rig.instruments.find(fits)?.name ?? "");
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    await Promise.allSettled(this.#opened.map((link) => link.close()));
  }

  #trace(name: string): (type: "rx" | "tx", bytes: Buffer) => void {
    return (type, bytes) => this.#wiring.log({ type, port: name, bytes });
  }

  /** A port is opened once, however often its instrument is connected. */
  #open({ name, driver, timeoutS }: RigInstrument, port: PortSpec): Promise<{ link: Link; openedAtS: number }> {
    const wiring = this.#wiring;
    const { clock } = wiring;
    const terminator = driver.line?.terminator ?? "";
    const options = {
      clock,
      timeoutS,
      terminator,
      signal: () => wiring.signal,
      trace: this.#trace(name),
      lost: wiring.fail,
    };
    const opening =
      this.#links.get(name) ??
      Link.open(wiring.open, port, options).then(async (link) => {
        this.#opened.push(link);
        if (this.#isClosed) await link.close();
        return { link, openedAtS: clock.now() };
      });
    this.#links.set(name, opening);
    return opening;
  }

  /** `ready` runs between the driver's `connect` and the first use. */
  async #greet(
    config: RigInstrument,
    settings: RigInstrument["settings"],
    link: Link | undefined,
    ready?: () => Promise<void>,
  ): Promise<void> {
    const wiring = this.#wiring;
    const { clock, log, operator = NOBODY } = wiring;
    const { name, driver, port, timeoutS } = config;
    const label = port ? labelOf(port) : name;
    const trace = this.#trace(name);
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
    const instrument: Instrument = await driver.connect(context, settings);
    await ready?.();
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
