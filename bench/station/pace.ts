import { type Clock, every, type Settle, settleable } from "../core/clock.ts";

const STEP_MS = 50;

/**
 * Holds a virtual clock to `speed` times real time, so that a person can watch a run. It only rests between timers,
 * so the run gives the same result as at full speed.
 */
export function paced(clock: Clock, speed: number): Clock {
  const waiters = new Set<Settle<never>>();
  let isResting = false;
  let release = (): void => {};
  // A virtual clock runs only while something waits on it. This one wait stands in for all the others.
  const update = (): void => {
    release();
    if (isResting || waiters.size === 0) return;
    const running = clock.wait<void>((settle) => {
      release = settle.resolve;
      return () => {};
    });
    running.catch((error) => {
      for (const waiter of [...waiters]) waiter.reject(error);
    });
  };
  const setResting = (rests: boolean): void => {
    isResting = rests;
    update();
  };
  let dueMs = performance.now();
  every(clock, (speed * STEP_MS) / 1000, () => {
    dueMs = Math.max(dueMs + STEP_MS, performance.now());
    setResting(true);
    setTimeout(() => setResting(false), dueMs - performance.now());
  });
  return {
    now: () => clock.now(),
    after: (delayS, action) => clock.after(delayS, action),
    wait: (start, signal) =>
      settleable((settle) => {
        const cleanUp = start(settle);
        waiters.add(settle);
        update();
        return () => {
          cleanUp();
          waiters.delete(settle);
          update();
        };
      }, signal),
  };
}
