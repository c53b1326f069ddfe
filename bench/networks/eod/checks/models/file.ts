/** What every model file has in common. */
import * as z from "zod";
import type { Estimate } from "../../../../checks/check.ts";
import { InputError } from "../../../../core/errors.ts";

export const MODEL_FORMAT = 1;

export function headerOf<const Kind extends string>(kind: Kind) {
  return {
    format: z.literal(MODEL_FORMAT),
    kind: z.literal(kind),
    /** True if the model was trained on simulated wearers. */
    virtual: z.boolean(),
    /** The model's score in per cent, leaving one subject out. Only people read it. */
    validation: z.object({ accuracy: z.number(), subjects: z.int(), samples: z.int() }).optional(),
  };
}

export function parseModel<Model>(text: string, kind: string, schema: z.ZodType<Model>): Model {
  const advice = `Make one with "bsnbench train ${kind}".`;
  let data: { format?: unknown; kind?: unknown } | null;
  try {
    data = JSON.parse(text);
  } catch {
    throw new InputError(`the ${kind} model is not a JSON file. ${advice}`);
  }
  if (typeof data?.format === "number" && data.format > MODEL_FORMAT) {
    throw new InputError(
      `the ${kind} model has format ${data.format}, and this bsnbench reads up to ${MODEL_FORMAT}. Use a newer bsnbench.`,
    );
  }
  if (data?.kind !== kind) throw new InputError(`this file is not a ${kind} model. ${advice}`);
  const result = schema.safeParse(data);
  if (result.success) return result.data;
  const { path = [], message } = result.error.issues[0] ?? {};
  throw new InputError(`the ${kind} model is damaged${path.length > 0 ? ` at ${path.join(".")}` : ""}: ${message}`);
}

/** JSON with a line for each node or cell, so that the file stays small and can be compared. */
export function modelText(model: object): string {
  const lines = Object.entries(model).map(([key, value]) => {
    const isTable = Array.isArray(value) && typeof value[0] === "object";
    const rows = isTable ? `[\n${value.map((row) => `    ${JSON.stringify(row)}`).join(",\n")}\n  ]` : undefined;
    return `  ${JSON.stringify(key)}: ${rows ?? JSON.stringify(value)}`;
  });
  return `{\n${lines.join(",\n")}\n}\n`;
}

/** Each measurement must say so if its model has seen no real wearer. */
export function withCaveat(model: { virtual: boolean }, estimates: readonly Estimate[]): Estimate[] {
  const caveat = model.virtual ? "the model was trained on virtual data" : undefined;
  return estimates.map((estimate) => ({ ...estimate, caveat }));
}
