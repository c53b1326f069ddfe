import { defineDriver } from "../driver.ts";
import { nearestStep } from "../settings.ts";

const STEP_DB = 0.25;

/** Mini-Circuits RCDAT and RC4DAT, over telnet or HTTP. */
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
        stepDb: STEP_DB,
        // An error reply starts with "-99", which would parse as a number.
        read: async (channel) =>
          Number(await link.ask(hasChannels ? `:CHAN:${channel}:ATT?` : ":ATT?", /^\d+(?:\.\d+)?$/)),
        async set(channel, wantedDb) {
          const db = nearestStep(wantedDb, STEP_DB);
          if (!hasChannels && channel !== 1) throw link.error(`is an ${model}, which has no channel ${channel}`);
          await link.ask(hasChannels ? `:CHAN:${channel}:SETATT:${db}` : `:SETATT=${db}`, /^1$/);
        },
      },
    };
  },
});
