import { lineDevice } from "../device.ts";
import type { Twin } from "../world.ts";
import { levelsOf } from "./levels.ts";

/** The range is the rig's. The real greeting and error texts are not known, so these are stand-ins. */
export const jfw: Twin = {
  transport: "tcp",
  create(world, config) {
    const levels = levelsOf(world, config, config.settings as { max: number; step: number });
    return lineDevice((line) => {
      const [command, channel, db] = line.split(" ");
      const level = levels.get(Number(channel));
      if (command === "RA" && level !== undefined) return `Atten #${channel} = ${level}dB\r\n`;
      return command === "SA" && levels.set(Number(channel), Number(db)) ? undefined : "Invalid command\r\n";
    }, "Virtual 50PA\r\n");
  },
};
