import type { BenchEvent } from "../core/events.ts";
import type { Estimate } from "./check.ts";

/** A log does not say when its master was set, so a few resets and steps are taken on trust. */
const JUMPS_IN_A_LOG = 2;

/** Holds the jumps of each board's clock against those that the bench explains. */
export class Jumps {
  /** By node. Those under `undefined` count for every node. */
  readonly #explained = new Map<string | undefined, number>();

  event(event: BenchEvent): void {
    if (event.type === "start" && Number.isNaN(event.t)) this.#explained.set(undefined, JUMPS_IN_A_LOG);
    if (event.type === "power" || (event.type === "command" && event.name !== "identify"))
      this.#explained.set(event.node, (this.#explained.get(event.node) ?? 0) + 1);
  }

  /** The estimates of a clock's stretches between resets, as one list. `within` counts the steps inside them. */
  across(node: string, stretches: readonly (readonly Estimate[])[], within = 0): Estimate[] {
    const isSplit = stretches.length > 1;
    const jumps = stretches.length - 1 + within;
    // Each stretch of a clock that keeps jumping may look perfect.
    const isJumpy = jumps > (this.#explained.get(node) ?? 0) + (this.#explained.get(undefined) ?? 0);
    const jumpy = isJumpy ? `a clock jumped ${jumps > 1 ? `${jumps} times` : "once"}, unasked` : undefined;
    return stretches.flatMap((estimates, index) =>
      estimates.map((estimate) => ({
        ...estimate,
        segment: isSplit ? index + 1 : undefined,
        caveat:
          estimate.caveat ?? (isSplit ? `a clock was reset: stretch ${index + 1} of ${stretches.length}` : undefined),
        doubt: estimate.doubt ?? jumpy,
      })),
    );
  }
}
