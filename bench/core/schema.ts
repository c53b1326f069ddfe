/** The words that rig, suite and profile schemas are written in, each with an error that a technician can act on. */
import * as z from "zod";
import { InputError, unknownName } from "./errors.ts";
import { parseQuantity, parseTolerance } from "./units.ts";

const SCALARS = [z.string(), z.number()] as const;
const scalar = (expected: string) => z.union(SCALARS, { error: (issue) => describe(issue, expected) });

function describe(issue: { input?: unknown }, expected: string): string | undefined {
  return issue.input === undefined ? undefined : `expected ${expected}`;
}

/** Makes a schema transform of a function that throws InputError. */
export function checked<In, Out>(read: (input: In) => Out): (input: In, context: z.RefinementCtx) => Out {
  return (input, context) => {
    try {
      return read(input);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      context.issues.push({ code: "custom", message: error.message, input });
      return z.NEVER;
    }
  };
}

export interface Bounds {
  min?: number;
  above?: number;
  max?: number;
}

function bounded(value: number, unit: string, { min, above, max }: Bounds): number {
  const refuse = (rule: string, bound: number): never => {
    throw new InputError(`must be ${rule} ${bound} ${unit}`.trim());
  };
  if (min !== undefined && value < min) refuse("at least", min);
  if (above !== undefined && value <= above) refuse("more than", above);
  if (max !== undefined && value > max) refuse("at most", max);
  return value;
}

/** A quantity with its unit, read as a number of `unit`. With the unit "", a plain number. */
export function quantity(unit: string, bounds: Bounds = {}): z.ZodType<number, string | number> {
  return scalar(unit ? `a quantity, such as "1 ${unit}"` : "a number").transform(
    checked((input) => bounded(parseQuantity(input, unit), unit, bounds)),
  );
}

/** The half-width of a band, with or without its ±. */
export function tolerance(unit: string): z.ZodType<number, string | number> {
  return scalar(`a quantity, such as "1 ${unit}"`).transform(
    checked((input) => bounded(parseTolerance(input, unit), unit, { min: 0 })),
  );
}

/** A length of time, in seconds. */
export const duration = quantity("s", { min: 0 });

/** A whole number, decimal or 0x hexadecimal. */
export function integer(bounds: Bounds = {}): z.ZodType<number, string | number> {
  return scalar("a whole number").transform(
    checked((input) => {
      if (!/^(?:[+-]?\d+|0x[\da-f]+)$/i.test(String(input))) throw new InputError(`"${input}" is not a whole number`);
      return bounded(Number(input), "", bounds);
    }),
  );
}

/** Text, kept as it was typed even when it looks like a number. */
export const text: z.ZodType<string, string | number> = scalar("text").transform(String);

/** One of a fixed set of words. */
export function choice<const Word extends string>(what: string, words: readonly Word[]): z.ZodType<Word, Word> {
  return z.enum(words as [Word, ...Word[]], {
    error: (issue) => (issue.input === undefined ? undefined : unknownName(what, String(issue.input), words)),
  });
}

/** A mapping with exactly these keys. */
export function mapping<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  return z.strictObject(shape, {
    error: (issue) =>
      issue.code === "unrecognized_keys"
        ? unknownName("key", issue.keys[0] ?? "", Object.keys(shape))
        : describe(issue, `a mapping with keys from: ${Object.keys(shape).join(", ")}`),
  }) as z.ZodObject<Shape, z.core.$strict>;
}

/** One item or a list of them, read as a list. */
export function oneOrMore<Item>(item: z.ZodType<Item>): z.ZodType<Item[]> {
  return z.union([z.array(item).min(1, "the list is empty"), item.transform((one) => [one])]);
}

/** A mapping that may be shortened to the value of its main key: `record: 2 s` for `record: { for: 2 s }`. */
export function shortFor<Long>(key: string, long: z.ZodType<Long>): z.ZodType<Long> {
  const widen = (input: unknown): unknown =>
    typeof input === "object" && input !== null && !Array.isArray(input) ? input : { [key]: input };
  return z.preprocess(widen, long).meta({ shortFor: key });
}

/** A regular expression. */
export const pattern: z.ZodType<RegExp, string> = z.string().transform(
  checked((source) => {
    try {
      return new RegExp(source);
    } catch (error) {
      throw new InputError((error as SyntaxError).message);
    }
  }),
);
