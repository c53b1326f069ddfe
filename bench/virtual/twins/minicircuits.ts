import { lineDevice } from "../device.ts";
import type { Twin } from "../world.ts";
import { levelsOf } from "./levels.ts";

const MAX_DB = 95;

/** An RCDAT or, when the rig uses more than one channel, its multi-channel sibling. One port takes telnet and HTTP. */
export const minicircuits: Twin = {
  transport: "tcp",
  create(world, config) {
    const levels = levelsOf(world, config, { max: MAX_DB, step: 0.25 });
    const model = levels.channels > 1 ? `RC${levels.channels}DAT-6G-${MAX_DB}` : `RCDAT-6000-${MAX_DB}`;
    const answer = (command: string): string => {
      const [, channel = "1", rest = ""] = /^:?(?:CHAN:(\d+):)?(.*)$/.exec(command) ?? [];
      const db = Number(/^SETATT[=:](.+)$/.exec(rest)?.[1]);
      if (rest.startsWith("SETATT")) {
        if (!levels.set(Number(channel), Math.min(db, MAX_DB))) return "0";
        return db > MAX_DB ? "2" : "1";
      }
      const replies: Record<string, string | undefined> = {
        "MN?": `MN=${model}`,
        "SN?": "SN=0",
        "ATT?": levels.get(Number(channel))?.toFixed(2),
      };
      return replies[rest] ?? `-99 Unrecognized Command. Model=${model} SN=0`;
    };
    return (send) => {
      let isHttp = false;
      // Telnet's greeting waits for the first command, which tells the two apart.
      let greeting = "\n";
      return lineDevice((line) => {
        if (isHttp) return undefined;
        const path = /^GET \/(\S*) HTTP/.exec(line)?.[1];
        isHttp = path !== undefined;
        const body = answer(path ?? line);
        if (isHttp) return `HTTP/1.1 200 OK\r\nConnection: close\r\nContent-Length: ${body.length}\r\n\r\n${body}`;
        const reply = `${greeting}${body}\r\n`;
        greeting = "";
        return reply;
      })(send);
    };
  },
};
