import { entry, sum } from "../../core/collections.ts";
import { MANY_BOARDS } from "../check.ts";

interface Run {
  readonly fromS: number;
  readonly toS: number;
  readonly count: number;
}

/** Another node shares a run of lost packets if its own run covers this much of it. */
const OVERLAP = 0.5;

/** The runs of packets that each node lost. Those that every node lost at once were lost by the receiver. */
export class Outages {
  readonly #runs = new Map<string, Run[]>();

  heard(node: string): void {
    entry(this.#runs, node, () => []);
  }

  lost(node: string, run: Run): void {
    if (run.toS > run.fromS) this.#runs.get(node)?.push(run);
  }

  /** How many of a node's lost packets were lost while all the others lost theirs. */
  shared(node: string): number {
    const others = [...this.#runs].flatMap(([other, runs]) => (other === node ? [] : [runs]));
    if (others.length + 1 < MANY_BOARDS) return 0;
    const next = others.map(() => 0);
    const isShared = ({ fromS, toS }: Run): boolean =>
      others.every((runs, index) => {
        while ((runs[next[index] as number]?.toS ?? toS) <= fromS) (next[index] as number)++;
        const run = runs[next[index] as number];
        return run && Math.min(toS, run.toS) - Math.max(fromS, run.fromS) >= OVERLAP * (toS - fromS);
      });
    return sum((this.#runs.get(node) ?? []).filter(isShared).map(({ count }) => count));
  }
}
