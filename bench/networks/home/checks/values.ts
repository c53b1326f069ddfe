/** Whether the values of events are those that the bench's sources should give. */
import { type Estimate, missing } from "../../../checks/check.ts";
import type { Timeline } from "../../../checks/kit/index.ts";
import { AEE_WINDOW_S, aeeOfSine, settlingS } from "./aee-reference.ts";
import { type Stamped, steadyFromS, worst } from "./log.ts";
import { NO_SINE, shakerSine } from "./sources.ts";
import type { Stream } from "./streams.ts";

export interface Tolerances {
  /** In seconds. */
  readonly rr: number;
  /** In per cent. */
  readonly aee: number;
}

/** The right value, how far an event may be from it, and from when that value holds. */
function truthOf({ kind, periodS }: Stream, node: string, timeline: Timeline, within: Tolerances) {
  if (kind === "beat")
    return { right: periodS, slack: within.rr, unit: "s", fromS: steadyFromS(timeline, "pulse", node) + periodS };
  const sine = shakerSine(timeline, node);
  if (!sine) return undefined;
  const right = aeeOfSine(sine);
  const fromS = steadyFromS(timeline, "motion", node) + settlingS(sine) + AEE_WINDOW_S;
  return { right, slack: (right * within.aee) / 100, unit: "g*s", fromS };
}

/** Counts the wrong values among those of these events that were made under the source's present setting. */
export function wrongValues(
  name: string,
  events: readonly Stamped[],
  { stream, node, timeline, within }: { stream: Stream; node: string; timeline: Timeline; within: Tolerances },
): Estimate {
  const truth = truthOf(stream, node, timeline, within);
  if (!truth) return missing(name, "data", NO_SINE);
  const { right, slack, unit, fromS } = truth;
  const judged = events.filter(({ time, value }) => time - stream.log.offsetS >= fromS && !Number.isNaN(value));
  if (judged.length === 0) return missing(name, "data", "no value came that was made once the source had settled");
  const wrong = judged.filter(({ value }) => worst([value - right]) > slack);
  const note = wrong[0] && `such as ${wrong[0].value.toPrecision(4)} ${unit} for ${right.toPrecision(4)} ${unit}`;
  return { name, value: wrong.length, n: judged.length, note };
}
