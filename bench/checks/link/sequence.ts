import { sum } from "../../core/collections.ts";
import { wrapped } from "../../core/records.ts";
import type { Misses } from "../../stats/misses.ts";
import { Epoch } from "./epoch.ts";

/** How many later packets help to explain an odd number. */
const LOOKAHEAD = 16;
/** A step forward of up to this is plain loss. */
const ORDINARY_STEP = 64;
/** A counter that restarts is first heard at or below this. */
const ORIGIN = 32;
/** No packet arrives this far behind the first one heard. */
const REORDER = 128;
/** Counters up to this period can go more than half-way round in one outage. */
const SHORT_PERIOD = 4096;
/** A counter cannot run ahead of the clock by more than this many packets. */
const AHEAD = 8;
/** A board's real rate may be under its declared one by this share. */
const RATE_SLACK = 0.02;
/** The times of a run of lost packets are kept if it is at least this long. */
const NOTABLE_RUN = 3;
const SKIPPED_ZEROS = 2;

export interface Arrival {
  readonly seq: number;
  /** NaN when unknown. */
  readonly t: number;
  readonly rssi: number | undefined;
}

export interface Stream {
  /** Where the counter wraps. Without it, a fall from just under a power of two to about zero is taken as a wrap. */
  readonly period: number | undefined;
  readonly rateHz: number | undefined;
  readonly latencyS: number;
}

export interface Listener {
  firstCopy?(rssi: number | undefined): void;
  /** The counter started again between these two times. */
  restart?(fromS: number, toS: number): void;
  /** A run of packets was lost between these two times. */
  lost?(fromS: number, toS: number, count: number): void;
}

/**
 * Follows one link's packet counter, and tells loss from a wrap, a restart, a duplicate, a late packet and a garbled
 * number. The rules are in docs/measurements.md.
 */
export class Sequence {
  duplicates = 0;
  late = 0;
  /** Numbers that fit neither the packets before them nor those after. */
  strays = 0;
  /** Restarts of a short counter that may have been outages, with no clock to tell. */
  blindRestarts = 0;
  /** Copies since the last new number. Those of an upload, whose numbers climb, are left out. */
  stall = 0;
  #received = 0;
  #earlier = 0;
  #lastSeq = Number.NaN;
  /** The earliest that the latest packet was sent, going by the quickest of those before it. */
  #sentAtS = Number.NaN;
  readonly #epochs: Epoch[] = [];
  readonly #pending: Arrival[] = [];
  readonly #stream: Stream;
  readonly #listener: Listener;
  #period: number | undefined;
  /** A counter that a profile scales from a time stamp stands this far beside the whole numbers. */
  #fraction = 0;
  #epoch: Epoch | undefined;
  #topAtS = Number.NaN;
  #longestPauseS = 0;
  /** When the first packet was on the air, at the latest. */
  #firstAtS = Number.NaN;
  #firstHeardAtS = Number.NaN;

  constructor(stream: Stream, listener: Listener) {
    this.#stream = stream;
    this.#period = stream.period;
    this.#listener = listener;
  }

  get rateHz(): number | undefined {
    return this.#stream.rateHz;
  }

  /** The declared rate, or else the one seen. NaN where there are no times. */
  get paceHz(): number {
    return this.#stream.rateHz ?? this.numbered / (this.#topAtS - this.#firstHeardAtS);
  }

  get restarts(): number {
    return Math.max(0, this.#epochs.length - 1);
  }

  /** When the highest number so far was heard. */
  get topAtS(): number {
    return this.#topAtS;
  }

  /** How many packets the counter has numbered, heard or not. */
  get numbered(): number {
    const epoch = this.#epoch;
    return this.#earlier + (epoch ? epoch.top - epoch.bottom + 1 : 0) + this.#pending.length;
  }

  /** How many times a packet was heard, on average, before the present stall. */
  get usualCopies(): number {
    return 1 + Math.max(0, this.duplicates - this.stall) / this.#received;
  }

  add(arrival: Arrival): void {
    if (arrival.seq <= this.#lastSeq) this.stall++;
    this.#lastSeq = arrival.seq;
    if (this.#pending.length === 0 && this.#explain(arrival, false)) return;
    // Link-layer retries repeat one number many times, and that is no evidence of where the counter is going.
    if (this.#pending.at(-1)?.seq === arrival.seq) {
      this.duplicates++;
      return;
    }
    this.#pending.push(arrival);
    this.#drain(false);
  }

  /** No more packets will come, so the odd ones are explained by what there is. */
  finish(): void {
    this.#drain(true);
  }

  /**
   * Appends every packet that was due between two times, and returns how many of them fell in the silence at the two
   * ends. That silence counts only when the rate is known.
   */
  tally(misses: Misses, fromS: number, toS: number): number {
    const [before, after] = [
      this.#dueIn(this.#firstAtS - fromS),
      this.#pending.length === 0 ? this.#dueIn(toS - this.#topAtS) : 0,
    ];
    misses.miss(before);
    const skipped = this.#skipsZero() ? this.#period : undefined;
    for (const epoch of this.#epochs) epoch.tally(misses, skipped);
    misses.miss(after);
    return before + after;
  }

  /** With no rate: whether, at the pace of its `packets`, its longest pause was most of the counter's period. */
  mayHaveLapped(packets: number): boolean {
    const paceHz = packets / (this.#topAtS - this.#firstHeardAtS - this.#longestPauseS);
    return (
      this.#stream.rateHz === undefined &&
      this.#longestPauseS * paceHz > 0.9 * (this.#period ?? Number.POSITIVE_INFINITY)
    );
  }

  /** Contiki never sends the number 0. That shows once 0 alone is missing at several wraps, and was never heard. */
  #skipsZero(): boolean {
    const period = this.#period;
    if (period === undefined || this.#epochs.some((epoch) => epoch.hasMultiple(period))) return false;
    return sum(this.#epochs.map((epoch) => epoch.loneMultiplesMissed(period))) >= SKIPPED_ZEROS;
  }

  #dueIn(silenceS: number): number {
    const due = (silenceS - this.#stream.latencyS) * (this.#stream.rateHz ?? 0);
    return due > 0 ? Math.floor(due + 1e-6) : 0;
  }

  #drain(final: boolean): void {
    while (
      this.#pending.length > 0 &&
      this.#explain(this.#pending[0] as Arrival, final || this.#pending.length > LOOKAHEAD)
    ) {
      this.#pending.shift();
    }
  }

  /** Takes in the oldest packet in hand, or returns false to wait for more. */
  #explain(arrival: Arrival, mustDecide: boolean): boolean {
    const epoch = this.#epoch;
    if (!epoch) return this.#restart(arrival);
    const step = this.#stepTo(arrival, epoch);
    /** How far the counter should have moved; NaN without a rate or a time. */
    const due = (arrival.t - this.#topAtS) * (this.#stream.rateHz ?? Number.NaN);
    if (this.#period !== undefined && due > this.#period / 2)
      return mustDecide && this.#afterOutage(arrival, epoch, step, due);
    if (step > AHEAD && this.#isBeforeItsTime(arrival, step))
      return mustDecide && this.#afterLeap(arrival, epoch, step, due);
    if (step >= 0 && step <= ORDINARY_STEP) return this.#accept(arrival, epoch, step);
    if (step > 0) return mustDecide && this.#afterLeap(arrival, epoch, step, due);
    const steps = this.#pending.map((later) => this.#stepTo(later, epoch));
    if (steps.some((later) => later > 0)) return this.#accept(arrival, epoch, step);
    return mustDecide && this.#afterFall(arrival, epoch, steps, due);
  }

  /** Whether a number just past the wrap came too soon for the packets before it to have been sent. */
  #isBeforeItsTime({ seq, t }: Arrival, step: number): boolean {
    return seq <= ORIGIN && seq < step && step - AHEAD > 2 * (t - this.#sentAtS) * (this.#stream.rateHz ?? Number.NaN);
  }

  #stepTo({ seq }: Arrival, { top }: Epoch): number {
    if (this.#period === undefined && seq <= ORIGIN / 2 && top > 200) {
      const period = 2 ** Math.ceil(Math.log2(top + 1));
      if (period - top <= ORIGIN / 2) this.#period = period;
    }
    return Math.round(wrapped(seq - this.#fraction - top, this.#period));
  }

  /** So long a silence that the counter may have gone right round, unless the host only got its bytes late. */
  #afterOutage(arrival: Arrival, epoch: Epoch, step: number, due: number): true {
    const period = this.#period as number;
    const followedInS = (this.#pending.at(-1)?.t ?? 0) - arrival.t;
    const isBunched = followedInS * (this.#stream.rateHz ?? 0) < (this.#pending.length - 1) / 4;
    if (isBunched && step >= 0 && step <= ORDINARY_STEP) return this.#accept(arrival, epoch, step);
    const forward = step + period * Math.round((due - step) / period);
    if (Math.abs(forward - due) <= 0.1 * due + 4) return this.#accept(arrival, epoch, forward);
    // A counter that goes on from where it stood has paused.
    return step === 1 ? this.#accept(arrival, epoch, step) : this.#restart(arrival);
  }

  #afterLeap(arrival: Arrival, epoch: Epoch, step: number, due: number): true {
    const next = this.#pending.slice(1, 4).map((later) => this.#stepTo(later, epoch));
    const isBack = (later: number): boolean => Math.abs(later) <= ORDINARY_STEP / 2 && later < step;
    if (next.length > 0 && next.every(isBack)) return this.#stray();
    if (this.#isBeforeItsTime(arrival, step)) return this.#restart(arrival);
    const isTooFar = Number.isNaN(due) ? step > SHORT_PERIOD : step > 2 * due + ORDINARY_STEP;
    return isTooFar && arrival.seq <= ORIGIN ? this.#restart(arrival) : this.#accept(arrival, epoch, step);
  }

  /** The counter fell, and has not climbed back. `steps` are those of the pending packets, this one first. */
  #afterFall(arrival: Arrival, epoch: Epoch, steps: number[], due: number): true {
    const step = steps[0] as number;
    const falls = steps.map((later, index) => (steps[index - 1] ?? 0) - later);
    const isSteepest = falls.every((fall) => fall <= -step);
    const fillsHoles = steps.filter((later) => epoch.isHole(epoch.top + later)).length >= 0.9 * steps.length;
    const isSustained = steps.length > LOOKAHEAD || (arrival.seq <= ORIGIN && -step >= LOOKAHEAD);
    const climbs = new Set(steps).size > Math.min(LOOKAHEAD, steps.length) / 2;
    if (!isSteepest || fillsHoles || !isSustained || !climbs || this.#isSentAgain(arrival, epoch, step))
      return this.#accept(arrival, epoch, step);
    // With no clock to say otherwise, a short counter that lands far from zero went round, and those packets are lost.
    const period = this.#period ?? Number.POSITIVE_INFINITY;
    if (!Number.isNaN(due) || period > SHORT_PERIOD) return this.#restart(arrival);
    if (arrival.seq > ORIGIN) return this.#accept(arrival, epoch, step + period);
    this.blindRestarts++;
    return this.#restart(arrival);
  }

  /** Whether a fall is to old packets that are being sent again. A restart would land nearer to where counting began. */
  #isSentAgain(arrival: Arrival, epoch: Epoch, step: number): boolean {
    const { paceHz } = this;
    const due = (arrival.t - this.#topAtS) * paceHz;
    const period = this.#period ?? Number.POSITIVE_INFINITY;
    // Only a clock can rule out that a short counter went nearly right round.
    if (period <= SHORT_PERIOD && !(due < (period + step) / 2)) return false;
    return Math.min(arrival.seq, epoch.top + step - epoch.bottom) > ORIGIN + (due || 0);
  }

  #accept(arrival: Arrival, epoch: Epoch, step: number): true {
    const number = epoch.top + step;
    if (number < epoch.bottom - REORDER) return this.#stray();
    if (!epoch.add(number)) {
      this.duplicates++;
      return true;
    }
    if (step > NOTABLE_RUN) this.#listener.lost?.(this.#topAtS, arrival.t, step - 1);
    if (step > 0 && this.#stream.rateHz) {
      const dueAtS = this.#sentAtS + ((1 + RATE_SLACK) * step) / this.#stream.rateHz;
      this.#sentAtS = Number.isNaN(dueAtS) ? arrival.t : Math.min(dueAtS, arrival.t);
    }
    if (step < 0) this.late++;
    else if (Number.isNaN(arrival.t)) this.#topAtS += step / (this.#stream.rateHz ?? Number.POSITIVE_INFINITY);
    else {
      if (arrival.t - this.#topAtS > this.#longestPauseS) this.#longestPauseS = arrival.t - this.#topAtS;
      this.#topAtS = arrival.t;
    }
    // Packets that reach the host in one late burst were on the air long before.
    if (this.#epochs.length === 1 && arrival.t - this.#firstHeardAtS < 1 && this.#stream.rateHz) {
      this.#firstAtS = Math.min(this.#firstAtS, arrival.t - (number - epoch.bottom) / this.#stream.rateHz);
    }
    return this.#firstCopy(arrival);
  }

  #restart(arrival: Arrival): true {
    if (this.#epoch) {
      this.#earlier += this.#epoch.top - this.#epoch.bottom + 1;
      this.#listener.restart?.(this.#topAtS, arrival.t);
    } else this.#firstAtS = this.#firstHeardAtS = arrival.t;
    this.#fraction = arrival.seq - Math.round(arrival.seq);
    this.#epoch = new Epoch(Math.round(arrival.seq), Math.max(0, this.#dueIn(arrival.t - this.#topAtS) - 1));
    this.#epochs.push(this.#epoch);
    this.#topAtS = arrival.t;
    this.#sentAtS = arrival.t - this.#stream.latencyS;
    return this.#firstCopy(arrival);
  }

  #firstCopy({ rssi }: Arrival): true {
    this.#received++;
    this.stall = 0;
    this.#listener.firstCopy?.(rssi);
    return true;
  }

  #stray(): true {
    this.strays++;
    return true;
  }
}
