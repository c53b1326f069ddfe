/** When more recording would change nothing about a verdict. */
import type { MeasurementSpec } from "../../checks/check.ts";
import { compare, isBeyondAccuracy } from "./range.ts";
import type { Judged } from "./verdict.ts";

/** A missing value may yet come, and a count that is too low may yet grow. */
export function isLastingFailure(
  { verdict, value, interval, limit }: Judged,
  extreme: MeasurementSpec["extreme"],
): boolean {
  if (extreme && value !== null && value > (limit?.max ?? value) !== (extreme === "max")) return false;
  return verdict === "fail" && (interval !== undefined || (value !== null && value > (limit?.max ?? value)));
}

/**
 * A pass is settled once it is also known whether it is marginal. A count or a largest value may yet grow past its
 * limit, so it is settled only if the suite has said how long is `enough` to watch it for. A value that the reference
 * is too poor to place is as settled as it can be.
 */
export function isSettled(judged: Judged, extreme: MeasurementSpec["extreme"], enough: boolean): boolean {
  const { verdict, interval, limit, text } = judged;
  const mayGrow = extreme
    ? limit?.[extreme] !== undefined
    : !interval && text === undefined && limit?.max !== undefined;
  if (mayGrow && !enough) return false;
  if (verdict === "inconclusive") return (enough || !extreme) && isBeyondAccuracy(judged, limit ?? {});
  if (verdict === "pass" && limit?.warn && isBeyondAccuracy(judged, limit.warn)) return true;
  if (verdict !== "pass" || !limit?.warn || !interval) return verdict === "pass";
  const [low, high] = interval;
  return compare([low ?? Number.NEGATIVE_INFINITY, high ?? Number.POSITIVE_INFINITY], limit.warn) !== "inconclusive";
}
