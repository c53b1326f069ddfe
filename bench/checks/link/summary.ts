import { sum } from "../../core/collections.ts";
import type { Histogram } from "../../stats/histogram.ts";
import { scaled } from "../../stats/interval.ts";
import type { Misses } from "../../stats/misses.ts";
import type { Estimate } from "../check.ts";
import type { Sequence } from "./sequence.ts";

/** No board restarts more than this many times and more than once in this many packets. Such a log runs backwards. */
const MOST_RESTARTS = { count: 3, packets: 20 };
/** A stream is in doubt once this many of its frames are damaged, and more than this share of the number received. */
const MUCH_DAMAGE = { count: 20, share: 0.25 };
/** A counter is misread if it counts `times` the packets that the rate allows and `spare` more, and most are missing. */
const IMPOSSIBLE = { times: 2, spare: 64, missedShare: 0.5 };

/** All that is known of one directed link. */
export interface Tally {
  readonly misses: Misses;
  readonly sequences: readonly Sequence[];
  readonly rssi: Histogram | undefined;
  /** Frames of any node that were damaged after the radio. */
  readonly corrupt: number;
  /** How many packets the rate allows in the time. NaN if either is unknown. */
  readonly possible: number;
  /** Misses that may only mean that the log was not listening to this node. */
  readonly unlistened: number;
  /** Misses that every other node had at the same moment. */
  readonly shared: number;
}

/** Why there may be more loss than was counted. */
function doubtAbout({ misses, sequences }: Tally, restarts: number, blindRestarts: number): string | undefined {
  if (restarts > MOST_RESTARTS.count && restarts > misses.trials / MOST_RESTARTS.packets)
    return `the counter fell back ${restarts} times. Is the log newest first?`;
  if (sequences.some((sequence) => sequence.mayHaveLapped(misses.trials)))
    return "a pause was long enough for the counter to go right round: give the packet rate";
  if (blindRestarts > 0)
    return "a short counter restarted, or went right round in an outage: only a time and a rate can tell which";
  return undefined;
}

export function estimatesOf(tally: Tally): Estimate[] {
  const { misses, sequences, rssi, corrupt, unlistened, shared } = tally;
  const { trials, missed } = misses;
  const total = (read: (sequence: Sequence) => number): number => sum(sequences.map(read));
  const received = { name: "link.received", value: trials - missed };
  if (trials === 0) return [received];
  const restarts = total((sequence) => sequence.restarts);
  const strays = total((sequence) => sequence.strays);
  const damaged = corrupt + strays;
  const blindRestarts = total((sequence) => sequence.blindRestarts);
  const doubt =
    strays > Math.max(MUCH_DAMAGE.count, MUCH_DAMAGE.share * received.value)
      ? `${strays} packet numbers fit no count`
      : doubtAbout(tally, restarts, blindRestarts);
  const percent = (100 * missed) / trials;
  // When much of a stream does not decode, the numbers that do are in doubt too, as with hexadecimal read as decimal.
  const isMangled = damaged >= MUCH_DAMAGE.count && damaged > MUCH_DAMAGE.share * received.value && received.value > 0;
  const isImpossible =
    trials > IMPOSSIBLE.times * tally.possible + IMPOSSIBLE.spare && missed > IMPOSSIBLE.missedShare * trials;
  const excused = isMangled || isImpossible ? missed : damaged + unlistened + shared;
  const notes = [
    isImpossible && "the counter rises faster than the rate allows: check the type and byte order of seq, and the rate",
    isMangled && `${damaged} frames were damaged: check the profile with "bsnbench monitor"`,
    !isMangled &&
      damaged > 0 &&
      missed > 0 &&
      `up to ${Math.min(damaged, missed)} of the ${missed} were damaged after the radio, not lost on the air`,
    shared > 0 && `${shared} were lost while every other board lost its own: suspect the receiver or the logger`,
    unlistened > 0 && `${unlistened} were due while the log held only other nodes`,
  ];
  const estimates: Estimate[] = [
    {
      name: "link.per",
      value: percent,
      n: trials,
      rateHz: Math.max(0, ...sequences.map(({ paceHz }) => paceHz || 0)),
      interval: (rule) => scaled(misses.interval(rule, excused), 100),
      note: notes.filter(Boolean).join("; ") || undefined,
      doubt,
    },
    { name: "link.expected", value: trials },
    received,
    { name: "link.longest_gap", value: misses.longest, doubt },
  ];
  if (sequences.length > 0) {
    estimates.push(
      { name: "link.duplicates", value: total(({ duplicates }) => duplicates) },
      { name: "link.late", value: total(({ late }) => late) },
      { name: "link.restarts", value: restarts },
      { name: "link.corrupt", value: damaged },
    );
  }
  if (rssi?.n) estimates.push(rssiEstimate(rssi, percent));
  return estimates;
}

export function rssiEstimate(rssi: Histogram, lostPercent: number): Estimate {
  return {
    name: "link.rssi",
    value: rssi.median(),
    n: rssi.n,
    resolution: rssi.entries().every(([dbm]) => Number.isInteger(dbm)) ? 0.5 : 0,
    note: lostPercent > 0 ? `of the packets that arrived; PER ${lostPercent.toPrecision(3)} %` : undefined,
    interval: (rule) => rssi.medianInterval(rule),
  };
}
