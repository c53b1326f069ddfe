import type { RadioPath, RigInstrument } from "../../config/instrument.ts";
import type { Rig, RigBoard } from "../../config/rig.ts";
import { sleep } from "../../core/clock.ts";
import { RigError } from "../../core/errors.ts";
import type { Position, Target } from "../../instruments/capabilities.ts";
import { Answers } from "./answers.ts";
import type { Connected, Instruments, Wiring } from "./instruments.ts";
import { takeReadings } from "./meters.ts";
import { awaitRest, checkHome, moveTo } from "./motion.ts";
import { heeding } from "./patience.ts";
import type { Receiver } from "./receiver.ts";

/** Sets the instruments, checks that each reads back what was set, and journals it. The same for every driver. */
export class Bench {
  readonly rig: Rig;
  readonly answers: Answers;
  /** Receivers that are `powered_by` a board are opened and closed as it is switched. */
  readonly receivers: Receiver[] = [];
  /** Before and after the work, nothing waits for an instrument to settle: the next channel must go off first. */
  stage: "opening" | "working" | "closing" = "opening";
  readonly #instruments: Instruments;
  readonly #wiring: Wiring;
  #position: Partial<Position> = {};
  /** The turntable whose move or homing has begun, and was not seen to end. */
  #moving: string | undefined;
  readonly #levelsDb = new Map<RadioPath, number>();

  constructor(rig: Rig, instruments: Instruments, wiring: Wiring) {
    this.rig = rig;
    this.answers = new Answers(rig.receivers);
    this.#instruments = instruments;
    this.#wiring = wiring;
  }

  /** Boards that share a channel switch together, with one command. It returns once their own ports are open. */
  async power(boards: readonly RigBoard[], on: boolean): Promise<void> {
    const { log, signal, fail } = this.#wiring;
    const done = new Set<RigBoard>();
    const appearing: Promise<void>[] = [];
    this.answers.forget(boards);
    for (const board of boards) {
      if (!board.power || done.has(board)) continue;
      const { instrument: name, channel, invert } = board.power;
      const fed = this.rig.boards.filter(
        (other) => other.power?.instrument === name && other.power.channel === channel,
      );
      const ports = this.receivers.filter(({ config }) => fed.some((one) => one.name === config.poweredBy));
      const instrument = this.#instruments.get(name);
      const power = instrument.use("power");
      const level = on !== invert;
      await power.ready?.(channel, level, board.power);
      if (on) signal.throwIfAborted();
      else for (const port of ports) port.drop();
      const from = log.now();
      await power.set(channel, level, board.power);
      for (const one of fed) {
        done.add(one);
        log({ type: "power", from, on, node: one.node, delayS: power.delayS });
      }
      if (on) appearing.push(...ports.map((port) => port.appear().catch(fail)));
      if (power.read && (await power.read(channel)) !== level) {
        throw misread(instrument, `channel ${channel}`, level ? "on" : "off", level ? "off" : "on");
      }
      await this.#settle(instrument);
    }
    if (appearing.length === 0) return;
    await Promise.all(appearing);
    signal.throwIfAborted();
  }

  /** Throws if one of these boards can be heard only through the port of another board, which is off. */
  checkHeard(boards: readonly RigBoard[]): void {
    for (const { name } of boards) {
      const hearing = this.receivers.filter(({ config }) => config.boards.includes(name));
      const config = hearing[0]?.config;
      if (config?.poweredBy && hearing.every((one) => !one.isOpen && one.config.poweredBy !== name))
        throw new RigError(`nothing can hear ${name}: ${config.name} is powered by ${config.poweredBy}, which is off`);
    }
  }

  async attenuate(path: RadioPath, setting: number | "max"): Promise<void> {
    const { log } = this.#wiring;
    const instrument = this.#instruments.get(path.instrument);
    const attenuator = instrument.use("attenuator");
    const wantedDb = setting === "max" ? attenuator.maxDb : setting;
    if (wantedDb > attenuator.maxDb)
      throw new RigError(`${instrument.label} goes up to ${attenuator.maxDb} dB, and ${wantedDb} dB was asked for`);
    const boards = this.rig.boards.filter(({ name }) => path.boards.includes(name));
    this.answers.forget(boards);
    const from = log.now();
    await attenuator.set(path.channel, wantedDb);
    const db = await attenuator.read(path.channel);
    if (!(Math.abs(db - wantedDb) <= attenuator.stepDb / 2 + 1e-9)) {
      throw misread(instrument, `channel ${path.channel}`, `${wantedDb} dB`, `${db} dB`);
    }
    await this.#settle(instrument);
    // What was heard while the attenuation rose does not show that a board can be heard through it.
    if (db > (this.#levelsDb.get(path) ?? 0)) this.answers.forget(boards);
    this.#levelsDb.set(path, db);
    const nodes = boards.map(({ node }) => node);
    log({ type: "attenuation", from, db, lossDb: path.lossDb, cuts: path.cuts, nodes });
  }

  async move(axes: Partial<Position>): Promise<void> {
    const { log } = this.#wiring;
    const table = this.#instruments.find(({ offers }) => offers.includes("turntable"));
    const from = log.now();
    const lastSentDeg = this.#position.angleDeg;
    this.answers.forget(this.rig.boards);
    // The other axis is sent to where it was meant to be, so that its error cannot build up.
    this.#position = { ...this.#position, ...axes };
    this.#moving = table.config.name;
    const { angleDeg: angle, tiltDeg: tilt } = await moveTo(table, this.#position, lastSentDeg, this.#wiring);
    this.#moving = undefined;
    await this.#settle(table);
    log({ type: "position", from, angle, tilt });
  }

  /** Homes an instrument whose rig entry says `home: true`. A table that could be homed must at least know its position. */
  async home(config: RigInstrument): Promise<void> {
    const { signal } = this.#wiring;
    if (config.settings.home) {
      this.#moving = config.name;
      await this.#instruments.home(config);
      this.#moving = undefined;
    }
    if (!config.offers.includes("turntable")) return;
    const table = this.#instruments.get(config.name);
    if (config.settings.home) await checkHome(table, signal);
    else if (table.use("turntable").home) await heeding(signal, () => table.use("turntable").read());
  }

  /** Stops a turntable and, once the work is over, sees that it stands. */
  async stop(name: string): Promise<void> {
    const table = this.#instruments.get(name);
    const turntable = table.use("turntable");
    if ((await turntable.stop()) === "still" || this.stage === "opening") return;
    if (!turntable.isBlind) await awaitRest(table, this.#wiring);
    else if (this.#moving === name && !table.config.driver.attended)
      throw new RigError(`${table.label} was in mid-move, and cannot report whether it has stopped`);
  }

  /** For all the rig's boards it is one command; otherwise, one a board. */
  async stimulate(name: string, value: string, boards: readonly RigBoard[]): Promise<void> {
    const { log } = this.#wiring;
    const instrument = this.#instruments.find(({ stimuli }) => Object.hasOwn(stimuli, name));
    const stimulus = instrument.use("stimulus");
    this.answers.forget(boards);
    const isWhole = boards.length === this.rig.boards.length;
    for (const group of isWhole ? [boards] : boards.map((board) => [board])) {
      const target = isWhole ? undefined : this.#target(group[0] as RigBoard);
      const from = log.now();
      await stimulus.set(name, value, target);
      log({ type: "stimulus", from, name, value, nodes: group.map(({ node }) => node) });
      const read = (await stimulus.read?.(name, target)) ?? value;
      if (read !== value) throw misread(instrument, name, `"${value}"`, `"${read}"`);
    }
    await this.#settle(instrument);
  }

  read(meter: string, board: RigBoard): Promise<void> {
    return takeReadings(this.rig, this.#instruments, meter, board, this.#wiring.log);
  }

  #target(board: RigBoard): Target {
    return { board: board.name, channel: board.socket };
  }

  async #settle({ config }: Connected): Promise<void> {
    if (config.settleS > 0 && this.stage === "working")
      await sleep(this.#wiring.clock, config.settleS, this.#wiring.signal);
  }
}

function misread({ label }: Connected, what: string, wanted: string, read: string): RigError {
  return new RigError(`${label} ${what} was set to ${wanted} and reads back ${read}`);
}
