import type { RigInstrument } from "../../config/instrument.ts";
import { sum } from "../../core/collections.ts";
import { boardsOn, type World } from "../world.ts";

const CONTACT_S = 0.008;

/** One switched channel of a relay board or a supply, and the boards on it. */
export class Output {
  on = false;
  /** A supply starts as its last user left it, which is no level for a sensor node. */
  volts = 12;
  limitA = 1;
  readonly #world: World;
  readonly #config: RigInstrument;
  readonly #channel: number;

  constructor(world: World, config: RigInstrument, channel: number) {
    this.#world = world;
    this.#config = config;
    this.#channel = channel;
    if (boardsOn(world, config, channel).some((board) => board.config.power?.invert)) this.switch(false);
  }

  /** A board on a normally closed contact has power while the coil has none. */
  switch(on: boolean): void {
    this.on = on;
    this.#world.clock.after(CONTACT_S, () => {
      for (const board of boardsOn(this.#world, this.#config, this.#channel))
        board.power(on !== board.config.power?.invert);
    });
  }

  amperes(): number {
    const drawnA = sum(boardsOn(this.#world, this.#config, this.#channel).map((board) => board.currentA()));
    return this.on ? Math.min(this.limitA, drawnA) : 0;
  }
}

/** As many as the usual model has, or more if the rig wires more. */
export function outputsOf(world: World, config: RigInstrument, usual: number): Output[] {
  const wired = world.rig.boards.map(({ power }) => (power?.instrument === config.name ? power.channel : 0));
  return Array.from({ length: Math.max(usual, ...wired) }, (_, index) => new Output(world, config, index + 1));
}
