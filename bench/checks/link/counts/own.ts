/** Reads one board's tallies, where nothing but the records says how they belong together. */
import { sum } from "../../../core/collections.ts";
import type { Counter, Row } from "./counter.ts";
import { type Count, exactly } from "./estimates.ts";

/** So many rows that never fall are running totals, and so many that come unasked are a stream. */
const ROWS_FOR_PATTERN = 3;
/** Rows that rise this often, and now and then fall, are the running totals of a board that restarts. */
const RISING_SHARE = 0.75;
/** A stream of tallies has stopped once it has been silent for this many of its longest gaps, and `SLACK_S` more. */
const END_GAPS = 2;
const SLACK_S = 1;
/** So many packets may straggle in after the tally of their burst. */
const STRAGGLERS = 2;

export interface Circumstances {
  /** How many were sent, if the suite or the command line says. */
  readonly given: number | undefined;
  /** Frames that were damaged after the radio. */
  readonly corrupt: number;
  /** More packets may still come. */
  readonly isOpen: boolean;
  /** Each packet that arrives is shown, so that none shown is none received. */
  readonly showsPackets: boolean;
  /** When the bench last sent a command, and when it stopped listening. */
  readonly askedAtS: number;
  readonly endS: number;
}

/** Why a board's tallies, where it sends them at a pace of its own, do not cover the whole recording. */
function lapseIn(rows: readonly Row[], { askedAtS, endS }: Circumstances): string | undefined {
  const times = rows.map(({ t }) => t).filter((t) => t >= askedAtS);
  if (times.length < ROWS_FOR_PATTERN) return undefined;
  const longestS = times.reduce((most, t, at) => Math.max(most, t - (times[at - 1] ?? t)), 0);
  const silentS = endS - (times.at(-1) as number);
  return silentS > END_GAPS * longestS + SLACK_S
    ? `its tallies stopped, ${silentS.toFixed(1)} s before the end`
    : undefined;
}

function fromRows({ rows, heardSinceRow }: Counter, circumstances: Circumstances): Omit<Count, "failed"> {
  const steps = rows.slice(1).map((row, at) => {
    const before = rows[at] as Row;
    return row.sent < before.sent || row.received < before.received ? -1 : Math.sign(row.sent - before.sent);
  });
  const rises = steps.filter((step) => step > 0).length;
  const isRunning = rises >= ROWS_FOR_PATTERN - 1 && !steps.includes(-1);
  // One row that cannot be true must not hide in a sum.
  const wrong = rows.find(({ sent, received }) => received > sent);
  const last = rows.at(-1) as Row;
  const of = (some: readonly Row[]) => ({
    sent: exactly(sum(some.map(({ sent }) => sent))),
    received: sum(some.map(({ received }) => received)),
  });
  if (wrong) return of([wrong]);
  const lapse = lapseIn(rows, circumstances);
  if (isRunning)
    return { ...of([last]), otherwise: of(rows), doubt: lapse, note: "the tallies were read as running totals" };
  const doubts = [
    lapse,
    rises > ROWS_FOR_PATTERN &&
      rises >= RISING_SHARE * steps.length &&
      "its running totals fell back, as after a restart",
    heardSinceRow > STRAGGLERS && `${heardSinceRow} packets came after the last tally, and no count covers them`,
  ];
  return { ...of(rows), doubt: doubts.find(Boolean) || undefined };
}

function fromReadings(counter: Counter, circumstances: Circumstances): Omit<Count, "failed"> | undefined {
  const { given, corrupt, isOpen, showsPackets } = circumstances;
  const sent = counter.sent.value || given;
  const received = counter.received ?? (showsPackets ? 0 : undefined);
  if (!sent || received === undefined) return undefined;
  const isUnsure = counter.sent.isRepeated && given === undefined;
  return {
    sent: exactly(sent),
    received,
    excused: isOpen ? sent : counter.isReported ? 0 : corrupt,
    pattern: counter.pattern(),
    doubt: isUnsure ? "the same count of packets sent came twice, so a whole burst may have been lost" : undefined,
  };
}

/** Undefined unless both counts are known. */
export function ownCount(counter: Counter, circumstances: Circumstances): Count | undefined {
  const { rows, failed, rssi } = counter;
  const read = rows.length > 0 ? fromRows(counter, circumstances) : fromReadings(counter, circumstances);
  if (!read) return undefined;
  const isPartial = rows.length > 0 && Boolean(counter.sent.value);
  const count = { ...read, failed, rssi, ...(isPartial && { doubt: "a tally says what was sent, and not what came" }) };
  const { given } = circumstances;
  const own = count.sent.likely;
  if (given === undefined || given === own || given === own + failed) return count;
  const sent = { least: Math.min(own, given), likely: given, most: Math.max(own, given) };
  return { ...count, sent, doubt: `the tallies say that ${own} packets were sent, and not ${given}` };
}
