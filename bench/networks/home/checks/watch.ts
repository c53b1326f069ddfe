import type { BenchState } from "../../../checks/bench-state.ts";
import type { BenchEvent } from "../../../core/events.ts";
import { DELIVERY_S } from "./log.ts";

/** When the bench was recording, from the first `record` step to the last, and what its stimuli then were. */
export class Watch {
  fromS = Number.NaN;
  #stoppedAtS = Number.NaN;
  readonly #bench: BenchState;
  readonly #changedAtS = new Map<string, number>();
  /** Changes since the latest recording began. A step that stops the shaker afterwards must not change its truth. */
  readonly #later = new Map<string, { atS: number; was: string | undefined }>();

  constructor(bench: BenchState) {
    this.#bench = bench;
  }

  get toS(): number {
    return this.#bench.recording ? this.#bench.now : this.#stoppedAtS;
  }

  event(event: BenchEvent): void {
    if (event.type === "start") {
      if (Number.isNaN(this.fromS)) this.fromS = event.t;
      for (const [key, { atS }] of this.#later) this.#changedAtS.set(key, atS);
      this.#later.clear();
    } else if (event.type === "stop") {
      this.#stoppedAtS = event.until;
    } else if (event.type === "stimulus") {
      for (const node of event.nodes)
        this.#later.set(`${event.name} ${node}`, { atS: event.t, was: this.stimulus(event.name, node) });
    }
  }

  /** As it was set for the latest recording. */
  stimulus(name: string, node: string): string | undefined {
    const later = this.#later.get(`${name} ${node}`);
    return later ? later.was : this.#bench.stimulus(name, node);
  }

  /** An event that seems to have been made after this was surely made under that setting. */
  steadyFromS(stimulus: string, node: string): number {
    return (this.#changedAtS.get(`${stimulus} ${node}`) ?? Number.NEGATIVE_INFINITY) + DELIVERY_S;
  }
}
