import * as z from "zod";
import { text } from "../../core/schema.ts";
import { select, selector } from "../rig/scene.ts";
import { defineStep } from "./step.ts";

const oneLine = text.refine((value) => !/[\r\n]/.test(value), "a setting is one line");

/** `set: { motion: walking }`, with an optional `boards`. */
export const set = defineStep({
  schema: z
    .object({ boards: selector })
    .catchall(oneLine)
    .transform(({ boards, ...values }) => ({ boards, values: Object.entries(values) as [string, string][] }))
    .refine(({ values }) => values.length > 0, "name a stimulus and its value, such as { motion: walking }"),
  lacks({ boards, values }, scene) {
    select(scene, boards);
    const known = scene.rig.instruments.flatMap(({ stimuli }) => Object.keys(stimuli));
    const [name] = values.find(([stimulus]) => !known.includes(stimulus)) ?? [];
    return name && `the stimulus "${name}"${known.length > 0 ? ` (it has ${known.join(", ")})` : ""}`;
  },
  leaves({ boards, values }, scene, setup) {
    for (const [name, value] of values) setup.stimulate(name, value, select(scene, boards));
  },
  async run({ boards, values }, context) {
    for (const [name, value] of values) await context.bench.stimulate(name, value, select(context, boards));
  },
});
