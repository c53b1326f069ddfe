import { messageOf } from "../../core/errors.ts";
import { lineDevice } from "../device.ts";
import type { Twin } from "../world.ts";

/** A reading has at least six decimals, so that a round one does not look coarse. */
const printed = (value: number): string => (Number(value.toFixed(6)) === value ? value.toFixed(6) : String(value));

/** Passes the fixture driver's default commands to the world's stimuli and meters. */
export const fixture: Twin = {
  transport: "serial",
  create({ boards, stimuli }) {
    const settings = new Map<string, string>();
    const answer = (line: string): string => {
      if (line === "*IDN?") return "virtual fixture";
      const [, verb, name = "", channel = "", value = ""] = /^(SET|GET|MEAS) (\S+) (\d+) ?(.*)$/.exec(line) ?? [];
      const board = boards[Number(channel) - 1];
      if (verb === "GET") return settings.get(`${name} ${channel}`) ?? "unset";
      if (verb === "MEAS" && board) return printed(stimuli.read(name, board));
      if (verb !== "SET") throw new Error("unknown command");
      stimuli.set(name, value, board ? [board] : boards);
      settings.set(`${name} ${channel}`, value);
      return "OK";
    };
    return lineDevice((line) => {
      try {
        return `${answer(line)}\n`;
      } catch (error) {
        return `ERROR ${messageOf(error)}\n`;
      }
    });
  },
};
