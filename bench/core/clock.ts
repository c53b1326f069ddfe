/** Ends a wait. Only the first call counts. */
export interface Settle<T> {
  resolve(value: T): void;
  reject(error: unknown): void;
}

/** Time, in seconds. Everything that waits does so through a clock, so that a virtual one can skip ahead. */
export interface Clock {
  now(): number;
  /** Calls `action` once, after the delay. The result cancels it. */
  after(delayS: number, action: () => void): () => void;
  /** Waits for something that time will bring. `start` sets it up, and returns how to clean up. */
  wait<T>(start: (settle: Settle<T>) => () => void, signal?: AbortSignal): Promise<T>;
}

export function sleep(clock: Clock, delayS: number, signal?: AbortSignal): Promise<void> {
  return clock.wait<void>((settle) => clock.after(delayS, settle.resolve), signal);
}

/** Calls `action` again and again, until the result is called. */
export function every(clock: Clock, periodS: number, action: () => void): () => void {
  const tick = (): void => {
    cancel = clock.after(periodS, tick);
    action();
  };
  let cancel = clock.after(periodS, tick);
  return () => cancel();
}

/** The promise behind `Clock.wait`. `onEnd` is called at the moment that it settles. */
export function settleable<T>(
  start: (settle: Settle<T>) => () => void,
  signal?: AbortSignal,
  onEnd?: () => void,
): Promise<T> {
  return new Promise<T>((resolve, reject) => {
    let ended = false;
    let cleanUp: (() => void) | undefined;
    const ending =
      <V>(finish: (value: V) => void) =>
      (value: V): void => {
        if (ended) return;
        ended = true;
        signal?.removeEventListener("abort", abort);
        cleanUp?.();
        onEnd?.();
        finish(value);
      };
    const settle = { resolve: ending(resolve), reject: ending(reject) };
    const abort = (): void => settle.reject(signal?.reason);
    if (signal?.aborted) return abort();
    signal?.addEventListener("abort", abort);
    try {
      cleanUp = start(settle);
      if (ended) cleanUp();
    } catch (error) {
      settle.reject(error);
    }
  });
}

const LATE_MS = 50;
const CATCH_UP_MS = 20;

/** The host's monotonic clock, counted from this call. */
export function realClock(): Clock {
  const originMs = performance.now();
  return {
    now: () => (performance.now() - originMs) / 1000,
    after(delayS, action) {
      const dueMs = performance.now() + delayS * 1000;
      // After a pause of this process, timers run before ports are read. A late timer lets the bytes in first.
      const fire = (): void => {
        if (performance.now() - dueMs < LATE_MS) action();
        else timer = setTimeout(action, CATCH_UP_MS);
      };
      let timer = setTimeout(fire, Math.ceil(delayS * 1000));
      return () => clearTimeout(timer);
    },
    wait: settleable,
  };
}
