/** The firefighter who wears the nodes: the motions that only this network asks for. */
import { gait, Motion, type Movement, worn } from "../../../virtual/motion.ts";
import type { World } from "../../../virtual/world.ts";

const WALK_PAST = "walking past the base";
/** The wearer walks along a street, passes the base at this distance, and is level with it after this long. */
const STREET = { nearestM: 2, levelAtS: 15, speedMPerS: 1.3, stepS: 0.25 };
/** What the body takes from a node that faces straight away from the base. */
const SHADOW_DB = 25;
/** Which way each node faces: along the walk, and towards the base's side of the street. */
const FACING: Readonly<Record<string, readonly [number, number]>> = {
  front: [1, 0],
  back: [-1, 0],
  left: [0, 1],
  right: [0, -1],
};

/** Face down, and then rolled this far onto the left side. */
function rolled(angleDeg: number): Movement {
  const angle = (angleDeg * Math.PI) / 180;
  return worn(() => [Math.cos(angle), Math.sin(angle), 0]);
}

/** Distance and the body's shadow act as one more attenuator between each node and the base. */
function shadow({ air, clock, stimuli }: World, motion: Motion): void {
  stimuli.on("motion", (name, boards) => {
    for (const board of name === WALK_PAST ? boards : []) {
      const path = { instrument: "", channel: 0, boards: [board.config.name], cuts: "base", lossDb: 0 } as const;
      const [ahead, aside] = FACING[board.config.location ?? ""] ?? [1, 0];
      const setting = motion.current(board);
      const step = (): void => {
        if (motion.current(board) !== setting) {
          air.propagation.attenuate(path, 0);
          return;
        }
        const aheadM = (STREET.levelAtS - (clock.now() - setting.sinceS)) * STREET.speedMPerS;
        const distanceM = Math.hypot(aheadM, STREET.nearestM);
        const facing = (ahead * aheadM + aside * STREET.nearestM) / distanceM;
        air.propagation.attenuate(path, 10 * Math.log10(distanceM / STREET.nearestM) + (SHADOW_DB * (1 - facing)) / 2);
        clock.after(STREET.stepS, step);
      };
      step();
    }
  });
}

export function wearer(world: World): Motion {
  const motion = new Motion(world, { "rolled-30": rolled(30), "rolled-60": rolled(60), [WALK_PAST]: gait(2, 0.25) });
  shadow(world, motion);
  return motion;
}
