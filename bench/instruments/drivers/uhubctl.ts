import { RigError } from "../../core/errors.ts";
import { integer, quantity, text } from "../../core/schema.ts";
import { defineDriver } from "../driver.ts";
import { runFor } from "../program.ts";
import { argumentList } from "../template.ts";

/** The ports of a USB hub that can switch their power. A channel is a port's number. */
export const uhubctl = defineDriver({
  description: "USB hub with switched ports, through uhubctl",
  settings: {
    // Without a location, uhubctl switches every hub that it finds.
    hub: text.refine(
      (location) => /^\d+(?:-\d+(?:\.\d+)*)?$/.test(location),
      "write the hub's location, such as 1-1.4",
    ),
    program: argumentList([]).default(["uhubctl"]),
    // Before Linux 6.0, the power may come back unless the request is repeated.
    repeat: integer({ min: 1, max: 1000 }).optional(),
    // uhubctl scans the whole bus at each call, which takes longer than an instrument's reply.
    timeout: quantity("s", { above: 0 }).default(10),
  },
  provides: () => ["power"],
  async connect(context, { hub, program, repeat }) {
    const call = (...args: string[]): Promise<string> => runFor(context, [...program, "-l", hub, ...args]);
    const off = ["off", ...(repeat ? ["-r", String(repeat)] : [])];
    return {
      identity: /status for hub \S+ \[(.*)\]/.exec(await call())?.[1],
      power: {
        delayS: 0.1,
        set: async (channel, on) => void (await call("-p", String(channel), "-a", ...(on ? ["on"] : off))),
        async read(channel) {
          const output = await call("-p", String(channel));
          // A USB 3 hub is listed as two. Its port has power while either half gives it.
          const states = [...output.matchAll(new RegExp(`^\\s*Port ${channel}: [\\da-f]{4}\\b([^[\\n]*)`, "gm"))];
          if (states.length === 0)
            throw new RigError(`${context.name}: uhubctl shows no state for port ${channel} of hub ${hub}`);
          // "off" is printed only for a port with no flag at all, so the absence of "power" decides.
          return states.some(([, flags = ""]) => /\bpower\b/.test(flags));
        },
      },
    };
  },
});
