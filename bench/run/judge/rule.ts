/** From a limit to the rule that its interval keeps to, and what that rule takes for granted. */
import type { Estimate } from "../../checks/check.ts";
import { burstOf, DEFAULT_CONFIDENCE, type Limit } from "../../config/limits.ts";
import { tidy } from "../../core/units.ts";
import type { Rule } from "../../stats/interval.ts";
import { compare } from "./range.ts";

/** How a measurement was taken, beyond what its estimate says. */
export interface Circumstances {
  /** The recording was looked at as it grew, and could stop at any look. */
  readonly sequential: boolean;
  /** How often its trials came, if that is known. */
  readonly rateHz?: number | undefined;
  /** The question is only whether to go on recording, so no advice is worked out. */
  readonly isLooking?: boolean | undefined;
}

/** The rule that a limit's interval keeps to. Each attempt that a test allows takes an equal share of the risk. */
export function ruleFor(limit: Limit | undefined, { sequential, rateHz }: Circumstances): Rule {
  const { confidence, attempts = 1 } = limit ?? {};
  const whole = confidence ?? DEFAULT_CONFIDENCE;
  return {
    confidence: attempts > 1 ? 1 - (1 - whole) / attempts : whole,
    sequential,
    burst: limit && burstOf(limit, rateHz),
  };
}

/** What a verdict on loss takes for granted. A time alone guards against nothing when the rate is unknown. */
export function burstRemark({ burstS }: Limit, { burst }: Rule, rateHz?: number): Pick<Estimate, "caveat" | "doubt"> {
  if (burstS === undefined) return burst === undefined ? { caveat: "assumes independent loss" } : {};
  if (rateHz) return {};
  const unknown = `the packet rate is unknown, so bursts of ${tidy(1000 * burstS)} ms are not guarded against`;
  return burst === undefined ? { doubt: unknown } : { caveat: unknown };
}

/** A failure that still stands at this confidence was no bad luck. Another attempt would only pass a fitful board. */
const BEYOND_CHANCE = 0.9999;

/** Whether chance alone may be why an estimate did not pass: its interval is statistical, or its data too scant. */
export function mayBeChance({ value, interval, doubt, faulty }: Estimate, limit: Limit, rule: Rule): boolean {
  if (doubt !== undefined || limit.confidence === null) return false;
  if (value === null) return !faulty;
  if (!interval || compare(interval({ ...rule, confidence: BEYOND_CHANCE }), limit) === "fail") return false;
  return String(interval(rule)) !== String(interval({ ...rule, confidence: 0.5 }));
}
