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
  readonly #epochs: Epoch[] = [];
  readonly #pending: Arrival[] = [];
  readonly #stream: Stream;
  readonly #onFirstCopy: (rssi: number | undefined) => void;
  #period: number | undefined;
  #epoch: Epoch | undefined;
  #topAtS = Number.NaN;
  #longestPauseS = 0;
  /** When the first packet was on the air, at the latest. */
  #firstAtS = Number.NaN;
  #firstHeardAtS = Number.NaN;

  constructor(stream: Stream, onFirstCopy: (rssi: number | undefined) => void) {
    this.#stream = stream;
    this.#period = stream.period;
    this.#onFirstCopy = onFirstCopy;
  }

  get rateHz(): number | undefined {
    return this.#stream.rateHz;
  }

  get restarts(): number {
    return Math.max(0, this.#epochs.length - 1);
  }

  add(arrival: Arrival): void {
    if (this.#pending.length === 0 && this.#explain(arrival, false)) return;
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
    for (const epoch of this.#epochs) epoch.tally(misses);
    misses.miss(after);
    return before + after;
  }

  /** With no rate: the silence before `toS`, if it is far longer than any that came before it. Otherwise 0. */
  uncountedS(toS: number): number {
    const silenceS = toS - this.#topAtS;
    return this.#stream.rateHz === undefined && silenceS > Math.max(1, 3 * this.#longestPauseS) ? silenceS : 0;
  }

  /** With no rate: whether, at the pace of its `packets`, its longest pause was most of the counter's period. */
  mayHaveLapped(packets: number): boolean {
    const paceHz = packets / (this.#topAtS - this.#firstHeardAtS - this.#longestPauseS);
    return (
      this.#stream.rateHz === undefined &&
      this.#longestPauseS * paceHz > 0.9 * (this.#period ?? Number.POSITIVE_INFINITY)
    );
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
    if (step >= 0 && step <= ORDINARY_STEP) return this.#accept(arrival, epoch, step);
    if (step > 0) return mustDecide && this.#afterLeap(arrival, epoch, step, due);
    const steps = this.#pending.map((later) => this.#stepTo(later, epoch));
    if (steps.some((later) => later > 0)) return this.#accept(arrival, epoch, step);
    return mustDecide && this.#afterFall(arrival, epoch, steps, due);
  }

  #stepTo({ seq }: Arrival, { top }: Epoch): number {
    if (this.#period === undefined && seq <= ORIGIN / 2 && top > 200) {
      const period = 2 ** Math.ceil(Math.log2(top + 1));
      if (period - top <= ORIGIN / 2) this.#period = period;
    }
    return wrapped(seq - top, this.#period);
  }

  /** So long a silence that the counter may have gone right round, unless the host only got its bytes late. */
  #afterOutage(arrival: Arrival, epoch: Epoch, step: number, due: number): true {
    const period = this.#period as number;
    const followedInS = (this.#pending.at(-1)?.t ?? 0) - arrival.t;
    const isBunched = followedInS * (this.#stream.rateHz ?? 0) < (this.#pending.length - 1) / 4;
    if (isBunched && step >= 0 && step <= ORDINARY_STEP) return this.#accept(arrival, epoch, step);
    const forward = step + period * Math.round((due - step) / period);
    return Math.abs(forward - due) <= 0.1 * due + 4 ? this.#accept(arrival, epoch, forward) : this.#restart(arrival);
  }

  #afterLeap(arrival: Arrival, epoch: Epoch, step: number, due: number): true {
    const next = this.#pending.slice(1, 4).map((later) => this.#stepTo(later, epoch));
    if (next.length > 0 && next.every((later) => Math.abs(later) <= ORDINARY_STEP / 2)) return this.#stray();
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
    if (!isSteepest || fillsHoles || !isSustained) return this.#accept(arrival, epoch, step);
    // With no clock to say otherwise, a short counter that lands far from zero went round, and those packets are lost.
    const period = this.#period ?? Number.POSITIVE_INFINITY;
    if (!Number.isNaN(due) || period > SHORT_PERIOD) return this.#restart(arrival);
    if (arrival.seq > ORIGIN) return this.#accept(arrival, epoch, step + period);
    this.blindRestarts++;
    return this.#restart(arrival);
  }

  #accept(arrival: Arrival, epoch: Epoch, step: number): true {
    const number = epoch.top + step;
    if (number < epoch.bottom - REORDER) return this.#stray();
    if (!epoch.add(number)) {
      this.duplicates++;
      return true;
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
    this.#onFirstCopy(arrival.rssi);
    return true;
  }

  #restart(arrival: Arrival): true {
    if (!this.#epoch) this.#firstAtS = this.#firstHeardAtS = arrival.t;
    this.#epoch = new Epoch(arrival.seq, Math.max(0, this.#dueIn(arrival.t - this.#topAtS) - 1));
    this.#epochs.push(this.#epoch);
    this.#topAtS = arrival.t;
    this.#onFirstCopy(arrival.rssi);
    return true;
  }

  #stray(): true {
    this.strays++;
    return true;
  }
}
