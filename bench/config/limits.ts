import * as z from "zod";
import type { Path, YamlFile } from "../core/document.ts";
import { InputError, located, pick } from "../core/errors.ts";
import { checked, mapping, oneOrMore, pattern, quantity, text } from "../core/schema.ts";
import { comparisonHint, factor, parseQuantity, parseTolerance, tidy, unitOf } from "../core/units.ts";
import type { Measurements } from "./catalog.ts";

/** In the measurement's own unit. `within` and `equals` set both ends. */
export interface Range {
  readonly min?: number | undefined;
  readonly max?: number | undefined;
}

export interface Limit extends Range {
  readonly warn?: Range | undefined;
  /** Null judges the value alone. */
  readonly confidence: number | null;
  /** The mean length of loss bursts to guard against, in packets and in seconds. The longer of the two holds. */
  readonly burst?: number | undefined;
  readonly burstS?: number | undefined;
  /** How many times a board may be measured against it. The attempts share the risk that `confidence` allows. */
  readonly attempts?: number | undefined;
  /** The requirement that this limit stands for, if not the test's. */
  readonly id?: string | undefined;
  /** For a reading: the unit that the limit was written in. Undefined if it can only be a limit on text. */
  readonly unit?: string | undefined;
  /** For a reading that is text: what it must be, or the pattern that it must hold. */
  readonly text?: string | RegExp | undefined;
}

export type Limits = Readonly<Record<string, Limit>>;

export const DEFAULT_CONFIDENCE = 0.95;

const confidence = z.union([z.string(), z.number()]).transform(
  checked((input): number | null => {
    if (input === "none") return null;
    const percent = parseQuantity(input, "%");
    if (percent < 50 || percent >= 100) throw new InputError('confidence is from 50 % to below 100 %, or "none"');
    return percent / 100;
  }),
);

const burst = z.union([z.string(), z.number()]).transform(
  checked((input): Pick<Limit, "burst" | "burstS"> => {
    const isTime = /[a-z]\s*$/i.test(String(input));
    const length = parseQuantity(input, isTime ? "s" : "");
    if (isTime ? length <= 0 : length < 1)
      throw new InputError('burst is a number of packets, from 1 up, or a time such as "200 ms"');
    return isTime ? { burstS: length } : { burst: length };
  }),
);

function longest(lengths: readonly (number | undefined)[]): number | undefined {
  return Math.max(0, ...lengths.map((length) => length ?? 0)) || undefined;
}

/** A limit's burst in packets, on a link of this rate. Undefined if it has none, or only a time and the rate is unknown. */
export function burstOf({ burst, burstS }: Limit, rateHz: number | undefined): number | undefined {
  return longest([burst, burstS && rateHz ? Math.max(1, burstS * rateHz) : undefined]);
}

interface Written {
  min?: number | undefined;
  max?: number | undefined;
  within?: number | undefined;
  equals?: number | undefined;
}

function rangeOf({ min, max, within, equals }: Written): Range {
  const forms = [min ?? max, within, equals].filter((form) => form !== undefined).length;
  if (forms === 0) throw new InputError("a limit needs max, min, within or equals");
  if (forms > 1) throw new InputError("within and equals stand alone: give one of them, or min and max");
  if (min !== undefined && max !== undefined && min > max)
    throw new InputError("min is above max, so nothing could pass");
  if (within !== undefined) return { min: -within, max: within };
  return equals === undefined ? { min, max } : { min: equals, max: equals };
}

export function limitSchema(unit: string): z.ZodType<Limit> {
  const value = quantity(unit).optional();
  const tolerance = z.union([z.string(), z.number()]).transform(checked((input) => parseTolerance(input, unit)));
  const range = {
    min: value,
    max: value,
    within: tolerance.refine((half) => half >= 0, "within cannot be negative").optional(),
    equals: value,
  };
  return mapping({
    ...range,
    warn: mapping(range).transform(checked(rangeOf)).optional(),
    confidence: confidence.default(DEFAULT_CONFIDENCE),
    burst: oneOrMore(burst).optional(),
    id: text.optional(),
  }).transform(
    checked(({ warn, confidence, burst: bursts = [], id, ...written }) => ({
      ...rangeOf(written),
      warn,
      confidence,
      burst: longest(bursts.map((one) => one.burst)),
      burstS: longest(bursts.map((one) => one.burstS)),
      id,
    })),
  );
}

/** A limit on text alone. */
export const textLimitSchema = mapping({ equals: text.optional(), matches: pattern.optional(), id: text.optional() })
  .refine(({ equals, matches }) => (equals === undefined) !== !matches, "give one of equals and matches")
  .transform(({ equals, matches, id }): Limit => ({ text: equals ?? matches, confidence: DEFAULT_CONFIDENCE, id }));

/** Only the rig knows a reading's unit, or that it is text. So `equals: 2.1` is kept both ways. */
function readReadingLimit(file: YamlFile, path: Path): Limit {
  const [key, bound] =
    ["min", "max", "within", "equals", "matches"]
      .map((one) => [one, file.get([...path, one])] as const)
      .find(([, written]) => written !== undefined) ?? [];
  const unit = file.at(path, () => unitOf(bound));
  if (key === "matches" || (key === "equals" && unit === undefined)) return file.read(textLimitSchema, path);
  const equals = key === "equals" ? file.read(text, [...path, key]) : undefined;
  return { ...file.read(limitSchema(unit ?? ""), path), unit: unit ?? "", text: equals };
}

/** A reading's limit in the unit of its source. It throws an InputError if they do not fit. */
export function inUnit(limit: Limit, name: string, unit: string): Limit {
  const { unit: written, warn } = limit;
  if (written === undefined) throw new InputError(`${name} is a number, and this limit is for text`);
  if (written === "" && unit !== "") throw new InputError(`${name} is in ${unit}, so its limit needs a unit`);
  if (written !== "" && unit === "")
    throw new InputError(
      `${name} is a plain number, and its limit is in ${written}. Give its meter or field a "unit".`,
    );
  const by = located(name, () => factor(written, unit));
  const turn = (edge: number | undefined): number | undefined => (edge === undefined ? edge : tidy(edge * by));
  const turned = ({ min, max }: Range): Range => ({ min: turn(min), max: turn(max) });
  return { ...limit, ...turned(limit), warn: warn && turned(warn), unit, text: undefined };
}

export function limitNames(file: YamlFile, path: Path): string[] {
  return Object.keys(file.read(z.record(z.string(), z.unknown()).default({}), path));
}

/** Reads a mapping from measurement names to limits. */
export function readLimits(file: YamlFile, path: Path, measurements: Measurements): Limits {
  return Object.fromEntries(
    limitNames(file, path).map((name) => {
      const { unit, isOfSource } = file.at([...path, name], () => pick("measurement", name, measurements), "key");
      const hint = comparisonHint(String(file.get([...path, name])));
      if (hint) throw file.error([...path, name], hint);
      return [
        name,
        isOfSource ? readReadingLimit(file, [...path, name]) : file.read(limitSchema(unit), [...path, name]),
      ];
    }),
  );
}
