import type { BenchEvent } from "../../core/events.ts";
import type { BenchState } from "../bench-state.ts";

/** One `record` step, or a whole log. `toS` is undefined while it lasts. */
export interface Recording {
  readonly label: string | undefined;
  readonly fromS: number;
  toS?: number;
}

/** What the bench has done in a check's time: its recordings, its commands, and the stimuli that it recorded under. */
export class Timeline {
  readonly recordings: Recording[] = [];
  /** When the latest finished recording ended. NaN before one has. */
  stoppedAtS = Number.NaN;
  readonly #bench: BenchState;
  readonly #commands = new Set<string>();
  readonly #setAtS = new Map<string, number>();
  /** Changes since the latest recording began. Stopping a shaker afterwards must not change that recording's truth. */
  readonly #later = new Map<string, { atS: number; was: string | undefined }>();

  constructor(bench: BenchState) {
    this.#bench = bench;
  }

  get hasStarted(): boolean {
    return this.recordings.length > 0;
  }

  /** When the first recording began. NaN before it has. */
  get fromS(): number {
    return this.recordings[0]?.fromS ?? Number.NaN;
  }

  /** How far the bench has recorded. */
  get toS(): number {
    return this.#bench.recording ? this.#bench.now : this.stoppedAtS;
  }

  event(event: BenchEvent): void {
    if (event.type === "start") {
      this.recordings.push({ label: event.label, fromS: event.t });
      for (const [key, { atS }] of this.#later) this.#setAtS.set(key, atS);
      this.#later.clear();
    } else if (event.type === "stop") {
      this.stoppedAtS = event.until;
      const recording = this.recordings.at(-1);
      if (recording) recording.toS = event.until;
    } else if (event.type === "stimulus") {
      for (const node of event.nodes)
        this.#later.set(`${event.name} ${node}`, { atS: event.t, was: this.stimulus(event.name, node) });
    } else if (event.type === "command") this.#commands.add(event.name);
  }

  hasSent(command: string): boolean {
    return this.#commands.has(command);
  }

  /** A stimulus as it was set for the latest recording. */
  stimulus(name: string, node: string): string | undefined {
    const later = this.#later.get(`${name} ${node}`);
    return later ? later.was : this.#bench.stimulus(name, node);
  }

  /** When a stimulus was set for the latest recording, or minus infinity if that was before the check began. */
  setAtS(stimulus: string, node: string): number {
    return this.#setAtS.get(`${stimulus} ${node}`) ?? Number.NEGATIVE_INFINITY;
  }
}
