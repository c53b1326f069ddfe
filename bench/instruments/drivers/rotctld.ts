import { parseDecimal } from "../../core/units.ts";
import { defineDriver } from "../driver.ts";
import { matching } from "../replies.ts";

/** Hamlib's numbers for "not implemented" and "not available". */
const LACKING = ["-4", "-11"];
const ABILITIES: Readonly<Record<string, string>> = { S: "stop", p: "report its position", P: "be sent to a position" };

/** A rotator that Hamlib can turn, stop and read, through its rotctld daemon. Elevation is the tilt axis. */
export const rotctld = defineDriver({
  description: "Hamlib rotctld, for a rotator that Hamlib can turn, stop and read",
  settings: {},
  provides: () => ["turntable", "tilt"],
  line: { terminator: "\n" },
  async connect({ link }) {
    // In the extended form, success and failure both end in an RPRT line.
    const call = async (command: string): Promise<string> => {
      await link.send(`+${command}`);
      const [reply, status] = await link.receive(matching(/^[\s\S]*?RPRT (-?\d+)\r?\n/));
      const ability = ABILITIES[command.charAt(0)];
      if (LACKING.includes(status as string)) {
        // A rotator need not say what it is.
        if (!ability) return "";
        throw link.error(`cannot ${ability}: Hamlib's model for this rotator lacks the command (RPRT ${status})`);
      }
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
