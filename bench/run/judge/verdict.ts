import type { Estimate, MeasurementSpec } from "../../checks/check.ts";
import { inUnit, type Limit } from "../../config/limits.ts";
import { InputError } from "../../core/errors.ts";
import { tidy } from "../../core/units.ts";
import type { Interval, Rule } from "../../stats/interval.ts";
import type { Judgement, Measurement } from "../result.ts";
import { sampleNeeded } from "./needed.ts";
import { compare, noNarrower, widened } from "./range.ts";
import { burstRemark, type Circumstances, mayBeChance, ruleFor } from "./rule.ts";

export type Judged = Omit<Measurement, "test" | "board">;

const finite = (value: number | null): number | null => (value !== null && Number.isFinite(value) ? value + 0 : null);

const amount = (size: number, unit: string): string => `${Number(size.toPrecision(2))} ${unit}`.trim();

/** Several notes as one. */
export function joined(...notes: (string | undefined)[]): string | undefined {
  return notes.filter(Boolean).join("; ") || undefined;
}

/** Text passes if all of it is as the limit says. Its value is 1 if so, and otherwise 0. */
function judgeText({ name, part, n, doubt, texts = [] }: Estimate, limit: Limit | undefined): Judged {
  const described = { name, part, n, unit: "" };
  if (!limit) return { ...described, value: null, text: texts.at(-1), verdict: "info" };
  const { text: wanted } = limit;
  if (wanted === undefined) throw new InputError(`${name} is text, so its limit is "equals" or "matches"`);
  if (texts.length === 0) return { ...described, value: null, verdict: "inconclusive", note: "no text came" };
  const wrong = texts.find((text) => (typeof wanted === "string" ? text !== wanted : !wanted.test(text)));
  return {
    ...described,
    value: Number(wrong === undefined),
    text: wrong ?? texts.at(-1),
    verdict: wrong !== undefined ? "fail" : doubt ? "inconclusive" : "pass",
    limit: { min: 1, max: 1, text: typeof wanted === "string" ? `= "${wanted}"` : `matches ${wanted}` },
    note: wrong === undefined ? doubt : undefined,
  };
}

/** An estimate's interval, with the resolution of its data and the error of its reference. */
function intervalOf({ value, interval, resolution = 0, accuracy = 0 }: Estimate, rule: Rule): Interval | undefined {
  if (!interval) return undefined;
  const [low, high] = noNarrower(interval(rule), value, resolution);
  return accuracy > 0 ? [tidy(low - accuracy), tidy(high + accuracy)] : [low, high];
}

/** With no value nothing passes, and a board fails only if it is to blame or its interval lies beyond the limit. */
function verdictOf(estimate: Estimate, interval: Interval | undefined, limit: Limit): Judgement {
  const { value, faulty, resolution = 0 } = estimate;
  if (value === null) return faulty || (interval && compare(interval, limit) === "fail") ? "fail" : "inconclusive";
  const exact = [tidy(value), tidy(value)] as const;
  return compare(limit.confidence === null ? exact : (interval ?? noNarrower(exact, value, resolution)), limit);
}

/** Why more data would not settle a value that is too near its limit, if that is so. */
function whyStuck({ value, resolution = 0, accuracy = 0 }: Estimate, limit: Limit, unit: string): string | undefined {
  const straddles = (half: number): boolean =>
    value !== null && compare([tidy(value - half), tidy(value + half)], limit) === "inconclusive";
  return joined(
    straddles(resolution) ? `the data is too coarse to tell: it resolves ${amount(resolution, unit)}` : undefined,
    straddles(accuracy)
      ? `± ${amount(accuracy, unit)} of the interval comes from the reference, and more data cannot narrow that`
      : undefined,
  );
}

/** Compares an estimate with its limit. With no limit, it is only described. */
export function judge(
  given: Estimate,
  spec: Pick<MeasurementSpec, "unit" | "loss">,
  written: Limit | undefined,
  circumstances: Circumstances,
): Judged {
  if (given.texts) return judgeText(given, written);
  const estimate = Object.is(given.value, finite(given.value)) ? given : { ...given, value: finite(given.value) };
  const { name, value, receiver, segment, part, n, accuracy = 0, unit = written?.unit ?? spec.unit } = estimate;
  const limit = written && estimate.unit !== undefined ? inUnit(written, name, unit) : written;
  const rule = ruleFor(limit, circumstances);
  const interval = intervalOf(estimate, rule);
  const described: Judged = {
    name,
    receiver,
    segment,
    part,
    value,
    unit,
    interval: interval && ([finite(interval[0]), finite(interval[1])] as const),
    accuracy: (interval && accuracy) || undefined,
    relative_to: value === null ? undefined : estimate.relativeTo,
    n,
    verdict: "info",
    sequential: (interval && rule.sequential) || undefined,
    note: estimate.note,
    caveat: estimate.caveat,
    // These are filled in later. An object that gains keys is slow to copy, and a sweep has many.
    title: undefined,
    heard_by: undefined,
    causes: undefined,
  };
  if (!limit) return described;

  const { min, max, warn, confidence, attempts = 1 } = limit;
  const isOfBursts = spec.loss === true && interval !== undefined && confidence !== null;
  const remark = isOfBursts ? burstRemark(limit, rule, circumstances.rateHz) : {};
  const doubt = estimate.doubt ?? remark.doubt;
  const earned = verdictOf(estimate, interval, limit);
  const verdict = earned === "pass" && doubt !== undefined ? "inconclusive" : earned;
  const stuck = earned === "inconclusive" ? whyStuck(estimate, limit, unit) : undefined;
  const exact = value === null ? undefined : ([tidy(value), tidy(value)] as const);
  const isOpen = exact && earned === "inconclusive" && !stuck && !circumstances.isLooking;
  const toClear = exact && widened(limit, compare(exact, limit) === "pass" ? -accuracy : accuracy);
  return Object.assign(described, {
    verdict,
    limit: { min, max, warn },
    confidence: interval && (confidence === null ? "none" : tidy(100 * rule.confidence)),
    burst: isOfBursts && rule.burst !== undefined ? Number(rule.burst.toPrecision(3)) : undefined,
    marginal: (verdict === "pass" && exact && warn && compare(exact, warn) === "fail") || undefined,
    n_needed: isOpen && toClear ? sampleNeeded(estimate, exact[0], rule, toClear) : undefined,
    retryable: (attempts > 1 && verdict !== "pass" && mayBeChance({ ...estimate, doubt }, limit, rule)) || undefined,
    note: joined(estimate.note, verdict === earned ? stuck : doubt),
    caveat: joined(estimate.caveat, remark.caveat),
  });
}

/** The verdict of several together. Undefined when none of them was judged. */
export function worstOf(verdicts: Iterable<string>): Judgement | "error" | undefined {
  const seen = new Set(verdicts);
  return (["error", "fail", "inconclusive", "pass"] as const).find((verdict) => seen.has(verdict));
}
