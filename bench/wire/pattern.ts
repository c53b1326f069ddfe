import { setFlagsFromString } from "node:v8";
import type * as z from "zod";
import { InputError } from "../core/errors.ts";
import { checked, pattern } from "../core/schema.ts";
import { excerpt } from "../core/text.ts";

/** The largest count that the linear-time engine takes. */
const MAX_COUNT = 16;
const MAX_SPLIT_COUNT = 1024;
/** An escape, a class or any other character, with the count that follows it. */
const ATOM = /(\\(?:x[\da-fA-F]{2}|u[\da-fA-F]{4}|c[a-zA-Z]|\d+|.)|\[(?:\\.|[^\]\\])*\]|.)(?:\{(\d+)(,\d*)?\}(\??))?/gs;

/** Writes a character's large count as several small ones: \d{20} as \d{16}\d{4}. */
function splitCounts(source: string): string {
  return source.replace(ATOM, (whole, atom: string, from?: string, to?: string, lazy?: string) => {
    const least = Number(from ?? 0);
    const most = to === undefined || to === "," ? least : Number(to.slice(1));
    if (most < MAX_COUNT || most > MAX_SPLIT_COUNT || atom === ")") return whole;
    const pieces = (total: number, write: (count: number) => string): string =>
      Array.from({ length: Math.ceil(total / MAX_COUNT) }, (_, i) =>
        write(Math.min(MAX_COUNT, total - i * MAX_COUNT)),
      ).join("");
    const optional = to === "," ? `${atom}*${lazy}` : pieces(most - least, (count) => `${atom}{0,${count}}${lazy}`);
    return pieces(least, (count) => `${atom}{${count}}`) + optional;
  });
}

let isFallbackOn = false;

/**
 * V8 can hand a match that backtracks too much to its linear-time engine. That engine takes most patterns, and the
 * flag "l" asks it whether it takes this one.
 */
function linear(written: RegExp): RegExp {
  const source = splitCounts(written.source);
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
        "lookbehind, and with + in place of a large count after a group.",
    );
  }
  return new RegExp(source);
}

/** A regular expression whose time grows only in step with the length of the line. */
export const safePattern: z.ZodType<RegExp, string> = pattern.transform(checked(linear));

/** An escape, a class, or the opening of a group that captures, with its name if it has one. */
const OPENING = /\\.|\[(?:\\.|[^\]\\])*\]|\((?:\?<([^=!][^>]*)>|(?!\?))/gs;

/**
 * The same pattern with no names, and the numbers of each name's groups. V8 builds a dictionary for each match that has
 * names, which costs more than the matching. Newer versions let alternatives share a name.
 */
export function withoutNames(named: RegExp): { plain: RegExp; groups: Record<string, number[]> } {
  const groups: Record<string, number[]> = Object.create(null);
  let count = 0;
  const source = named.source.replace(OPENING, (whole, name?: string) => {
    if (!whole.startsWith("(")) return whole;
    count++;
    if (name !== undefined) groups[name] = [...(groups[name] ?? []), count];
    return "(";
  });
  return { plain: new RegExp(source), groups };
}

/** A shorter match could be chance. */
const MIN_NEAR_MISS = 3;

/** How many letters a pattern asks for as they stand. */
const lettersIn = (source: string): number => source.replace(/\\.|\[(?:\\.|[^\]\\])*\]|\?<\w+>|\P{L}/gu, "").length;

/** The starts of a pattern that are patterns themselves, the longest first. */
function startsOf({ source }: RegExp): { start: RegExp; rest: string; hasWord: boolean }[] {
  const least = Math.min(MIN_NEAR_MISS, lettersIn(source));
  return Array.from(source, (_, index) => source.length - 1 - index).flatMap((length) => {
    try {
      const rest = source.slice(length);
      const head = source.slice(0, length).replace(/^\^/, "");
      return /^[*+?{]/.test(rest)
        ? []
        : [{ start: new RegExp(head), rest, hasWord: least > 0 && lettersIn(head) >= least }];
    } catch {
      return [];
    }
  });
}

const starts = new WeakMap<RegExp, ReturnType<typeof startsOf>>();

export interface NearMiss {
  /** Where the line parts from the pattern, and what the pattern wants there. */
  readonly message: string;
  /** The line has the pattern's first word and a value, so it is hardly one of another sort. */
  readonly isClose: boolean;
}

/** Finds the pattern that a line follows furthest. */
export function nearMiss(rules: readonly { kind: string; pattern: RegExp }[], text: string): NearMiss | undefined {
  let best: (NearMiss & { length: number }) | undefined;
  for (const { kind, pattern } of rules) {
    if (!starts.has(pattern)) starts.set(pattern, startsOf(pattern));
    const { start, rest = "", hasWord = false } = starts.get(pattern)?.find((one) => one.start.test(text)) ?? {};
    const found = start?.exec(text);
    if (!found || found[0].length <= (best?.length ?? MIN_NEAR_MISS - 1) || !/\p{L}|,/u.test(found[0])) continue;
    const [before, after] = [text.slice(0, found.index), text.slice(found.index + found[0].length)];
    const wanted = rest === "$" ? "the end of the line" : `"${excerpt(rest)}"`;
    const message =
      before !== "" && pattern.test(text.slice(found.index))
        ? `the ${kind} pattern starts with ^, and the line has "${excerpt(before)}" first`
        : `after "${excerpt(found[0])}" the ${kind} pattern wants ${wanted}, and ${after ? `the line has "${excerpt(after)}"` : "the line ends"}`;
    best = { length: found[0].length, message, isClose: hasWord && found.slice(1).some(Boolean) };
  }
  return best;
}
