import { defineDriver } from "../driver.ts";
import { matching } from "../replies.ts";

const TO_PROMPT = matching(/^([^>]*)>/);

/** Numato USB relay boards. They echo each command, print any result, and end with a prompt. */
export const numato = defineDriver({
  description: "Numato USB relay board",
  settings: {},
  provides: () => ["power"],
  line: { baud: 19200, terminator: "\r" },
  async connect({ link }) {
    const call = async (command: string, expected: RegExp): Promise<string> => {
      await link.send(command);
      const [, reply = ""] = await link.receive(TO_PROMPT);
      const result = reply.replace(command, "").trim();
      if (!reply.includes(command) || !expected.test(result)) throw link.unexpected(reply.trim());
      return result;
    };
    // Relays count from 0, in one character: 0 to 9, then A onward.
    const index = (channel: number): string => {
      if (channel > 32) throw link.error(`has no channel ${channel}: this driver reaches 32`);
      return (channel - 1).toString(32).toUpperCase();
    };
    return {
      identity: `Numato firmware ${await call("ver", /^\S+$/)}`,
      power: {
        delayS: 0.03,
        set: async (channel, on) => void (await call(`relay ${on ? "on" : "off"} ${index(channel)}`, /^$/)),
        read: async (channel) => (await call(`relay read ${index(channel)}`, /^(?:on|off)$/)) === "on",
      },
    };
  },
});
