import { defineDriver } from "../driver.ts";

/** Mini-Circuits RCDAT and RC4DAT, over telnet. */
export const minicircuits = defineDriver({
  description: "Mini-Circuits RCDAT or RC4DAT attenuator",
  settings: {},
  provides: () => ["attenuator"],
  line: { terminator: "\r\n" },
  async connect({ link }) {
    const model = await link.ask(":MN?", /^(?:MN=)?(\w+-.*-\d+)\w*$/);
    const hasChannels = /^RC\d/.test(model);
    return {
      identity: model,
      attenuator: {
        maxDb: Number(model.split("-").at(-1)),
        stepDb: 0.25,
        // An error reply starts with "-99", which would parse as a number.
        read: async (channel) =>
          Number(await link.ask(hasChannels ? `:CHAN:${channel}:ATT?` : ":ATT?", /^\d+(?:\.\d+)?$/)),
        async set(channel, db) {
          if (!hasChannels && channel !== 1) throw link.error(`is an ${model}, which has no channel ${channel}`);
          await link.ask(hasChannels ? `:CHAN:${channel}:SETATT:${db}` : `:SETATT=${db}`, /^1$/);
        },
      },
    };
  },
});
