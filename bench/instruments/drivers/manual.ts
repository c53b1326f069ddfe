import { InputError } from "../../core/errors.ts";
import { choice, oneOrMore } from "../../core/schema.ts";
import { parseQuantity } from "../../core/units.ts";
import type { Position, Supply } from "../capabilities.ts";
import { defineDriver } from "../driver.ts";
import { nearestStep, rangeKeys } from "../settings.ts";

/** A switch is timed from the prompt to the answer, and this much longer for a hand that is behind the key. */
const HAND_S = 2;

function levelsOf({ voltageV, currentLimitA }: Supply): string {
  return `${voltageV ? ` at ${voltageV} V` : ""}${currentLimitA ? `, limited to ${currentLimitA} A` : ""}`;
}

/** A person does the work. What they confirm stands in for a read-back. */
export const manual = defineDriver({
  description: "any instrument that the operator works by hand, when prompted",
  settings: {
    provides: oneOrMore(choice("capability", ["power", "attenuator", "turntable", "tilt", "stimulus", "meter"])),
    max: rangeKeys.max.optional(),
    step: rangeKeys.step,
  },
  attended: true,
  provides({ provides, max }) {
    if (provides.includes("attenuator") && max === undefined)
      throw new InputError('an attenuator that is worked by hand needs "max", its highest setting');
    return provides.includes("tilt") && !provides.includes("turntable") ? ["turntable", ...provides] : provides;
  },
  async connect(context, { provides, max = 0, step }) {
    const ask = (message: string): Promise<string> =>
      context.operator.ask(`${context.name}: ${message}`, context.signal);
    const confirmed = new Map<string, string>();
    /** Nobody is asked for what they have already done. After an unanswered prompt, the state is unknown. */
    const request = async (subject: string, message: string): Promise<void> => {
      if (confirmed.get(subject) === message) return;
      confirmed.delete(subject);
      await ask(message);
      confirmed.set(subject, message);
    };
    const levelsDb = new Map<number, number>();
    let position: Position = { angleDeg: 0, tiltDeg: 0 };
    return {
      power: {
        delayS: HAND_S,
        set: (channel, on, supply) =>
          request(`power ${channel}`, `switch channel ${channel} ${on ? `on${levelsOf(supply)}` : "off"}`),
      },
      attenuator: {
        maxDb: max,
        stepDb: step,
        async set(channel, wantedDb) {
          const db = Math.min(max, nearestStep(wantedDb, step));
          await request(`attenuator ${channel}`, `set channel ${channel} to ${db} dB`);
          levelsDb.set(channel, db);
        },
        read: async (channel) => levelsDb.get(channel) ?? Number.NaN,
      },
      turntable: {
        resolutionDeg: 0,
        isBlind: true,
        async move(to) {
          const tilt = provides.includes("tilt") ? `, and tilt to ${to.tiltDeg} deg` : "";
          await request("turntable", `turn to ${to.angleDeg} deg${tilt}`);
          position = to;
        },
        read: async () => position,
        async stop() {},
      },
      stimulus: {
        set: (name, value, target) =>
          request(`stimulus ${name}`, `set ${name} to ${value}${target ? ` for ${target.board}` : ""}`),
      },
      meter: {
        async read(name, { board }) {
          const [unit, hint] = name === "current" ? ["A", ", such as 20 mA"] : ["", ""];
          for (let complaint = ""; ; ) {
            const answer = await ask(`${complaint}type the reading of ${name} for ${board}${hint}`);
            try {
              return parseQuantity(answer, unit);
            } catch (error) {
              if (!(error instanceof InputError)) throw error;
              complaint = `${error.message.replace(/\.$/, "")}; `;
            }
          }
        },
      },
    };
  },
});
