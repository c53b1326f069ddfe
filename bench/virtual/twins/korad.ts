import { lineDevice } from "../device.ts";
import type { Twin } from "../world.ts";
import { Output } from "./output.ts";

const COMMAND = /\*IDN\?|STATUS\?|[VI](?:SET|OUT)1\?|[VI]SET1:[\d.]{5}|(?:OUT|OCP|OVP)[01]/;

/**
 * A KA3005P: no terminators, no error replies, and a stray byte after the current limit. In a rig that sets
 * `terminator`, it is a KA3005PS, which acts only on a whole line and ends each reply with one.
 */
export const korad: Twin = {
  transport: "serial",
  create(world, config) {
    const output = new Output(world, config, 1);
    const volts = (value: number): string => value.toFixed(2).padStart(5, "0");
    const answer = (command: string): string | undefined => {
      const [name, level] = command.split(":");
      if (name === "VSET1" && Number(level) <= 31) output.volts = Number(level);
      if (name === "ISET1" && Number(level) <= 5.1) output.limitA = Number(level);
      if (command.startsWith("OUT")) output.switch(command === "OUT1");
      const replies: Record<string, string> = {
        "*IDN?": "KORADKA3005PV2.0\x01",
        "VSET1?": volts(output.volts),
        "ISET1?": `${output.limitA.toFixed(3)}K`,
        "VOUT1?": volts(output.on ? output.volts : 0),
        "IOUT1?": output.amperes().toFixed(3),
        "STATUS?": String.fromCharCode((output.on ? 0x40 : 0) | (output.amperes() < output.limitA ? 1 : 0)),
      };
      return replies[command];
    };
    if (config.settings.terminator !== "none") {
      return lineDevice((line) => {
        const reply = line === "*IDN?" ? "KORAD KA3005PS V1.0" : answer(line)?.slice(0, 5);
        return reply && `${reply}\n`;
      });
    }
    return (send) => {
      let rest = "";
      return (bytes) => {
        rest = rest.slice(-16) + bytes.toString("latin1");
        for (let found = COMMAND.exec(rest); found; found = COMMAND.exec(rest)) {
          rest = rest.slice(found.index + found[0].length);
          const reply = answer(found[0]);
          if (reply) send(reply);
        }
      };
    };
  },
};
