/** How long the run bears with a device that is not ready, and with a driver that does not return. */
import { type Clock, sleep } from "../../core/clock.ts";
import { RigError } from "../../core/errors.ts";

/** A device that restarts when its port is opened, as an Arduino does, is deaf for about this long. */
export const USUAL_STARTUP_S = 2;
/** How long a board's own port may take to appear after power-on. */
export const APPEAR_S = 10;
/** What a board prints before its port is open may be lost, so the port is looked for often. */
export const LOOK_S = 0.01;
const RETRY_S = 0.25;

export interface Retry {
  readonly clock: Clock;
  readonly signal: AbortSignal;
  /** The last attempt is the first that begins at this time or later. */
  readonly untilS: number;
  readonly everyS?: number;
  /** True when no further attempt could succeed. */
  isHopeless?(): boolean;
}

/** Repeats `attempt` while it ends in a rig error. */
export async function retrying<T>(attempt: () => Promise<T>, retry: Retry): Promise<T> {
  const { clock, signal, untilS, everyS = RETRY_S } = retry;
  for (;;) {
    const isLast = clock.now() >= untilS;
    try {
      return await attempt();
    } catch (error) {
      if (isLast || signal.aborted || !(error instanceof RigError) || retry.isHopeless?.()) throw error;
    }
    await sleep(clock, everyS, signal);
  }
}

/** Ends when `signal` fires, even if the driver behind `start` pays it no heed, so that nothing holds up the safe state. */
export function heeding<T>(signal: AbortSignal, start: () => Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    // A driver that does heed the signal gets a turn to finish first.
    const leave = (): void => void setImmediate(() => reject(signal.reason));
    signal.addEventListener("abort", leave);
    (async () => start())()
      .then(resolve, reject)
      .finally(() => signal.removeEventListener("abort", leave));
  });
}
