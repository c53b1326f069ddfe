/** The advice "about n would settle it". */
import type { Estimate } from "../../checks/check.ts";
import type { Range } from "../../config/limits.ts";
import type { Interval, Rule } from "../../stats/interval.ts";
import { compare, noNarrower } from "./range.ts";

/** A sample that would have to grow by more than this is no advice. */
const MOST_GROWTH = 1e6;

type Open = Estimate & { interval: (rule: Rule) => Interval };

/** How the interval of a larger sample is found: by its own rule if it has one, and otherwise by its `convergence`. */
function projection({ interval, convergence = 0.5 }: Open, value: number, rule: Rule): (times: number) => Interval {
  const [low, high] = interval(rule);
  const [grownLow, grownHigh] = interval({ ...rule, times: 2 });
  if (grownLow !== low || grownHigh !== high) return (times) => interval({ ...rule, times });
  return (times) => [value - (value - low) / times ** convergence, value + (high - value) / times ** convergence];
}

/** How large the sample must grow for the interval to clear the limit, if the value stays where it is. */
export function sampleNeeded(estimate: Estimate, value: number, rule: Rule, limit: Range): number | undefined {
  const { n, interval, convergence, resolution = 0 } = estimate;
  if (!n || !interval || convergence === 0) return undefined;
  const at = projection({ ...estimate, interval }, value, rule);
  const settles = (count: number): boolean =>
    compare(noNarrower(at(count / n), value, resolution), limit) !== "inconclusive";
  let [tooFew, enough] = [Math.floor(n), Math.ceil(2 * n)];
  while (!settles(enough)) {
    if (enough > n * MOST_GROWTH) return undefined;
    [tooFew, enough] = [enough, 2 * enough];
  }
  while (enough - tooFew > Math.max(1, enough / 1000)) {
    const middle = Math.floor((tooFew + enough) / 2);
    if (settles(middle)) enough = middle;
    else tooFew = middle;
  }
  return enough;
}
