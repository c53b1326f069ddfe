import type { Estimate } from "../../checks/check.ts";
import { DEFAULT_CONFIDENCE, inUnit, type Limit, type Range } from "../../config/limits.ts";
import { InputError } from "../../core/errors.ts";
import { tidy } from "../../core/units.ts";
import type { Interval } from "../../stats/interval.ts";
import type { Judgement, Measurement } from "../result.ts";

const INFINITY = Number.POSITIVE_INFINITY;

export function compare([low, high]: Interval, { min = -INFINITY, max = INFINITY }: Range): Judgement {
  if (low >= min && high <= max) return "pass";
  return low > max || high < min ? "fail" : "inconclusive";
}

/** A range with each end moved outwards. */
function widened({ min, max }: Range, by: number): Range {
  return { min: min === undefined ? min : min - by, max: max === undefined ? max : max + by };
}

/** Whether no value within an interval could pass or fail, because of the part of it that the reference's error makes. */
export function isBeyondAccuracy(
  { interval, accuracy }: Pick<Measurement, "interval" | "accuracy">,
  range: Range,
): boolean {
  if (!interval || !accuracy) return false;
  const noise: Interval = [(interval[0] ?? -INFINITY) + accuracy, (interval[1] ?? INFINITY) - accuracy];
  const { min = -INFINITY, max = INFINITY } = widened(range, -accuracy);
  const mayPass = min <= max && compare(noise, { min, max }) !== "fail";
  return !mayPass && compare(noise, widened(range, accuracy)) === "pass";
}

/** How large the sample must grow for the interval to clear the limit, if the value stays where it is. */
function sampleNeeded(
  { n, convergence = 0.5 }: Estimate,
  value: number,
  [low, high]: Interval,
  limit: Range,
): number | undefined {
  const crossed = [limit.min, limit.max].flatMap((edge) =>
    edge !== undefined && edge >= low && edge <= high ? [edge] : [],
  );
  const excess = Math.max(
    ...crossed.map((edge) => (edge > value ? high - value : value - low) / Math.abs(edge - value)),
  );
  const needed = Math.ceil((n ?? Number.NaN) * excess ** (1 / convergence));
  return convergence > 0 && Number.isFinite(needed) && needed > (n ?? 0) ? needed : undefined;
}

const finite = (value: number | null): number | null => (value !== null && Number.isFinite(value) ? value + 0 : null);

/** An interval that is no narrower than the resolution of the data behind its value. */
function noNarrower([low, high]: Interval, value: number | null, resolution: number): Interval {
  if (value === null || !(resolution > 0)) return [low, high];
  return [Math.min(low, tidy(value - resolution)), Math.max(high, tidy(value + resolution))];
}

/** Several notes as one. */
export function joined(...notes: (string | undefined)[]): string | undefined {
  return notes.filter(Boolean).join("; ") || undefined;
}

/** Text passes if all of it is as the limit says. Its value is 1 if so, and otherwise 0. */
function judgeText({ name, part, n, doubt, texts = [] }: Estimate, limit: Limit | undefined): ReturnType<typeof judge> {
  const described = { name, part, n, unit: "" };
  if (!limit) return { ...described, value: null, text: texts.at(-1), verdict: "info" };
  const { text: wanted } = limit;
  if (wanted === undefined) throw new InputError(`${name} is text, so its limit is "equals" or "matches"`);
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

/** Compares an estimate with its limit. With no limit, it is only described. */
export function judge(
  estimate: Estimate,
  usualUnit: string,
  written: Limit | undefined,
  sequential: boolean,
): Omit<Measurement, "test" | "board"> {
  if (estimate.texts) return judgeText(estimate, written);
  const {
    name,
    receiver,
    segment,
    part,
    n,
    resolution = 0,
    accuracy = 0,
    unit = written?.unit ?? usualUnit,
  } = estimate;
  const limit = written && estimate.unit !== undefined ? inUnit(written, name, unit) : written;
  const value = finite(estimate.value);
  const rule = { confidence: limit?.confidence ?? DEFAULT_CONFIDENCE, sequential, burst: limit?.burst };
  const noise = estimate.interval && noNarrower(estimate.interval(rule), value, resolution);
  const interval = noise && accuracy > 0 ? ([tidy(noise[0] - accuracy), tidy(noise[1] + accuracy)] as const) : noise;
  const described: Omit<Measurement, "test" | "board"> = {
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
    sequential: (interval && sequential) || undefined,
    note: estimate.note,
    caveat: estimate.caveat,
  };
  if (!limit) return described;

  const exact = value === null ? undefined : ([tidy(value), tidy(value)] as const);
  const evidence =
    limit.confidence === null ? (exact ?? interval) : (interval ?? (exact && noNarrower(exact, value, resolution)));
  let verdict = evidence ? compare(evidence, limit) : "inconclusive";
  if (value === null) verdict = estimate.faulty || verdict === "fail" ? "fail" : "inconclusive";
  const isDoubted = verdict === "pass" && estimate.doubt !== undefined;
  if (isDoubted) verdict = "inconclusive";
  const isOpen = verdict === "inconclusive" && !isDoubted && value !== null && noise !== undefined;
  const { min, max, warn } = limit;
  const isCoarse =
    verdict === "inconclusive" && exact && compare(noNarrower(exact, value, resolution), limit) === verdict;
  const coarse = `the data is too coarse to tell: it resolves ${Number(resolution.toPrecision(2))} ${unit}`.trim();
  const isNear = isOpen && accuracy > 0 && compare([value - accuracy, value + accuracy], limit) === verdict;
  const near = `${`± ${Number(accuracy.toPrecision(2))} ${unit}`.trim()} of the interval comes from the reference, and more data cannot narrow that`;
  const inwards = exact && compare(exact, limit) === "pass" ? -accuracy : accuracy;
  return Object.assign(described, {
    verdict,
    limit: { min, max, warn },
    confidence: interval && (limit.confidence === null ? "none" : tidy(100 * limit.confidence)),
    marginal: (verdict === "pass" && exact && warn && compare(exact, warn) === "fail") || undefined,
    n_needed:
      isOpen && !isCoarse && !isNear ? sampleNeeded(estimate, value, noise, widened(limit, inwards)) : undefined,
    note: joined(estimate.note, isDoubted ? estimate.doubt : isCoarse ? coarse : undefined, isNear ? near : undefined),
  });
}

/** The verdict of several together. Undefined when none of them was judged. */
export function worstOf(verdicts: Iterable<string>): Judgement | "error" | undefined {
  const seen = new Set(verdicts);
  return (["error", "fail", "inconclusive", "pass"] as const).find((verdict) => seen.has(verdict));
}
