import { usualPauseS } from "../../../checks/presence.ts";
import type { BenchEvent } from "../../../core/events.ts";
import { type AnyRecord, wrapped } from "../../../core/records.ts";

interface Heard {
  readonly stamp: number;
  /** Seconds of recording up to this sample. */
  readonly atS: number;
  readonly longestS: number;
  readonly rateHz: number;
}

/** A suit sends each unit until it is confirmed, so one gap in its stamps is a doubt. `Presence` allows for loss. */
export class Attendance {
  readonly #last = new Map<string, Heard>();
  #recordedS = 0;
  #startS = 0;

  event(event: BenchEvent): void {
    if (event.type === "start") this.#startS = event.t;
    else if (event.type === "stop") this.#recordedS += event.until - this.#startS;
  }

  record({ node, layout, time }: AnyRecord & { node: string }, t: number): void {
    const last = this.#last.get(node);
    const stamp = typeof time === "number" ? time : Number.NaN;
    // A suit that hangs may go on repeating its last unit.
    if (!layout.rateHz || stamp === last?.stamp) return;
    const atS = this.#recordedS + t - this.#startS;
    const waitS = atS - (last?.atS ?? 0);
    // Samples that were only held up on their way leave no gap in their stamps.
    const stepS = wrapped(stamp - (last?.stamp ?? Number.NaN), layout.wrap.time);
    const longestS = Math.max(last?.longestS ?? 0, stepS > 0 ? Math.min(stepS, waitS) : waitS);
    this.#last.set(node, { stamp, atS, longestS, rateHz: layout.rateHz });
  }

  /** The doubt to put on this node's estimates, if any. A log has no times of arrival, and raises none. */
  doubt(node: string): string | undefined {
    const last = this.#last.get(node);
    if (!last) return undefined;
    const quietS = Math.max(last.longestS, this.#recordedS - last.atS);
    return quietS > usualPauseS(last.rateHz) ? `the board stopped reporting for ${quietS.toFixed(1)} s` : undefined;
  }
}
