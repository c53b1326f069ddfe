/** Packet loss from two counts: how many were sent, and how many came. */
import type { Histogram } from "../../../stats/histogram.ts";
import { type Interval, type Rule, scaled } from "../../../stats/interval.ts";
import type { Misses } from "../../../stats/misses.ts";
import { lowerBound, upperBound } from "../../../stats/proportion.ts";
import { type Estimate, missing } from "../../check.ts";
import { rssiEstimate } from "../summary.ts";

/** The packets that went on the air. The ends differ where the number is known only from the time. */
export interface Sent {
  readonly least: number;
  readonly likely: number;
  readonly most: number;
}

export const exactly = (count: number): Sent => ({ least: count, likely: count, most: count });

export interface Count {
  readonly sent: Sent;
  readonly received: number;
  /** Sends that never went on the air. */
  readonly failed: number;
  /** Packets that are missing and may yet have arrived: their lines were damaged, or the burst is not over. */
  readonly excused?: number;
  /** Another way to read the same data. The interval covers both. */
  readonly otherwise?: Pick<Count, "sent" | "received"> | undefined;
  /** What the packets' own numbers show. */
  readonly pattern?: Misses | undefined;
  readonly rssi?: Histogram | undefined;
  readonly note?: string | undefined;
  readonly caveat?: string | undefined;
  readonly doubt?: string | undefined;
}

/** Counts do not show whether losses came in runs, so they are taken as independent unless the limit gives a `burst`. */
function bounds({ sent, received }: Pick<Count, "sent" | "received">, excused: number, rule: Rule): Interval {
  const inflation = 2 * (rule.burst ?? 1) - 1;
  return [
    lowerBound(Math.max(0, sent.least - received - excused), Math.max(1, sent.least), rule, inflation),
    upperBound(sent.most - received, sent.most, rule, inflation),
  ];
}

function intervalOf(count: Count, rule: Rule): Interval {
  const { excused = 0, otherwise, pattern } = count;
  const all = [count, otherwise ?? count].map((one) => bounds(one, excused, rule));
  const inRuns = pattern && pattern.longest > 1 ? pattern.interval(rule)[1] * (pattern.trials / count.sent.most) : 0;
  return scaled([Math.min(...all.map(([low]) => low)), Math.max(inRuns, ...all.map(([, high]) => high))], 100);
}

/** Why there is no loss to give. That is never the board's failure: the counts cannot all be true. */
export function uncounted(why: string): Estimate[] {
  return ["link.per", "link.expected"].map((name) => ({ ...missing(name, "data", why), isFinite: true }));
}

export function estimatesFrom(count: Count): Estimate[] {
  const { sent, received, failed, excused = 0, pattern, rssi } = count;
  const numbered = Math.max(received, pattern?.trials ?? 0);
  if (numbered > sent.most) {
    const what = received > sent.most ? `${received} packets were received` : `the numbers span ${numbered} packets`;
    const sentText = `${sent.least < sent.most ? "at most " : "only "}${sent.most} were sent`;
    return uncounted(`${what}, and ${sentText}. Is another radio on the channel, or was a count not cleared?`);
  }
  if (sent.most === 0) return uncounted(failed > 0 ? `all ${failed} sends failed` : "no packet was sent");
  const trials = Math.max(sent.likely, received, 1);
  const lost = trials - received;
  const percent = (100 * lost) / trials;
  const doubt = count.doubt ?? (failed > trials ? `most sends failed: ${failed} of ${failed + trials}` : undefined);
  const notes = [
    `${received} received of ${sent.least < sent.most ? `${sent.least} to ${sent.most} sent, going by the time` : `${trials} sent`}`,
    lost > 0 && excused > 0 && excused < lost && `up to ${excused} were damaged after the radio, not lost on the air`,
    count.note,
  ];
  const caveats = [failed > 0 && `${failed} more sends failed, and are not counted as loss`, count.caveat];
  const estimates: Estimate[] = [
    {
      name: "link.per",
      value: percent,
      n: trials,
      convergence: lost === 0 ? 1 : 0.5,
      interval: (rule) => intervalOf(count, rule),
      note: notes.filter(Boolean).join("; "),
      caveat: caveats.filter(Boolean).join("; ") || undefined,
      doubt,
    },
    { name: "link.expected", value: trials, doubt },
    { name: "link.received", value: received, doubt },
    { name: "link.unsent", value: failed, doubt: count.doubt },
  ];
  if (pattern?.trials) {
    const atEnds = lost - pattern.missed;
    const unseen = atEnds > pattern.longest ? `${atEnds} were lost before the first packet or after the last` : doubt;
    estimates.push({ name: "link.longest_gap", value: pattern.longest, doubt: unseen });
  }
  if (rssi?.n) estimates.push(rssiEstimate(rssi, percent));
  return estimates.map((estimate) => ({ ...estimate, isFinite: true }));
}
