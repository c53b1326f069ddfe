import jStat from "jstat";
import type { Rule } from "./interval.ts";

/**
 * How many standard errors lie between an estimate and its bound.
 *
 * A sequential rule uses the one-sided normal-mixture boundary, which holds at every look. `growth` is the information
 * in the data over that of the smallest useful sample. The boundary is then moved to Student's distribution at the
 * same tail area, because the variance is an estimate.
 */
export function criticalValue(rule: Rule, degrees: number, growth: number): number {
  const risk = 1 - rule.confidence;
  if (!rule.sequential) return -jStat.studentt.inv(risk, degrees);
  const z = Math.sqrt((1 + 1 / growth) * 2 * Math.log(Math.sqrt(1 + growth) / (2 * risk) + 1));
  return -jStat.studentt.inv(Math.max(jStat.normal.cdf(-z, 0, 1), 1e-12), degrees);
}
