import type { CheckContext } from "../../../checks/check.ts";
import { boardName, type Lists, Spells, type Stored } from "../../../checks/kit/index.ts";
import type { BenchEvent } from "../../../core/events.ts";
import { turn } from "../kinds.ts";

type Context = Pick<CheckContext, "boards" | "bench" | "latencyS"> & Stored;

/** Whether the attenuator really put a node out of the base's range. A check that uses this class must listen `always`. */
export class BaseCuts {
  readonly #context: Context;
  readonly #heardAtS: Lists<number>;
  readonly #cuts = new Spells();

  constructor(context: Context) {
    this.#context = context;
    this.#heardAtS = context.keep(turn, (_, t) => t);
  }

  event(event: BenchEvent): void {
    if (event.type !== "attenuation" || event.cuts !== "base") return;
    for (const node of event.nodes) {
      if (event.db > 0) this.#cuts.begin(node, event.t + this.#context.latencyS);
      else this.#cuts.end(node, event.from);
    }
  }

  /** Why one of these nodes was not out of range, if one was not. */
  doubt(nodes: readonly string[]): string | undefined {
    for (const node of nodes) {
      const name = boardName(this.#context.boards, node);
      const { fromS, toS = Number.POSITIVE_INFINITY } = this.#cuts.get(node) ?? {};
      if (fromS === undefined) return `the test did not cut ${name} off from the base`;
      if (this.#heardAtS.of(node).some((t) => t > fromS && t < toS))
        return `the base still heard ${name} through the attenuator: shield it, or add attenuation`;
    }
    return undefined;
  }

  /** The other nodes that are switched on. */
  others(node: string): string[] {
    const { boards, bench } = this.#context;
    return boards.map((board) => board.node).filter((other) => other !== node && bench.powered(other));
  }
}
