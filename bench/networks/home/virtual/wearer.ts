/** The person who wears the sensors: how they move, how their heart follows, and when they leave the gateway's range. */
import { Motion, type Movement, type Vector } from "../../../virtual/motion.ts";
import type { World } from "../../../virtual/world.ts";

const AWAY = "walking out of range";
const AWAY_DB = 100;

function stride(stepHz: number, bounceG: number): Movement {
  return (t): Vector => {
    const phase = 2 * Math.PI * stepHz * t;
    return [0.4 * bounceG * Math.cos(phase), 0.3 * bounceG * Math.sin(phase / 2), bounceG * Math.sin(phase) - 1];
  };
}

const MOTIONS: Readonly<Record<string, Movement>> = {
  sitting: (t) => [0.004 * Math.sin(1.6 * t), 0, -1],
  "slow-walk": stride(1.5, 0.15),
  "fast-walk": stride(2.1, 0.35),
  "slow-run": stride(2.6, 0.8),
  [AWAY]: stride(1.8, 0.25),
};

const RESTING_BPM = 68;
const EFFORT_BPM: Readonly<Record<string, number>> = {
  standing: 78,
  "slow-walk": 92,
  [AWAY]: 100,
  "fast-walk": 112,
  "slow-run": 150,
};

/** The rate towards which the wearer's heart tends, in a motion. */
export const heartRateIn = (motion: string): number => EFFORT_BPM[motion] ?? RESTING_BPM;

export function wearer(world: World): Motion {
  for (const board of world.boards) {
    const walls = { instrument: "", channel: 0, boards: [board.config.name], cuts: "base", lossDb: 0 } as const;
    world.stimuli.on("motion", (name, boards) => {
      if (boards.includes(board)) world.air.propagation.attenuate(walls, name === AWAY ? AWAY_DB : 0);
    });
  }
  return new Motion(world, MOTIONS);
}
