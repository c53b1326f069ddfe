import { RigError } from "../../core/errors.ts";
import { defineDriver } from "../driver.ts";
import { ceilingKeys, supplyOf } from "../supply.ts";

const NUMBER = /^[+-]?\d+(?:\.\d*)?(?:e[+-]?\d+)?$/i;
const LEVEL = { V: ":SOUR:VOLT", A: ":SOUR:CURR" };
const PROTECTION = { V: ":OUTP:OVP", A: ":OUTP:OCP" };
/** The protection stands this far above a ceiling, so that a board may run at the ceiling itself. */
const HEADROOM = 1.05;
/** The highest protection that each channel of a DP832 takes. */
const DP832_PROTECTS = { V: [33, 33, 5.5], A: [3.3, 3.3, 3.3] };

/** Rigol DP800, and supplies that speak the same SCPI. */
export const dp800 = defineDriver({
  description: "Rigol DP800 SCPI supply, with current measurement",
  settings: ceilingKeys,
  provides: () => ["power", "current"],
  line: { baud: 9600, terminator: "\n" },
  async connect(context, ceilings) {
    const { link } = context;
    const identity = await link.ask("*IDN?", /^[^,]+,[^,]+,.*$/);
    // A bad command is silent, and only queues an error.
    const order = async (command: string): Promise<void> => {
      await link.send(command);
      const error = await link.ask("SYST:ERR?", /^[+-]?\d+,.*$/);
      if (Number.parseInt(error, 10) === 0) return;
      await link.send("*CLS");
      throw link.error(`refused "${command}": ${error}`);
    };
    const number = async (query: string): Promise<number> => Number(await link.ask(query, NUMBER));
    await order("*CLS");
    const power = supplyOf(
      context,
      {
        delayS: 0.1,
        steps: { V: 0.001, A: 0.001 },
        select: (channel) => order(`:INST:NSEL ${channel}`),
        setLevel: (unit, value) => order(`${LEVEL[unit]} ${value.toFixed(3)}`),
        level: (unit) => number(`${LEVEL[unit]}?`),
        async protect(unit, ceiling, channel) {
          const most = identity.includes("DP832") ? DP832_PROTECTS[unit][channel - 1] : undefined;
          const level = Math.min(ceiling * HEADROOM, most ?? Number.POSITIVE_INFINITY).toFixed(3);
          // One edition of Rigol's guide has the channel in this command.
          await order(`${PROTECTION[unit]}:VAL ${level}`).catch((error) => {
            if (!(error instanceof RigError && error.message.includes("refused"))) throw error;
            return order(`${PROTECTION[unit]}:VAL CH${channel},${level}`).catch(() => Promise.reject(error));
          });
          await order(unit === "V" ? ":OUTP:OVP ON" : ":OUTP:OCP:STAT ON");
        },
        setOutput: (on) => order(`:OUTP ${on ? "ON" : "OFF"}`),
        output: async () => /ON|1/.test(await link.ask(":OUTP?", /^(?:ON|OFF|1|0)$/)),
        amperes: () => number(":MEAS:CURR?"),
      },
      ceilings,
    );
    return { identity, power };
  },
});
