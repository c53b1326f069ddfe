/**
 * Says what a packet's number means, by the table in docs/measurements.md. A step is the distance from the highest
 * number so far. A silence may hide wraps, a leap is a long step forward, and a fall is a step back.
 */
import type { Epoch } from "./epoch.ts";
import type { Position } from "./position.ts";

/** How many later packets help to explain an odd number. */
export const LOOKAHEAD = 16;
/** A step forward of up to this is plain loss. */
const ORDINARY_STEP = 64;
/** A counter that restarts is first heard at or below this. */
const ORIGIN = 32;
/** Counters up to this period can go more than half-way round in one outage. */
export const SHORT_PERIOD = 4096;

/** Packets that come at more than this many times their rate were held up on their way to the host. */
const BUNCHED_PACE = 4;
/** A count of wraps fits a silence if it is within this share of the packets that were due, and this many more. */
const [OUTAGE_SLACK_SHARE, OUTAGE_SLACK_PACKETS] = [0.1, 4];

/** A counter cannot run at more than this many times its rate. */
const FASTEST_PACE = 2;
/** A counter at that pace may still be ahead of the clock by this many packets. */
const AHEAD = 8;
/** A leap was a garbled number if this many packets after it are all back within this far of the old top. */
const [RETURN_PACKETS, RETURN_STEP] = [3, 32];

/** A fall is to late packets if at least this share of the numbers from there on fill earlier gaps. */
const LATE_SHARE = 0.9;
/** A counter that has restarted climbs, so more than this share of the numbers from there on differ. */
const CLIMBING_SHARE = 0.5;

export interface Arrival {
  readonly seq: number;
  /** NaN when unknown. */
  readonly t: number;
  readonly rssi: number | undefined;
}

/**
 * A number is the counter's true step: past 1 it shows loss, and under 1 a late packet or a duplicate. A blind restart
 * may have been an outage, with no clock to tell.
 */
export type Explanation = number | "restart" | "blind restart" | "garbled";

/** An odd number, and all that can explain it. */
interface Oddity {
  readonly arrival: Arrival;
  /** The odd packet and those that came after it. */
  readonly pending: readonly Arrival[];
  readonly position: Position;
  readonly epoch: Epoch;
  readonly step: number;
  /** How far the counter should have moved. NaN without a rate or a time. */
  readonly due: number;
}

/**
 * Explains a packet, or returns undefined to wait for more. `pending` is empty for a packet that has not had to wait,
 * and otherwise starts with it. `mustDecide` when no more packets can be waited for.
 */
export function explain(
  arrival: Arrival,
  pending: readonly Arrival[],
  position: Position,
  mustDecide: boolean,
): Explanation | undefined {
  const { epoch } = position;
  if (!epoch) return "restart";
  const step = position.stepTo(arrival.seq, epoch);
  const due = position.dueBy(arrival.t);
  const mayHaveWrapped = position.period !== undefined && due > position.period / 2;
  const isLeap = step > ORDINARY_STEP || (step > AHEAD && isBeforeItsTime(arrival, position, step));
  if (!mayHaveWrapped && !isLeap && step >= 0) return step;

  const oddity = { arrival, pending, position, epoch, step, due };
  if (mayHaveWrapped) return mustDecide ? afterSilence(oddity) : undefined;
  if (isLeap) return mustDecide ? afterLeap(oddity) : undefined;
  return afterFall(oddity, mustDecide);
}

function stepsTo(arrivals: readonly Arrival[], { position, epoch }: Oddity): number[] {
  return arrivals.map(({ seq }) => position.stepTo(seq, epoch));
}

/** Whether a number just past the wrap came too soon for the packets before it to have been sent. */
function isBeforeItsTime({ seq, t }: Arrival, { sentAtS, rateHz = Number.NaN }: Position, step: number): boolean {
  return seq <= ORIGIN && seq < step && step - AHEAD > FASTEST_PACE * (t - sentAtS) * rateHz;
}

/** The counter was silent for over half its period. It may have gone right round, unless the host got its bytes late. */
function afterSilence({ arrival, pending, position, step, due }: Oddity): Explanation {
  const period = position.period as number;
  const followedInS = (pending.at(-1)?.t ?? 0) - arrival.t;
  const isBunched = followedInS * (position.rateHz ?? 0) < (pending.length - 1) / BUNCHED_PACE;
  if (isBunched && step >= 0 && step <= ORDINARY_STEP) return step;
  const withWraps = step + period * Math.round((due - step) / period);
  if (Math.abs(withWraps - due) <= OUTAGE_SLACK_SHARE * due + OUTAGE_SLACK_PACKETS) return withWraps;
  // A counter that goes on from where it stood has paused.
  return step === 1 ? step : "restart";
}

/** The counter leapt: its number was garbled, or a restart looks like a wrap, or many packets were lost. */
function afterLeap(oddity: Oddity): Explanation {
  const { arrival, pending, position, step, due } = oddity;
  const next = stepsTo(pending.slice(1, 1 + RETURN_PACKETS), oddity);
  if (next.length > 0 && next.every((later) => Math.abs(later) <= RETURN_STEP && later < step)) return "garbled";
  if (isBeforeItsTime(arrival, position, step)) return "restart";
  const isTooFar = Number.isNaN(due) ? step > SHORT_PERIOD : step > FASTEST_PACE * due + ORDINARY_STEP;
  return isTooFar && arrival.seq <= ORIGIN ? "restart" : step;
}

/** The counter fell: the packet is late or a copy, or the counter restarted, or it went most of the way round. */
function afterFall(oddity: Oddity, mustDecide: boolean): Explanation | undefined {
  const { arrival, pending, position, step, due } = oddity;
  const steps = stepsTo(pending, oddity);
  const passesOldTop = steps.some((later) => later > 0);
  if (passesOldTop) return step;
  if (!mustDecide) return undefined;
  if (!looksLikeRestart(oddity, steps) || isSentAgain(oddity)) return step;
  const period = position.period ?? Number.POSITIVE_INFINITY;
  if (!Number.isNaN(due) || period > SHORT_PERIOD) return "restart";
  // With no clock to say otherwise, a short counter that lands far from zero went round, and those packets are lost.
  return arrival.seq > ORIGIN ? step + period : "blind restart";
}

/** Whether the counter counts on from where it fell to. `steps` are those of the pending packets. */
function looksLikeRestart({ arrival, epoch, step }: Oddity, steps: readonly number[]): boolean {
  const isSteepestFall = steps.every((later, index) => (steps[index - 1] ?? 0) - later <= -step);
  const fillsGaps = steps.filter((later) => epoch.isHole(epoch.top + later)).length >= LATE_SHARE * steps.length;
  const staysDown = steps.length > LOOKAHEAD || (arrival.seq <= ORIGIN && -step >= LOOKAHEAD);
  const climbs = new Set(steps).size > CLIMBING_SHARE * Math.min(LOOKAHEAD, steps.length);
  return isSteepestFall && !fillsGaps && staysDown && climbs;
}

/** Whether a fall is to old packets that are being sent again. A restart would land nearer to where counting began. */
function isSentAgain({ arrival, pending, position, epoch, step }: Oddity): boolean {
  const { rateHz, numbered, topAtS, firstHeardAtS, period = Number.POSITIVE_INFINITY } = position;
  const paceHz = rateHz ?? (numbered + pending.length) / (topAtS - firstHeardAtS);
  const due = (arrival.t - topAtS) * paceHz;
  // Only a clock can rule out that a short counter went nearly right round.
  if (period <= SHORT_PERIOD && !(due < (period + step) / 2)) return false;
  return Math.min(arrival.seq, epoch.top + step - epoch.bottom) > ORIGIN + Math.max(0, due || 0);
}
