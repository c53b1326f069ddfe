/** The regular streams of events that sensors make on the bench: AEE every 15 s, or a beat at each pulse. */

import type { BenchState } from "../../../checks/bench-state.ts";
import { type Estimate, missing } from "../../../checks/check.ts";
import { type AnyRecord, isKind } from "../../../core/records.ts";
import { aee, beat } from "../kinds.ts";
import { AEE_WINDOW_S } from "./aee-reference.ts";
import { DELIVERY_S, type EventLog, EventLogs, pairs } from "./log.ts";
import { NO_PULSE, pulsePeriodS } from "./sources.ts";
import { Watch } from "./watch.ts";

export interface Stream {
  readonly kind: "aee" | "beat";
  readonly log: EventLog;
  readonly periodS: number;
}

/** A run of events that never came. `firstS` is when the first of them was due, by the host's clock. */
export interface Hole {
  readonly firstS: number;
  readonly count: number;
  /** How many events came before it. */
  readonly after: number;
}

export class Streams {
  readonly aee = new EventLogs();
  readonly beat = new EventLogs();
  readonly watch: Watch;

  constructor(bench: BenchState) {
    this.watch = new Watch(bench);
  }

  record(record: AnyRecord & { node: string }, t: number): void {
    if (isKind(record, aee)) this.aee.of(record.node).add(record, t, record.aee);
    else if (isKind(record, beat)) this.beat.of(record.node).add(record, t, record.rr);
  }

  /** The kinds of event that a node has sent. */
  kindsOf(node: string): Stream["kind"][] {
    return (["aee", "beat"] as const).filter((kind) => this[kind].of(node).arrivals.length > 0);
  }

  /** Measures each stream of a node. One that sent none is to blame, if it was watched for long enough. */
  measure(node: string, names: readonly string[], of: (stream: Stream) => Estimate[]): Estimate[] {
    const kinds = this.kindsOf(node);
    if (kinds.length === 0) {
      const blame = this.watch.toS - this.watch.fromS >= 3 * AEE_WINDOW_S ? "board" : "data";
      return names.map((name) => missing(name, blame, "no AEE value and no beat came from the board"));
    }
    return kinds.flatMap((kind) => {
      const periodS = kind === "aee" ? AEE_WINDOW_S : pulsePeriodS(this.watch, node);
      const estimates = periodS
        ? of({ kind, log: this[kind].of(node), periodS })
        : names.map((name) => missing(name, "data", NO_PULSE));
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
