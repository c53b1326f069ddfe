/** The regular streams of events that sensors make on the bench: AEE every 15 s, or a beat at each pulse. */

import type { Estimate } from "../../../checks/check.ts";
import { allMissing, type PerNode, pairs, type Stored, type Timeline } from "../../../checks/kit/index.ts";
import { aee, beat } from "../kinds.ts";
import { AEE_WINDOW_S } from "./aee-reference.ts";
import { DELIVERY_S, EventLog, steadyFromS } from "./log.ts";
import { NO_PULSE, pulsePeriodS } from "./sources.ts";

/** An event from a working sensor arrives within this time, even if one is lost on the air. */
const SURELY_DUE_S = 3 * AEE_WINDOW_S;
export const NO_EVENT = "no AEE value and no beat came from the board";

export interface Stream {
  readonly kind: "aee" | "beat";
  readonly log: EventLog;
  readonly periodS: number;
}

/** A run of events that never came. `firstS` is when the first of them was due, by the host's clock. */
export interface Hole {
  readonly firstS: number;
  readonly count: number;
  /** How many events came before the hole. */
  readonly after: number;
}

export class Streams {
  readonly aee: PerNode<EventLog>;
  readonly beat: PerNode<EventLog>;
  readonly #timeline: Timeline;

  constructor({ collect, timeline }: Stored) {
    this.aee = collect(aee, () => new EventLog("aee"));
    this.beat = collect(beat, () => new EventLog("rr"));
    this.#timeline = timeline;
  }

  /** From when a stream has had its present period. */
  steadyFromS({ kind }: Stream, node: string): number {
    return kind === "beat" ? steadyFromS(this.#timeline, "pulse", node) : Number.NEGATIVE_INFINITY;
  }

  /** The kinds of event that a node has sent. */
  kindsOf(node: string): Stream["kind"][] {
    return (["aee", "beat"] as const).filter((kind) => this[kind].of(node).arrivals.length > 0);
  }

  /** Measures each stream of a node. A node that sent no event is to blame, if it was watched for long enough. */
  measure(node: string, names: readonly string[], of: (stream: Stream) => Estimate[]): Estimate[] {
    const kinds = this.kindsOf(node);
    if (kinds.length === 0) {
      const blame = this.#timeline.toS - this.#timeline.fromS >= SURELY_DUE_S ? "board" : "data";
      return allMissing(names, blame, NO_EVENT);
    }
    return kinds.flatMap((kind) => {
      const periodS = kind === "aee" ? AEE_WINDOW_S : pulsePeriodS(this.#timeline, node);
      const estimates = periodS ? of({ kind, log: this[kind].of(node), periodS }) : allMissing(names, "data", NO_PULSE);
      return kinds.length > 1 ? estimates.map((estimate) => ({ ...estimate, part: kind })) : estimates;
    });
  }
}

/** Finds the events that are missing between two of the host's times. Silence at either end counts. */
export function holesIn({ log, periodS }: Stream, fromS: number, toS: number): { holes: Hole[]; received: number } {
  const made = (Number.isNaN(toS) ? log.distinct() : log.between(fromS, toS)).map(({ time }) => time - log.offsetS);
  const [first, last = fromS] = [made[0], made.at(-1)];
  const leading = first === undefined ? 0 : Math.floor((first - fromS - DELIVERY_S) / periodS);
  const holes = [
    { firstS: (first ?? 0) - leading * periodS, count: leading, after: 0 },
    ...pairs(made).map(([before, after], index) => ({
      firstS: before + periodS,
      count: Math.round((after - before) / periodS) - 1,
      after: index + 1,
    })),
    { firstS: last + periodS, count: Math.floor((toS - DELIVERY_S - last) / periodS), after: made.length },
  ];
  return { holes: holes.filter(({ count }) => count > 0), received: made.length };
}
