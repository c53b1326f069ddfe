import { sum } from "../../core/collections.ts";
import type { Misses } from "../../stats/misses.ts";
import type { Epoch } from "./epoch.ts";
import { type Arrival, type Explanation, explain, LOOKAHEAD, SHORT_PERIOD } from "./explain.ts";
import { Position, type Stream } from "./position.ts";

/** No packet arrives this far behind the lowest number of its epoch, so such a number is garbled. */
const MOST_REORDERED = 128;
/** A board's real rate may be under its declared one by this share. */
const RATE_SLACK = 0.02;
/** The listener hears of a run of lost packets if it is at least this long. */
const NOTABLE_RUN = 3;
/** A counter never sends 0 if that number alone is missing at this many wraps. */
const SKIPPED_ZEROS = 2;
/** The link's other losses must also leave no more than this chance of losing all those zeros. */
const SKIPPED_ZEROS_CHANCE = 0.001;
/** A pause in which a counter could have gone this share of the way round may hide a whole lap. */
const LAP_SHARE = 0.9;
/** Packets that are heard within this long of the first may have been held up with it. */
const FIRST_BURST_S = 1;
/** Keeps a rounding error from taking one off a whole number of packets. */
const ROUNDING = 1e-6;

export interface Listener {
  firstCopy?(rssi: number | undefined): void;
  /** The counter started again between these two times. */
  restart?(fromS: number, toS: number): void;
  /** A run of packets was lost between these two times. */
  lost?(fromS: number, toS: number, count: number): void;
}

/**
 * Follows one link's packet counter, and counts its losses, restarts, duplicates, late packets and garbled numbers.
 * `explain` tells these apart, and a packet waits here until it can.
 */
export class Sequence {
  duplicates = 0;
  late = 0;
  /** Garbled numbers, which fit neither the packets before them nor those after. */
  strays = 0;
  /** Restarts of a short counter that may have been outages, with no clock to tell. */
  blindRestarts = 0;
  /** Copies since the last new number. Those of an upload, whose numbers climb, are left out. */
  stall = 0;
  #received = 0;
  #lastSeq = Number.NaN;
  #longestPauseS = 0;
  /** When the first packet was on the air, at the latest. */
  #firstAtS = Number.NaN;
  readonly #epochs: Epoch[] = [];
  /** A packet that is not explained yet, and those that came after it. */
  readonly #pending: Arrival[] = [];
  readonly #position: Position;
  readonly #latencyS: number;
  readonly #listener: Listener;

  constructor(stream: Stream, listener: Listener) {
    this.#position = new Position(stream);
    this.#latencyS = stream.latencyS;
    this.#listener = listener;
  }

  get rateHz(): number | undefined {
    return this.#position.rateHz;
  }

  /** The declared rate, or else the one seen. NaN where there are no times. */
  get paceHz(): number {
    const { rateHz, topAtS, firstHeardAtS } = this.#position;
    return rateHz ?? this.numbered / (topAtS - firstHeardAtS);
  }

  get restarts(): number {
    return Math.max(0, this.#epochs.length - 1);
  }

  /** When the highest number so far was heard. */
  get topAtS(): number {
    return this.#position.topAtS;
  }

  /** How many packets the counter has numbered, heard or not. */
  get numbered(): number {
    return this.#position.numbered + this.#pending.length;
  }

  /** How many times a packet was heard, on average, before the present stall. */
  get usualCopies(): number {
    return 1 + Math.max(0, this.duplicates - this.stall) / this.#received;
  }

  add(arrival: Arrival): void {
    const pending = this.#pending;
    if (arrival.seq <= this.#lastSeq) this.stall++;
    this.#lastSeq = arrival.seq;
    const explanation = pending.length === 0 ? explain(arrival, pending, this.#position, false) : undefined;
    if (explanation !== undefined) this.#take(arrival, explanation);
    // Link-layer retries repeat one number many times, and that is no evidence of where the counter is going.
    else if (pending.at(-1)?.seq === arrival.seq) this.duplicates++;
    else {
      pending.push(arrival);
      this.#drain(false);
    }
  }

  /** No more packets will come, so the odd ones are explained by what there is. */
  finish(): void {
    this.#drain(true);
  }

  /** Of the packets due between a time and the first heard, how many would have had numbers below 0. */
  dueBeforeZero(fromS: number): number {
    const bottom = this.#epochs[0]?.bottom ?? 0;
    const mayHaveWrapped = (this.#position.period ?? Number.POSITIVE_INFINITY) <= SHORT_PERIOD;
    return mayHaveWrapped ? 0 : Math.max(0, this.#dueIn(this.#firstAtS - fromS) - bottom);
  }

  /**
   * Appends every packet that was due between two times, and returns how many of them fell in the silence at the two
   * ends. That silence counts only when the rate is known.
   */
  tally(misses: Misses, fromS: number, toS: number): number {
    const before = this.#dueIn(this.#firstAtS - fromS);
    const after = this.#pending.length === 0 ? this.#dueIn(toS - this.topAtS) : 0;
    misses.miss(before);
    const skipped = this.#skipsZero() ? this.#position.period : undefined;
    for (const epoch of this.#epochs) epoch.tally(misses, skipped);
    misses.miss(after);
    return before + after;
  }

  /** Whether a counter with no rate, going at the mean pace of its `packets`, could have gone round in a pause. */
  mayHaveLapped(packets: number): boolean {
    const { rateHz, topAtS, firstHeardAtS, period = Number.POSITIVE_INFINITY } = this.#position;
    const paceHz = packets / (topAtS - firstHeardAtS - this.#longestPauseS);
    return rateHz === undefined && this.#longestPauseS * paceHz > LAP_SHARE * period;
  }

  /** Contiki never sends the number 0. That shows once 0 was never heard, and is missing too often for chance. */
  #skipsZero(): boolean {
    const { period } = this.#position;
    if (period === undefined || this.#epochs.some((epoch) => epoch.hasMultiple(period))) return false;
    const zeros = sum(this.#epochs.map((epoch) => epoch.loneMultiplesMissed(period)));
    const otherLoss = 1 - this.#received / (this.#position.numbered - zeros);
    return zeros >= SKIPPED_ZEROS && otherLoss ** zeros <= SKIPPED_ZEROS_CHANCE;
  }

  /** How many packets should have arrived in a silence. */
  #dueIn(silenceS: number): number {
    const due = (silenceS - this.#latencyS) * (this.rateHz ?? 0);
    return due > 0 ? Math.floor(due + ROUNDING) : 0;
  }

  /** Takes in the pending packets, oldest first, up to one that must wait. */
  #drain(isFinal: boolean): void {
    const pending = this.#pending;
    for (let oldest = pending[0]; oldest; oldest = pending[0]) {
      const explanation = explain(oldest, pending, this.#position, isFinal || pending.length > LOOKAHEAD);
      if (explanation === undefined) return;
      this.#take(oldest, explanation);
      pending.shift();
    }
  }

  #take(arrival: Arrival, explanation: Explanation): void {
    if (typeof explanation === "number") this.#step(arrival, explanation);
    else if (explanation === "garbled") this.strays++;
    else {
      if (explanation === "blind restart") this.blindRestarts++;
      this.#restart(arrival);
    }
  }

  #step(arrival: Arrival, step: number): void {
    const epoch = this.#position.epoch as Epoch;
    const number = epoch.top + step;
    if (number < epoch.bottom - MOST_REORDERED) this.strays++;
    else if (!epoch.add(number)) this.duplicates++;
    else {
      if (step < 0) this.late++;
      else this.#advance(arrival.t, step);
      // Packets that reach the host in one late burst were on the air long before.
      const { rateHz, firstHeardAtS } = this.#position;
      if (rateHz && this.#epochs.length === 1 && arrival.t - firstHeardAtS < FIRST_BURST_S)
        this.#firstAtS = Math.min(this.#firstAtS, arrival.t - (number - epoch.bottom) / rateHz);
      this.#firstCopy(arrival);
    }
  }

  /** Moves the counter's times on to a new highest number, which was heard at `t`. */
  #advance(t: number, step: number): void {
    const position = this.#position;
    const { rateHz, topAtS } = position;
    if (step > NOTABLE_RUN) this.#listener.lost?.(topAtS, t, step - 1);
    if (rateHz) {
      const dueAtS = position.sentAtS + ((1 + RATE_SLACK) * step) / rateHz;
      position.sentAtS = Number.isNaN(dueAtS) ? t : Math.min(dueAtS, t);
    }
    if (t - topAtS > this.#longestPauseS) this.#longestPauseS = t - topAtS;
    position.topAtS = Number.isNaN(t) ? topAtS + step / (rateHz ?? Number.POSITIVE_INFINITY) : t;
  }

  #restart(arrival: Arrival): void {
    const position = this.#position;
    const { seq, t } = arrival;
    if (position.epoch) this.#listener.restart?.(position.topAtS, t);
    else this.#firstAtS = position.firstHeardAtS = t;
    this.#epochs.push(position.startAt(seq, Math.max(0, this.#dueIn(t - position.topAtS) - 1)));
    position.topAtS = t;
    position.sentAtS = t - this.#latencyS;
    this.#firstCopy(arrival);
  }

  #firstCopy({ rssi }: Arrival): void {
    this.#received++;
    this.stall = 0;
    this.#listener.firstCopy?.(rssi);
  }
}
