import { Sequence } from "../../../checks/link/sequence.ts";
import { LATE_STAMP_S, StampSteps } from "../../../checks/stamp-steps.ts";
import { RunMap } from "../../../core/collections.ts";
import { join, packet, sync, tally, tick } from "../../../core/kinds.ts";
import { type AnyRecord, isKind, type RecordOf, wrapped } from "../../../core/records.ts";
import type { Act } from "./acts.ts";
import { Stream } from "./stream.ts";

/** A board's own clock that falls back by more than this has started again. */
const CLOCK_RESTART_S = 1;
/** Signs of a restart that come this close together are signs of one restart. */
const ONE_RESTART_S = 2;
/** A log's master was set, and the board did not stop, if it alone leaps by this many times the log's length so far. */
const MASTER_SET_SPANS = 100;
/** A counter is stuck once it has stood still for this many times the usual number of copies of a packet. */
const STUCK_COPIES = 64;

export interface Restart {
  /** When the board was first heard after it. NaN in a log with no times. */
  readonly atS: number;
  readonly sign: string;
  /** What the bench did that may explain it. */
  readonly cause: Act | undefined;
}

/** The signs of life that one board has given: its streams of records, its packet counter and its restarts. */
export class BoardWatch {
  readonly streams = new RunMap<string, Stream>();
  readonly restarts: Restart[] = [];
  /** The last time that its counter was seen to be stuck. */
  stuck: { seq: number; fromS: number; toS: number } | undefined;
  heardAtS = Number.NEGATIVE_INFINITY;
  #sequence: Sequence | undefined;
  readonly #stamps = new StampSteps();
  #stampedAtS = Number.NaN;
  readonly #lastTick = { local: Number.NaN, t: Number.NaN };
  #restartedAtS = Number.NEGATIVE_INFINITY;
  #hasSentSinceJoin = false;
  #label: unknown;

  constructor(
    private readonly live: boolean,
    private readonly latencyS: number,
    private readonly causeBetween: (fromS: number, toS: number) => Act | undefined,
  ) {}

  /** `isSteady` is false for a kind of record that comes only when something happens. */
  record(record: AnyRecord, t: number, recording: number, isSteady: boolean): void {
    const { kind, rateHz } = record.layout;
    const heardBeforeS = this.heardAtS;
    this.heardAtS = t;
    let numbered = Number.NaN;
    if (isKind(record, packet)) {
      // A neighbour's report on this board has a rhythm and losses of its own.
      if (record.receiver !== undefined) return;
      numbered = this.#count(record.seq, t, record);
    } else if (isKind(record, sync)) {
      const { local, master } = this.#stamps.next(record);
      // Stamps that are only out of order step back together, and not far.
      if (local < -LATE_STAMP_S || local - Math.min(0, master) < -CLOCK_RESTART_S)
        this.#restart(this.#stampedAtS, t, "its clock started again");
      this.#stampedAtS = t;
      const { firstS = t, lastS = t } = this.streams.get(kind) ?? {};
      if (!this.live && master - local > MASTER_SET_SPANS * Math.max(1, lastS - firstS))
        this.streams.get(kind)?.skipTo(t);
    } else if (isKind(record, tick)) this.#tick(record, t);
    else if (isKind(record, tally) && record.sent && !rateHz) {
      // A burst is over, and the next may number its packets from the start again.
      this.settle();
      this.#sequence = undefined;
    } else if (isKind(record, join)) {
      // A board with a counter may join again after an outage, and its counter tells that from a restart.
      if (this.#hasSentSinceJoin && !this.#sequence) this.#restart(heardBeforeS, t, "it joined again");
      this.#hasSentSinceJoin = false;
    }
    if (!isSteady && !rateHz) return;
    this.#hasSentSinceJoin ||= kind !== join.name;
    let stream = this.streams.get(kind);
    if (!stream) {
      stream = new Stream(rateHz);
      this.streams.set(kind, stream);
    }
    if (record.label !== undefined && record.label !== this.#label) {
      this.#label = record.label;
      if (!this.live) stream.skipTo(t);
    }
    stream.add(t, recording, numbered, this.live || kind === sync.name ? (record.master ?? record.time) : undefined);
  }

  /** Whether its records of one kind came before a time, and went on with no long gap until well after it. */
  wentOnSending(kind: string, fromS: number, toS: number): boolean {
    const stream = this.streams.get(kind);
    if (!stream || !(stream.firstS < fromS && stream.lastS > (fromS + toS) / 2)) return false;
    return !stream.gaps.some((gap) => gap.fromS < toS && gap.toS > fromS);
  }

  /** No more packets will come for now, so the counter's odd numbers are explained by what there is. */
  settle(): void {
    this.#sequence?.finish();
  }

  #count(seq: number, t: number, { layout }: AnyRecord): number {
    this.#sequence ??= new Sequence(
      { period: layout.wrap.seq, rateHz: layout.rateHz, latencyS: this.latencyS },
      { restart: (fromS, toS) => this.#restart(fromS, toS, "its packet counter started again") },
    );
    const sequence = this.#sequence;
    sequence.add({ seq, t, rssi: undefined });
    if (sequence.stall > STUCK_COPIES && sequence.stall > STUCK_COPIES * sequence.usualCopies)
      this.stuck = { seq, fromS: sequence.topAtS, toS: t };
    return sequence.numbered;
  }

  /** A backlog also brings old ticks. So a clock has started again only if it also reads no more than the time since. */
  #tick({ local, layout: { wrap } }: RecordOf<typeof tick>, t: number): void {
    const last = this.#lastTick;
    const hasFallen = wrap.local !== undefined && wrapped(local - last.local, wrap.local) < -ONE_RESTART_S;
    if (hasFallen && local < t - last.t + CLOCK_RESTART_S) this.#restart(last.t, t, "its clock started again");
    last.local = local;
    last.t = t;
  }

  #restart(fromS: number, atS: number, sign: string): void {
    if (Math.abs(atS - this.#restartedAtS) < ONE_RESTART_S) return;
    this.#restartedAtS = atS;
    this.restarts.push({ atS, sign, cause: this.causeBetween(fromS, atS) });
  }
}
