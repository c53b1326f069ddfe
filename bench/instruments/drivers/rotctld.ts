import { parseDecimal } from "../../core/units.ts";
import { defineDriver } from "../driver.ts";
import { matching } from "../link.ts";

/** Any rotator that Hamlib knows, through its rotctld daemon. Elevation is the tilt axis. */
export const rotctld = defineDriver({
  description: "Hamlib rotctld, for any rotator that Hamlib drives",
  settings: {},
  provides: () => ["turntable", "tilt"],
  line: { terminator: "\n" },
  async connect({ link }) {
    // In the extended form, success and failure both end in an RPRT line.
    const call = async (command: string): Promise<string> => {
      await link.send(`+${command}`);
      const [reply, status] = await link.receive(matching(/^[\s\S]*?RPRT (-?\d+)\r?\n/));
      if (status !== "0") throw link.unexpected(reply.trim());
      return reply;
    };
    const axis = (reply: string, name: string): number => {
      const degrees = parseDecimal(new RegExp(`${name}: (\\S+)`).exec(reply)?.[1] ?? "");
      if (degrees === undefined) throw link.unexpected(reply.trim());
      return degrees;
    };
    return {
      identity: /Info: (.*)/.exec(await call("_"))?.[1],
      turntable: {
        resolutionDeg: 0.01,
        move: async ({ angleDeg, tiltDeg }) => void (await call(`P ${angleDeg} ${tiltDeg}`)),
        stop: async () => void (await call("S")),
        async read() {
          const reply = await call("p");
          return { angleDeg: axis(reply, "Azimuth"), tiltDeg: axis(reply, "Elevation") };
        },
      },
    };
  },
});
