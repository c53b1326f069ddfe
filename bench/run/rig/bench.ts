import type { RadioPath } from "../../config/instrument.ts";
import type { Rig, RigBoard } from "../../config/rig.ts";
import { sleep } from "../../core/clock.ts";
import { RigError } from "../../core/errors.ts";
import type { Position, Target } from "../../instruments/capabilities.ts";
import type { Connected, Instruments, Wiring } from "./instruments.ts";
import { moveTo } from "./motion.ts";

/** Sets the instruments, checks that each reads back what was set, and journals it. The same for every driver. */
export class Bench {
  readonly rig: Rig;
  readonly #instruments: Instruments;
  readonly #wiring: Wiring;
  #position: Partial<Position> = {};

  constructor(rig: Rig, instruments: Instruments, wiring: Wiring) {
    this.rig = rig;
    this.#instruments = instruments;
    this.#wiring = wiring;
  }

  /** Boards that share a channel switch together, with one command. */
  async power(boards: readonly RigBoard[], on: boolean): Promise<void> {
    const { log } = this.#wiring;
    const done = new Set<RigBoard>();
    for (const board of boards) {
      if (!board.power || done.has(board)) continue;
      const { instrument: name, channel } = board.power;
      const instrument = this.#instruments.get(name);
      const power = instrument.use("power");
      await power.ready?.(channel, on, board.power);
      const from = log.now();
      await power.set(channel, on, board.power);
      for (const fed of this.rig.boards.filter(
        (other) => other.power?.instrument === name && other.power.channel === channel,
      )) {
        done.add(fed);
        log({ type: "power", from, on, node: fed.node, delayS: power.delayS });
      }
      if (power.read && (await power.read(channel)) !== on) {
        throw misread(instrument, `channel ${channel}`, on ? "on" : "off", on ? "off" : "on");
      }
      await this.#settle(instrument);
    }
  }

  async attenuate(path: RadioPath, setting: number | "max"): Promise<void> {
    const { log } = this.#wiring;
    const instrument = this.#instruments.get(path.instrument);
    const attenuator = instrument.use("attenuator");
    const wantedDb = setting === "max" ? attenuator.maxDb : setting;
    if (wantedDb > attenuator.maxDb)
      throw new RigError(`${instrument.label} goes up to ${attenuator.maxDb} dB, and ${wantedDb} dB was asked for`);
    const from = log.now();
    await attenuator.set(path.channel, wantedDb);
    const db = await attenuator.read(path.channel);
    if (!(Math.abs(db - wantedDb) <= attenuator.stepDb / 2 + 1e-9)) {
      throw misread(instrument, `channel ${path.channel}`, `${wantedDb} dB`, `${db} dB`);
    }
    await this.#settle(instrument);
    const nodes = this.rig.boards.filter(({ name }) => path.boards.includes(name)).map(({ node }) => node);
    log({ type: "attenuation", from, db, lossDb: path.lossDb, cuts: path.cuts, nodes });
  }

  async move(axes: Partial<Position>): Promise<void> {
    const { log, clock, signal } = this.#wiring;
    const table = this.#instruments.find(({ offers }) => offers.includes("turntable"));
    const from = log.now();
    // The other axis is sent to where it was meant to be, so that its error cannot build up.
    this.#position = { ...this.#position, ...axes };
    const { angleDeg: angle, tiltDeg: tilt } = await moveTo(table, this.#position, clock, signal);
    await this.#settle(table);
    log({ type: "position", from, angle, tilt });
  }

  /** For all the rig's boards it is one command; otherwise, one a board. */
  async stimulate(name: string, value: string, boards: readonly RigBoard[]): Promise<void> {
    const { log } = this.#wiring;
    const instrument = this.#instruments.find(({ stimuli }) => Object.hasOwn(stimuli, name));
    const stimulus = instrument.use("stimulus");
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

  async read(meter: string, board: RigBoard): Promise<void> {
    const supply = meter === "current" && board.power ? this.#instruments.get(board.power.instrument) : undefined;
    const hasAmmeter = supply?.config.offers.includes("current") === true;
    const instrument = hasAmmeter ? supply : this.#instruments.find(({ meters }) => meters.includes(meter));
    const value = hasAmmeter
      ? await instrument.use("power").current?.(board.power?.channel ?? 1)
      : await instrument.use("meter").read(meter, this.#target(board));
    if (value === undefined || !Number.isFinite(value))
      throw new RigError(`${instrument.label} gave no number for ${meter}`);
    const step = hasAmmeter ? instrument.use("power").currentStepA : undefined;
    this.#wiring.log({ type: "reading", meter, node: board.node, value, step });
  }

  #target(board: RigBoard): Target {
    return { board: board.name, channel: board.socket };
  }

  async #settle({ config }: Connected): Promise<void> {
    if (config.settleS > 0) await sleep(this.#wiring.clock, config.settleS, this.#wiring.signal);
  }
}

function misread({ label }: Connected, what: string, wanted: string, read: string): RigError {
  return new RigError(`${label} ${what} was set to ${wanted} and reads back ${read}`);
}
