import { boardsOn, type Twin } from "../world.ts";

const CONTACT_S = 0.008;

/** Four bytes a command, and never a reply. A frame with a wrong sum is ignored. */
export const lcus: Twin = {
  transport: "serial",
  create: (world, config) => () => {
    const frame: number[] = [];
    return (bytes) => {
      for (const byte of bytes) {
        if (frame.length > 0 || byte === 0xa0) frame.push(byte);
        if (frame.length < 4) continue;
        const [start = 0, channel = 0, state = 0, sum] = frame.splice(0);
        if ((start + channel + state) % 256 !== sum) continue;
        world.clock.after(CONTACT_S, () => {
          for (const board of boardsOn(world, config, channel)) board.power(state === 1);
        });
      }
    };
  },
};
