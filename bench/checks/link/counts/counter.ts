/** Gathers what is known of the packets that one board sent or received: the lines that show them, and its own counts. */
import { arrival, packet, tally } from "../../../core/kinds.ts";
import { type AnyRecord, isKind, type RecordOf } from "../../../core/records.ts";
import { Histogram } from "../../../stats/histogram.ts";
import { Misses } from "../../../stats/misses.ts";
import { Sequence } from "../sequence.ts";

/** A tally that gives both counts. */
export interface Row {
  readonly sent: number;
  readonly received: number;
  readonly t: number;
}

/** One of a board's counters, read from time to time. The last reading stands, and a lower one shows that it was cleared. */
class Reading {
  value: number | undefined;
  /** The same count came twice with no packet between. That may be one burst read twice, or a second one wholly lost. */
  isRepeated = false;
  /** How many packets had been heard at the last reading. */
  heardBefore = 0;
  #last = 0;

  /** Returns whether this reading begins a new count. */
  take(count: number, heard: number): boolean {
    const isNew = count < this.#last || (count === this.#last && heard > this.heardBefore);
    this.isRepeated ||= count > 0 && count === this.#last && !isNew;
    this.value = (this.value ?? 0) + count - (isNew ? 0 : this.#last);
    [this.#last, this.heardBefore] = [count, heard];
    return isNew;
  }
}

export class Counter {
  readonly rows: Row[] = [];
  readonly sent = new Reading();
  readonly rssi = new Histogram();
  /** The sends that the board says never went on the air. */
  failed = 0;
  /** Distinct packets, of those that came as records of their own. */
  heard = 0;
  heardSinceRow = 0;
  /** The board's tallies come at a rate that the profile declares. */
  isPaced = false;
  /** A number that no count can be, if one came. */
  impossible: number | undefined;
  readonly #received = new Reading();
  readonly #sequences: Sequence[] = [];
  #sequence: Sequence | undefined;
  #failedBefore = 0;

  constructor(private readonly latencyS: number) {}

  /** The board's own count of what it received, with the packets that came after it. */
  get received(): number | undefined {
    const { value, heardBefore } = this.#received;
    return value === undefined && this.heard === 0 ? undefined : (value ?? 0) + this.heard - heardBefore;
  }

  /** True if `received` rests on the board's own count, so that a line lost on its way to the host changes nothing. */
  get isReported(): boolean {
    return this.#received.value !== undefined && this.heard === this.#received.heardBefore;
  }

  /** The numbered packets from the first that was heard to the last, which show whether losses came in runs. */
  pattern(): Misses {
    const misses = new Misses();
    for (const sequence of this.#sequences) sequence.tally(misses, Number.NaN, Number.NaN);
    return misses;
  }

  add(record: AnyRecord, t: number): void {
    if (isKind(record, tally)) this.#tally(record, t);
    else if (isKind(record, arrival)) this.#hear(record.rssi);
    else if (isKind(record, packet)) {
      if (!this.#sequence) {
        const stream = { period: record.layout.wrap.seq, rateHz: undefined, latencyS: this.latencyS };
        this.#sequence = new Sequence(stream, { firstCopy: (rssi) => this.#hear(rssi) });
        this.#sequences.push(this.#sequence);
      }
      this.#sequence.add({ seq: record.seq, t, rssi: record.rssi });
    }
  }

  /** No more packets will come for now. */
  settle(): void {
    this.#sequence?.finish();
  }

  #hear(rssi: number | undefined): void {
    this.heard++;
    this.heardSinceRow++;
    if (rssi !== undefined) this.rssi.add(rssi);
  }

  #tally({ sent, received, failed, rssi, layout }: RecordOf<typeof tally>, t: number): void {
    this.isPaced ||= layout.rateHz !== undefined;
    this.settle();
    this.impossible ??= [sent, received, failed].find((n) => n !== undefined && !(Number.isInteger(n) && n >= 0));
    if (rssi !== undefined && this.heard === 0) this.rssi.add(rssi);
    // The next burst may number its packets from the start again.
    if (sent) this.#sequence = undefined;
    if (sent && received !== undefined) {
      this.rows.push({ sent, received, t });
      this.heardSinceRow = 0;
    } else {
      // The failures that follow a reading of `sent` belong to it, and replace those of the reading that it replaces.
      if (sent !== undefined && this.sent.take(sent, this.heard)) this.#failedBefore = this.failed;
      if (sent !== undefined) this.failed = this.#failedBefore;
      if (received !== undefined) this.#received.take(received, this.heard);
    }
    this.failed += failed ?? 0;
  }
}
