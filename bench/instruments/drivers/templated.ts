import * as z from "zod";
import { choice, integer, text } from "../../core/schema.ts";
import { defineDriver } from "../driver.ts";
import { GREETING_S, nearestStep, rangeKeys, TERMINATORS } from "../settings.ts";
import { fill, numbersIn, template, wordsIn } from "../template.ts";

const withDb = template(["channel", "db"]).refine((written) => wordsIn(written).includes("db"), "it needs {db} in it");

const settings = {
  set: withDb,
  get: template(["channel"]),
  /** The reply to `get`. */
  answer: withDb.default("{db}"),
  /** The reply to `set`, if it has one. */
  acknowledge: text.optional(),
  identify: text.optional(),
  terminator: choice("terminator", ["lf", "cr", "crlf"]).default("lf"),
  prompt: z.string().min(1).optional(),
  /** Leading zeros fill the whole part of `{db}` to this width. */
  digits: integer({ min: 1, max: 8 }).default(1),
  ...rangeKeys,
};

export type TemplatedSettings = z.infer<z.ZodObject<typeof settings>>;

/** Attenuators have no common command set, so the rig spells this one's out. */
export const templated = defineDriver({
  description: "any attenuator with line commands, which the rig gives as templates",
  settings,
  provides: () => ["attenuator"],
  line: { baud: 9600, terminator: "\n" },
  async connect({ link }, { set, get, answer, acknowledge, identify, terminator, prompt, digits, max, step }) {
    link.terminator = TERMINATORS[terminator];
    const ask = async (command: string): Promise<string> => {
      await link.send(command);
      for (;;) {
        const line = await link.line();
        const reply = prompt ? line.replaceAll(prompt.trim(), "").trim() : line;
        if (reply !== "") return reply;
      }
    };
    const read = async (channel: number): Promise<number> => {
      const reply = await ask(fill(get, { channel }));
      const db = numbersIn(fill(answer, { channel })).exec(reply)?.groups?.db;
      if (db === undefined) throw link.unexpected(reply);
      return Number(db);
    };
    await link.pause(GREETING_S);
    const identity = identify && (await ask(identify));
    await read(1);
    return {
      identity,
      attenuator: {
        maxDb: max,
        stepDb: step,
        read,
        async set(channel, wantedDb) {
          if (channel !== 1 && !wordsIn(set).includes("channel"))
            throw link.error(`has no {channel} in its "set" command, so it has no channel ${channel}`);
          const level = String(Math.min(max, nearestStep(wantedDb, step)));
          const command = fill(set, { channel, db: level.replace(/^\d+/, (whole) => whole.padStart(digits, "0")) });
          if (acknowledge === undefined) return link.send(command);
          const reply = await ask(command);
          if (reply !== acknowledge) throw link.unexpected(reply);
        },
      },
    };
  },
});
