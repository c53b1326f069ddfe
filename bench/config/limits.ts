import { z } from "zod";
import type { Path, YamlFile } from "../core/document.ts";
import { comparisonHint } from "../core/document-syntax.ts";
import { InputError, pick } from "../core/errors.ts";
import { checked, mapping, quantity, text } from "../core/schema.ts";
import { parseQuantity, parseTolerance } from "../core/units.ts";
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
  readonly burst?: number | undefined;
  /** The requirement that this limit stands for, if not the test's. */
  readonly id?: string | undefined;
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
    burst: quantity("", { min: 1 }).optional(),
    id: text.optional(),
  }).transform(
    checked(({ warn, confidence, burst, id, ...written }) => ({ ...rangeOf(written), warn, confidence, burst, id })),
  );
}

/** Reads a mapping from measurement names to limits. */
export function readLimits(file: YamlFile, path: Path, measurements: Measurements): Limits {
  const names = Object.keys(file.read(z.record(z.string(), z.unknown()).default({}), path));
  return Object.fromEntries(
    names.map((name) => {
      const { unit } = file.at([...path, name], () => pick("measurement", name, measurements), "key");
      const hint = comparisonHint(String(file.get([...path, name])));
      if (hint) throw file.error([...path, name], hint);
      return [name, file.read(limitSchema(unit), [...path, name])];
    }),
  );
}
