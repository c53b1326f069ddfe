import TinyQueue from "tinyqueue";
import { type Clock, type Settle, settleable } from "./clock.ts";
import { misuse } from "./crash.ts";

interface Timer {
  readonly atS: number;
  readonly order: number;
  action: (() => void) | undefined;
}

/** How many timers run before the process gets a turn to see signals and draw progress. */
const TIMERS_PER_TURN = 20_000;

/** A clock that jumps from timer to timer. It runs only while something waits on it, or when `advanceTo` is called. */
export class VirtualClock implements Clock {
  readonly #timers = new TinyQueue<Timer>([], (a, b) => a.atS - b.atS || a.order - b.order);
  readonly #waits = new Set<Settle<never>>();
  #nowS = 0;
  #order = 0;
  #woke = false;
  #running = false;

  now(): number {
    return this.#nowS;
  }

  after(delayS: number, action: () => void): () => void {
    const atS = this.#nowS + Math.max(0, delayS);
    // One timer with no time would put all the others out of order.
    if (Number.isNaN(atS)) throw misuse(`a delay, a period or an airtime is in seconds, and got ${delayS}`);
    const timer: Timer = { atS, order: this.#order++, action };
    this.#timers.push(timer);
    return () => {
      timer.action = undefined;
    };
  }

  wait<T>(start: (settle: Settle<T>) => () => void, signal?: AbortSignal): Promise<T> {
    let waiter: Settle<T>;
    const begin = (settle: Settle<T>): (() => void) => {
      waiter = settle;
      this.#waits.add(settle);
      this.#resume();
      return start(settle);
    };
    return settleable(begin, signal, () => {
      this.#waits.delete(waiter);
      this.#woke = true;
    });
  }

  /** Runs every timer that is due by `timeS`. */
  advanceTo(timeS: number): void {
    while ((this.#timers.peek()?.atS ?? Number.POSITIVE_INFINITY) <= timeS) this.#step();
    this.#nowS = Math.max(this.#nowS, timeS);
  }

  #step(): void {
    const timer = this.#timers.pop();
    if (!timer?.action) return;
    this.#nowS = timer.atS;
    timer.action();
  }

  /** Time stands still while code that was woken runs on to its next wait. */
  #resume(): void {
    if (this.#running) return;
    this.#running = true;
    setImmediate(() => {
      this.#running = false;
      this.#woke = false;
      try {
        for (let turn = 0; turn < TIMERS_PER_TURN && this.#waits.size > 0 && !this.#woke; turn++) this.#step();
      } catch (error) {
        for (const waiter of [...this.#waits]) waiter.reject(error);
      }
      if (this.#waits.size > 0 && this.#timers.length > 0) this.#resume();
    });
  }
}
