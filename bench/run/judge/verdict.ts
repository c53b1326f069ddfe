import type { Estimate } from "../../checks/check.ts";
import { DEFAULT_CONFIDENCE, type Limit, type Range } from "../../config/limits.ts";
import { tidy } from "../../core/units.ts";
import type { Interval } from "../../stats/interval.ts";
import type { Judgement, Measurement } from "../result.ts";

const INFINITY = Number.POSITIVE_INFINITY;

export function compare([low, high]: Interval, { min = -INFINITY, max = INFINITY }: Range): Judgement {
  if (low >= min && high <= max) return "pass";
  return low > max || high < min ? "fail" : "inconclusive";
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

/** Compares an estimate with its limit. With no limit, it is only described. */
export function judge(
  estimate: Estimate,
  unit: string,
  limit: Limit | undefined,
  sequential: boolean,
): Omit<Measurement, "test" | "board"> {
  const { name, receiver, segment, part, n, resolution = 0 } = estimate;
  const value = finite(estimate.value);
  const rule = { confidence: limit?.confidence ?? DEFAULT_CONFIDENCE, sequential, burst: limit?.burst };
  const interval = estimate.interval && noNarrower(estimate.interval(rule), value, resolution);
  const described: Omit<Measurement, "test" | "board"> = {
    name,
    receiver,
    segment,
    part,
    value,
    unit,
    interval: interval && ([finite(interval[0]), finite(interval[1])] as const),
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
  const isOpen = verdict === "inconclusive" && !isDoubted && value !== null && interval !== undefined;
  const { min, max, warn } = limit;
  const isCoarse =
    verdict === "inconclusive" && exact && compare(noNarrower(exact, value, resolution), limit) === verdict;
  const coarse = `the data is too coarse to tell: it resolves ${Number(resolution.toPrecision(2))} ${unit}`.trim();
  return Object.assign(described, {
    verdict,
    limit: { min, max, warn },
    confidence: interval && (limit.confidence === null ? "none" : tidy(100 * limit.confidence)),
    marginal: (verdict === "pass" && exact && warn && compare(exact, warn) === "fail") || undefined,
    n_needed: isOpen && !isCoarse ? sampleNeeded(estimate, value, interval, limit) : undefined,
    note: joined(estimate.note, isDoubted ? estimate.doubt : isCoarse ? coarse : undefined),
  });
}

/** The verdict of several together. Undefined when none of them was judged. */
export function worstOf(verdicts: Iterable<string>): Judgement | "error" | undefined {
  const seen = new Set(verdicts);
  return (["error", "fail", "inconclusive", "pass"] as const).find((verdict) => seen.has(verdict));
}
