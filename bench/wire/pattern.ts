import { setFlagsFromString } from "node:v8";
import type { z } from "zod";
import { InputError } from "../core/errors.ts";
import { checked, pattern } from "../core/schema.ts";

let isFallbackOn = false;

/**
 * V8 can hand a match that backtracks too much to its linear-time engine. That engine takes most patterns, and the
 * flag "l" asks it whether it takes this one.
 */
function linear({ source }: RegExp): RegExp {
  if (!isFallbackOn) {
    setFlagsFromString("--enable-experimental-regexp-engine");
    setFlagsFromString("--enable-experimental-regexp-engine-on-excessive-backtracks");
    isFallbackOn = true;
  }
  try {
    new RegExp(source, "l");
  } catch {
    throw new InputError(
      "this pattern could take very long on a damaged line. Write it without back-references, lookahead and " +
        "lookbehind, and with + in place of a count above 16.",
    );
  }
  return new RegExp(source);
}

/** A regular expression whose time grows only in step with the length of the line. */
export const safePattern: z.ZodType<RegExp, string> = pattern.transform(checked(linear));
