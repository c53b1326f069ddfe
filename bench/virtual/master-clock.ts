import type { Clock } from "../core/clock.ts";

/** The crystal of a rig's receivers, which times their beacons and stamps what they hear. */
export interface MasterClock extends Clock {
  /** What the clock reads at an instant of true time. */
  at(trueS: number): number;
}

export function masterClock(clock: Clock, fastPpm: number): MasterClock {
  const rate = 1 + fastPpm * 1e-6;
  return {
    at: (trueS) => trueS * rate,
    now: () => clock.now() * rate,
    after: (delayS, action) => clock.after(delayS / rate, action),
    wait: (start, signal) => clock.wait(start, signal),
  };
}
