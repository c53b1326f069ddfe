import { parseDecimal } from "../../core/units.ts";
import { defineDriver } from "../driver.ts";
import { matching } from "../replies.ts";
import { GREETING_S, nearestStep } from "../settings.ts";

/** Over telnet a ">" prompt follows every command, and so comes before the next reply. */
const REPLY = matching(/^[\s>]*([^\s>][^\r\n]*)[\r\n]/);

/** Weinschel (Aeroflex) 832x and 833x. Every channel is taken to have the range of the first. */
export const weinschel = defineDriver({
  description: "Weinschel 832x or 833x attenuator",
  settings: {},
  provides: () => ["attenuator"],
  line: { baud: 9600, terminator: "\r\n" },
  async connect({ link }) {
    const ask = async (query: string): Promise<string> => {
      await link.send(query);
      return ((await link.receive(REPLY))[1] as string).trim();
    };
    await link.pause(GREETING_S);
    await link.send("*CLS");
    const config = await ask("RFCONFIG? ATTN 1");
    const [model, ...range] = config.split(/\s*,\s*/);
    const [maxDb, stepDb] = range.map(parseDecimal);
    if (!maxDb || !stepDb) throw link.unexpected(config);
    return {
      identity: model,
      attenuator: {
        maxDb,
        stepDb,
        set: (channel, db) => link.send(`ATTN ${channel} ${Math.min(maxDb, nearestStep(db, stepDb))}`),
        async read(channel) {
          const reply = await ask(`ATTN? ${channel}`);
          const db = parseDecimal(reply);
          if (db === undefined || db < 0) throw link.unexpected(reply);
          return db;
        },
      },
    };
  },
});
