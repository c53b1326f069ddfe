import { defineDriver } from "../driver.ts";
import { nextLine } from "../replies.ts";
import { GREETING_S, nearestStep, rangeKeys } from "../settings.ts";

const GAP_S = 0.05;
const LEVEL = /Atten #(\d+) = (\d+(?:\.\d+)?) ?dB/;

/** JFW 50PA test systems, over TCP or RS-232. */
export const jfw = defineDriver({
  description: "JFW 50PA attenuator",
  settings: rangeKeys,
  provides: () => ["attenuator"],
  line: { baud: 9600, terminator: "\r" },
  async connect({ link }, { max, step }) {
    const read = async (channel: number): Promise<number> => {
      const reply = await link.ask(`RA ${channel}`, /.+/);
      const [, reported, db] = LEVEL.exec(reply) ?? [];
      if (Number(reported) !== channel) throw link.unexpected(reply);
      return Number(db);
    };
    await link.pause(GREETING_S);
    await read(1);
    return {
      attenuator: {
        maxDb: max,
        stepDb: step,
        read,
        async set(channel, db) {
          await link.send(`SA ${channel} ${Math.min(max, nearestStep(db, step))}`);
          const said = await link.listen(nextLine, GAP_S);
          if (said !== undefined && !LEVEL.test(said)) throw link.unexpected(said);
        },
      },
    };
  },
});
