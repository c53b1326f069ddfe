/** Commands that a rig or a suite writes with `{words}` in them. */
import * as z from "zod";
import { InputError, unknownName } from "../core/errors.ts";
import { checked, text } from "../core/schema.ts";

const WORD = /\{(\w+)\}/g;

export type Words = Readonly<Record<string, string | number | undefined>>;

export function wordsIn(template: string): string[] {
  return [...template.matchAll(WORD)].map(([, word]) => word as string);
}

/** One pass, so that braces inside a value stay as they are. */
export function fill(template: string, words: Words): string {
  return template.replace(WORD, (whole, word: string) => (Object.hasOwn(words, word) ? `${words[word] ?? ""}` : whole));
}

/** Text that may hold these words and no others. */
export function template(words: readonly string[]): z.ZodType<string, string | number> {
  return text.transform(
    checked((written) => {
      const stranger = wordsIn(written).find((word) => !words.includes(word));
      if (stranger !== undefined) throw new InputError(unknownName("placeholder", stranger, words));
      return written;
    }),
  );
}

/** A program and its arguments. It is a list because no shell splits it. */
export function argumentList(words: readonly string[]): z.ZodType<string[]> {
  const error = (issue: { input?: unknown }): string | undefined =>
    issue.input === undefined ? undefined : "expected a list, such as [program, --flag, value]. No shell splits it.";
  return z.array(template(words), { error }).min(1, "the list is empty");
}

/** Matches what a template makes when its words are numbers, and gives each as a named group. */
export function numbersIn(template: string): RegExp {
  const seen = new Set<string>();
  const parts = template.split(WORD).map((part, index) => {
    if (index % 2 === 0) return part.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
    const isRepeat = seen.has(part);
    seen.add(part);
    return isRepeat ? `\\k<${part}>` : `\\+?(?<${part}>\\d+(?:\\.\\d*)?(?:e[+-]?\\d+)?)`;
  });
  return new RegExp(`^${parts.join("")}$`, "i");
}
