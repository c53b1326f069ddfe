import type { BenchEvent } from "../core/events.ts";
import type { AnyRecord } from "../core/records.ts";

const QUIET_S = 3;
const QUIET_PERIODS = 8;

/** Notices a board that stops reporting, so that the good first half of a recording cannot pass it. */
export class Presence {
  readonly #last = new Map<string, { t: number; rateHz: number }>();
  readonly #quietS = new Map<string, number>();

  record({ node, layout }: AnyRecord & { node: string }, t: number): void {
    const last = this.#last.get(node);
    if (last) last.t = t;
    else if (layout.rateHz) this.#last.set(node, { t, rateHz: layout.rateHz });
  }

  event(event: BenchEvent): void {
    if (event.type !== "stop") return;
    for (const [node, { t, rateHz }] of this.#last) {
      if (event.until - t > Math.max(QUIET_S, QUIET_PERIODS / rateHz)) this.#quietS.set(node, event.until - t);
    }
  }

  /** The doubt to put on this node's estimates, if any. */
  doubt(node: string): string | undefined {
    const quietS = this.#quietS.get(node);
    return quietS === undefined ? undefined : `the board stopped reporting ${quietS.toFixed(1)} s before the end`;
  }
}
