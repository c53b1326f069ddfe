import { RigError } from "../../core/errors.ts";
import { choice, quantity } from "../../core/schema.ts";
import { defineDriver } from "../driver.ts";
import { counted, matching } from "../replies.ts";
import { TERMINATORS } from "../settings.ts";
import { ceilingKeys, supplyOf } from "../supply.ts";

const LEVEL = { V: "VSET1", A: "ISET1" };
const DECIMALS = { V: 2, A: 3 };
const OUTPUT_BIT = 0x40;

/** Korad KA3005P and its rebadged kin. On most, nothing ends a command or a reply, so only silence parts them. */
export const korad = defineDriver({
  description: "Korad KA3005P supply (also Tenma, Velleman and RND), with current measurement",
  settings: {
    ...ceilingKeys,
    gap: quantity("s", { above: 0 }).default(0.08),
    terminator: choice("terminator", ["none", "lf", "cr", "crlf"]).default("none"),
  },
  provides: () => ["power", "current"],
  line: { baud: 9600, terminator: "" },
  async connect(context, { gap, terminator, ...ceilings }) {
    const { link, clock } = context;
    link.terminator = TERMINATORS[terminator];
    let readyAtS = 0;
    const idle = (): Promise<void> => link.pause(readyAtS - clock.now());
    // The gap also lets a line end, or the stray byte after an "ISET1?" reply, arrive, to be dropped.
    const send = async (command: string): Promise<void> => {
      await idle();
      await link.send(command);
      readyAtS = clock.now() + gap;
    };
    const ask = async (query: string, length: number): Promise<string> => {
      await send(query);
      const reply = await link.receive(counted(length));
      readyAtS = clock.now() + gap;
      return reply;
    };
    const number = async (query: string): Promise<number> => {
      const reply = await ask(query, 5);
      if (!/^\d+\.\d+$/.test(reply)) throw link.unexpected(reply);
      return Number(reply);
    };

    let identity = await ask("*IDN?", 1).catch((error) => {
      const isSilent = error instanceof RigError && terminator === "none" && !link.isLost;
      throw isSilent ? new RigError(`${error.message} A KA3005PS or KKG305P needs "terminator: lf".`) : error;
    });
    while (identity.length < 100) {
      const more = await link.listen(matching(/.+/s), gap);
      if (!more) break;
      identity += more[0];
    }
    if (!/^[A-Z]{3}/i.test(identity)) throw link.unexpected(identity);
    const power = supplyOf(
      context,
      {
        delayS: 0.2,
        steps: { V: 0.01, A: 0.001 },
        idle,
        async select(channel) {
          if (channel !== 1) throw link.error(`has one output, and no channel ${channel}`);
        },
        setLevel: (unit, value) => send(`${LEVEL[unit]}:${value.toFixed(DECIMALS[unit]).padStart(5, "0")}`),
        level: (unit) => number(`${LEVEL[unit]}?`),
        setOutput: (on) => send(`OUT${Number(on)}`),
        output: async () => ((await ask("STATUS?", 1)).charCodeAt(0) & OUTPUT_BIT) !== 0,
        amperes: () => number("IOUT1?"),
      },
      ceilings,
    );
    return { identity: identity.replace(/[^ -~]/g, "").trim(), power };
  },
});
