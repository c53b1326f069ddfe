import { lineDevice } from "../device.ts";
import type { Twin } from "../world.ts";
import { levelsOf } from "./levels.ts";

const RANGE = { max: 95.25, step: 0.25 };

/** As over telnet: a prompt after every command, and no word about a bad one. */
export const weinschel: Twin = {
  transport: "tcp",
  create(world, config) {
    const levels = levelsOf(world, config, RANGE);
    const answer = (line: string): string | undefined => {
      const [command, channel, db] = line.split(" ");
      if (line === "RFCONFIG? CHAN") return String(levels.channels);
      if (command === "RFCONFIG?") return `VIRTUAL-8321, ${RANGE.max}, ${RANGE.step}, 0, 0`;
      if (command === "ATTN") levels.set(Number(channel), Number(db));
      return command === "ATTN?" ? levels.get(Number(channel))?.toFixed(2) : undefined;
    };
    return lineDevice((line) => {
      const reply = answer(line);
      return reply === undefined ? ">" : `${reply}\r\n>`;
    }, "Virtual 8321\r\n>");
  },
};
