import type { RigInstrument } from "../../config/instrument.ts";
import { tidy } from "../../core/units.ts";
import { attenuate, type World } from "../world.ts";

/** The channels of a step attenuator. They start at their maximum. */
export interface Levels {
  readonly channels: number;
  get(channel: number): number | undefined;
  /** False, with nothing changed, for a channel or a level that it does not have. */
  set(channel: number, db: number): boolean;
}

export function levelsOf(world: World, config: RigInstrument, range: { max: number; step: number }): Levels {
  const highest = Math.max(...config.paths.map(({ channel }) => channel));
  const channels = highest > 1 ? Math.max(4, highest) : 1;
  const levels = new Map<number, number>();
  const set = (channel: number, db: number): boolean => {
    if (!(channel >= 1 && channel <= channels && db >= 0 && db <= range.max)) return false;
    const level = Math.min(range.max, tidy(Math.round(db / range.step) * range.step));
    levels.set(channel, level);
    attenuate(world, config, channel, level);
    return true;
  };
  for (let channel = 1; channel <= channels; channel++) set(channel, range.max);
  return { channels, set, get: (channel) => levels.get(channel) };
}
