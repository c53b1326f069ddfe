import { entry, RunMap } from "../core/collections.ts";
import type { BenchEvent, Cut, Point } from "../core/events.ts";
import type { AnyRecord } from "../core/records.ts";
import { LogSpans } from "./spans.ts";

/** The bench as the journal has described it so far. */
export class BenchState {
  /** The time of the latest entry. */
  now = 0;
  point: Point = {};
  angleDeg = 0;
  tiltDeg = 0;
  recording = false;
  /** The truth that the current `record` step gave. */
  label: string | undefined;
  /** The soft ID of each node that has joined since it was last switched on. */
  readonly joined = new Map<string, number | undefined>();
  /** What each node last said that it is, since it was last flashed. */
  readonly identities = new Map<string, AnyRecord>();
  readonly #powered = new Map<string, boolean>();
  readonly #lossDb = new Map<string, number>();
  readonly #stimuli = new Map<string, string>();
  readonly #spans = new RunMap<string, LogSpans>();

  /** In a log: when each node's records of one kind began and ended. */
  spansOf(kind: string): LogSpans {
    return this.#spans.get(kind) ?? entry(this.#spans, kind, () => new LogSpans());
  }

  /** A board with no switch is always on. */
  powered(node: string): boolean {
    return this.#powered.get(node) ?? true;
  }

  /** By how much a setting that has not been applied yet raises the loss of its own path. */
  riseDb({ db, lossDb, cuts }: Extract<BenchEvent, { type: "attenuation" }>, node: string): number {
    return db + lossDb - this.attenuationDb(node, cuts);
  }

  /** Attenuators and their cables, between a node and the receivers: all of them, or those of one kind of path. */
  attenuationDb(node: string, cuts?: Cut): number {
    if (cuts) return this.#lossDb.get(`${cuts} ${node}`) ?? 0;
    return (this.#lossDb.get(`base ${node}`) ?? 0) + (this.#lossDb.get(`all ${node}`) ?? 0);
  }

  stimulus(name: string, node: string): string | undefined {
    return this.#stimuli.get(`${name} ${node}`);
  }

  apply(event: BenchEvent): void {
    switch (event.type) {
      case "point":
        this.point = event.point;
        break;
      case "start":
      case "stop":
        this.recording = event.type === "start";
        this.label = event.type === "start" ? event.label : undefined;
        break;
      case "power":
        this.#powered.set(event.node, event.on);
        if (!event.on) this.joined.delete(event.node);
        break;
      case "attenuation":
        for (const node of event.nodes) this.#lossDb.set(`${event.cuts} ${node}`, event.db + event.lossDb);
        break;
      case "position":
        this.angleDeg = event.angle;
        this.tiltDeg = event.tilt;
        break;
      case "stimulus":
        for (const node of event.nodes) this.#stimuli.set(`${event.name} ${node}`, event.value);
        break;
    }
  }
}
