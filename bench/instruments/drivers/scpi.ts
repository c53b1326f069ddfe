import type * as z from "zod";
import { RigError } from "../../core/errors.ts";
import { parseSample, type Sample } from "../../core/samples.ts";
import { choice, mapping, oneOrMore, text } from "../../core/schema.ts";
import { defineDriver } from "../driver.ts";
import { meterKeys, metersSchema } from "../meters.ts";
import { TERMINATORS } from "../settings.ts";
import { fill, template } from "../template.ts";

/** No instrument queues more errors than this. */
const LONGEST_QUEUE = 64;
/** An entry of the error queue: its code, then its words. */
const ERROR = /^[+-]?\d+(?:\s*,.*)?$/;

const oneLine = (written: string): boolean => /^[^\r\n]+$/.test(written);

const settings = {
  setup: oneOrMore(text.refine(oneLine, "a command is one line")).default([]),
  meters: metersSchema(mapping({ query: template(["channel"]).refine(oneLine, "a query is one line"), ...meterKeys })),
  /** The query that takes the oldest error from the queue, or "none". */
  errors: text.default("SYST:ERR?"),
  terminator: choice("terminator", ["lf", "cr", "crlf"]).default("lf"),
};

export type ScpiSettings = z.infer<z.ZodObject<typeof settings>>;

/** Any meter or counter that answers a query with numbers. A bad command is silent, and only queues an error. */
export const scpi = defineDriver({
  description: "any SCPI meter or frequency counter, with the queries that the rig gives",
  settings,
  provides: () => ["meter"],
  line: { baud: 9600, terminator: "\n" },
  async connect({ link }, { setup, meters, errors, terminator }) {
    link.terminator = TERMINATORS[terminator];
    /** Empties the error queue, and returns what was in it. */
    const complaints = async (): Promise<string> => {
      const found = new Set<string>();
      for (let count = 0; errors !== "none" && count < LONGEST_QUEUE; count++) {
        const error = await link.ask(errors, ERROR);
        if (Number.parseInt(error, 10) === 0) break;
        found.add(error.slice(0, 200));
      }
      return [...found].join("; ");
    };
    const ask = (query: string, expected = /.+/): Promise<string> =>
      link.ask(query, expected).catch(async (error) => {
        if (!(error instanceof RigError && error.message.includes("gave no reply"))) throw error;
        const queued = await complaints().catch(() => "");
        if (queued) throw link.error(`refused "${query}": ${queued}`);
        throw new RigError(
          `${error.message} A reading must take less than the rig's "timeout", and a counter with no signal may wait for ever.`,
        );
      });

    const identity = await link.ask("*IDN?", /^[^,]+,.+$/);
    // What an earlier program left in the queue says nothing about this run.
    await complaints();
    for (const command of setup) {
      await (command.includes("?") ? ask(command) : link.send(command));
      const queued = await complaints();
      if (queued) throw link.error(`refused "${command}": ${queued}`);
    }
    return {
      identity,
      meter: {
        async read(name, { channel }) {
          const query = fill(meters[name]?.query ?? "", { channel });
          const reply = await ask(query);
          const samples = reply.split(",").map((one) => parseSample(one.trim()));
          if (!samples.every((one): one is Sample => one !== undefined)) throw link.unexpected(reply);
          const queued = await complaints();
          // An error explains a missing reading. Beside a number, such as when a reference is lost, it discredits it.
          if (queued && samples.every(({ value }) => Number.isFinite(value)))
            throw link.error(`reported an error after "${query}": ${queued}`);
          return samples.map((sample) => ({ ...sample, why: queued || undefined }));
        },
      },
    };
  },
});
