import type { BenchEvent } from "../../core/events.ts";
import { type AnyRecord, wrapped } from "../../core/records.ts";

const QUIET_S = 3;
const QUIET_PERIODS = 8;

interface Heard {
  readonly stamp: number;
  /** Seconds of recording up to this sample. */
  readonly atS: number;
  readonly longestS: number;
  readonly rateHz: number;
}

/** Notices a suit that is silent through any part of the recordings, so that the rest of them cannot pass it. */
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
    const isQuiet = quietS > Math.max(QUIET_S, QUIET_PERIODS / last.rateHz);
    return isQuiet ? `the board stopped reporting for ${quietS.toFixed(1)} s` : undefined;
  }
}
