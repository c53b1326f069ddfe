import type { BenchEvent } from "../core/events.ts";
import type { AnyRecord } from "../core/records.ts";

/** The share of its records that a board may leave out. Loss short of this is for the link's own limit to judge. */
const MISSING_SHARE = 0.25;

/** The longest pause that says nothing about a board which reports at this rate. */
export function usualPauseS(rateHz: number): number {
  return Math.max(3, 8 / rateHz);
}

/** The doubt on a board that ended silent for longer than it may. */
export function endedSilent(quietS: number, allowedS: number, decimals = 1): string | undefined {
  return quietS > allowedS ? `the board stopped reporting ${quietS.toFixed(decimals)} s before the end` : undefined;
}

/** Notices a board that stops reporting, or reports little, so that a good part of a recording cannot pass it. */
export class Presence {
  readonly #heard = new Map<string, { t: number; count: number; rateHz: number }>();
  readonly #doubts = new Map<string, string>();
  #startS = 0;
  #recordedS = 0;

  record({ node, layout }: AnyRecord & { node: string }, t: number): void {
    const heard = this.#heard.get(node);
    if (heard) {
      heard.t = t;
      heard.count++;
    } else if (layout.rateHz) this.#heard.set(node, { t, count: 1, rateHz: layout.rateHz });
  }

  event(event: BenchEvent): void {
    if (event.type === "start") this.#startS = event.t;
    if (event.type !== "stop") return;
    this.#recordedS += event.until - this.#startS;
    for (const [node, { t, rateHz }] of this.#heard) {
      const doubt = endedSilent(event.until - t, usualPauseS(rateHz));
      if (doubt) this.#doubts.set(node, doubt);
    }
  }

  /** The doubt to put on this node's estimates, if any. Records are counted, since late ones leave no gap in a count. */
  doubt(node: string): string | undefined {
    const heard = this.#heard.get(node);
    if (!heard || this.#doubts.has(node)) return this.#doubts.get(node);
    const { count, rateHz } = heard;
    const missingS = this.#recordedS - count / rateHz;
    return missingS > Math.max(usualPauseS(rateHz), MISSING_SHARE * this.#recordedS)
      ? `only ${count} records came, of the ${Math.round(this.#recordedS * rateHz)} that the profile's rate makes due`
      : undefined;
  }
}
