import * as z from "zod";
import { parseSample } from "../../core/samples.ts";
import type { Target } from "../capabilities.ts";
import { defineDriver } from "../driver.ts";
import { fill } from "../template.ts";

function lineFor(template: string, name: string, target: Target | undefined, value = ""): string {
  return fill(template, { name, value, channel: target?.channel ?? 0 });
}

/** A lab's own stimulus and meter box, which takes one line a command. Channel 0 is the whole bench. */
export const fixture = defineDriver({
  description: "stimuli and meters behind line commands, such as a shaker or a beeper input",
  settings: {
    set: z.string().default("SET {name} {channel} {value}"),
    get: z.string().default("GET {name} {channel}"),
    measure: z.string().default("MEAS {name} {channel}"),
  },
  provides: () => ["stimulus", "meter"],
  line: { baud: 115200, terminator: "\n" },
  async connect({ link }, { set, get, measure }) {
    return {
      identity: await link.ask("*IDN?", /.+/),
      stimulus: {
        set: async (name, value, target) => void (await link.ask(lineFor(set, name, target, value), /^OK$/)),
        read: (name, target) => link.ask(lineFor(get, name, target), /.+/),
      },
      meter: {
        async read(name, target) {
          const reply = await link.ask(lineFor(measure, name, target), /.+/);
          const sample = parseSample(reply);
          if (!sample) throw link.unexpected(reply);
          return [sample];
        },
      },
    };
  },
});
