import * as z from "zod";
import { integer } from "../../core/schema.ts";
import { parseDecimal } from "../../core/units.ts";
import { defineDriver } from "../driver.ts";
import { MOVE_TIMEOUT_S, moveKeys } from "../settings.ts";

const GAP_S = 0.1;
const MODES: Readonly<Record<string, string>> = {
  1: "a hardware error. Home it again",
  2: "a command that it cannot carry out",
};

/** Mitsubishi Movemaster RV-M1. The hand stays where it was found: its roll is the angle, and its pitch the tilt. */
export const movemaster = defineDriver({
  description: "Mitsubishi Movemaster RV-M1 robot arm",
  settings: { speed: integer({ min: 0, max: 9 }).default(3), home: z.boolean().default(false), ...moveKeys },
  provides: () => ["turntable", "tilt"],
  travel: { min: -180, max: 180 },
  line: { baud: 9600, data_bits: 7, parity: "even", stop_bits: 2, rtscts: true, terminator: "\r" },
  async connect({ link }, { speed, move_timeout = MOVE_TIMEOUT_S }) {
    // Only queries reply, and not until the arm has come to rest.
    const errorMode = (waitS?: number): Promise<string> => link.ask("ER", /^[012]$/, waitS);
    const order = async (command: string, waitS?: number): Promise<void> => {
      await link.send(command);
      await link.pause(GAP_S);
      const mode = await errorMode(waitS);
      if (mode === "0") return;
      // A hardware error is left for a person to look at.
      if (mode === "2") await link.send("RS");
      throw link.error(`reports ${MODES[mode]}, after "${command}"`);
    };
    const pose = async (): Promise<number[]> => {
      const reply = await link.ask("WH", /.+/);
      const numbers = reply.split(",").map((part) => parseDecimal(part.replaceAll(" ", "")));
      if (numbers.length !== 5 || numbers.includes(undefined)) throw link.unexpected(reply);
      return numbers as number[];
    };

    let mode = await errorMode();
    let point: number[] | undefined;
    const prepare = async (): Promise<void> => {
      if (mode !== "0") await order("RS");
      mode = "0";
      await order(`SP ${speed}`);
    };
    return {
      turntable: {
        resolutionDeg: 0.1,
        isAbsolute: true,
        async home() {
          await prepare();
          await order("NT", move_timeout);
        },
        async move({ angleDeg, tiltDeg }) {
          if (!point) await prepare();
          point ??= (await pose()).slice(0, 3);
          await order(`MP ${[...point, tiltDeg, angleDeg].map((value) => value.toFixed(1)).join(",")}`, move_timeout);
        },
        async read() {
          if (mode === "1") throw link.error(`reports ${MODES[mode]}, or set "home: true"`);
          const [tiltDeg = 0, angleDeg = 0] = (await pose()).slice(3);
          return { angleDeg, tiltDeg };
        },
        // No command stops a move. This only waits for its end, and fails if that does not come.
        stop: () => errorMode().then(() => "still"),
      },
    };
  },
});
