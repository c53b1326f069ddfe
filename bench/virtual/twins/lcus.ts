import type { Twin } from "../world.ts";
import { outputsOf } from "./output.ts";

/** Four bytes a command, and never a reply. A frame with a wrong sum is ignored. */
export const lcus: Twin = {
  transport: "serial",
  create: (world, config) => () => {
    const relays = outputsOf(world, config, 8);
    const frame: number[] = [];
    return (bytes) => {
      for (const byte of bytes) {
        if (frame.length > 0 || byte === 0xa0) frame.push(byte);
        if (frame.length < 4) continue;
        const [start = 0, channel = 0, state = 0, sum] = frame.splice(0);
        if ((start + channel + state) % 256 === sum) relays[channel - 1]?.switch(state === 1);
      }
    };
  },
};
