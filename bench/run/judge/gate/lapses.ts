/** Finds where a stream of records falls short of evidence for the whole of some recordings. */
import type { MeasurementSpec } from "../../../checks/check.ts";
import { sum } from "../../../core/collections.ts";
import type { Silence } from "./acts.ts";
import { FEWEST_PERIODS, SHORTEST_LAPSE_S, type Stream } from "./stream.ts";

/** A board may take this long to start, or to find its network again, before its silence counts. */
export const RETURN_S = 10;
/** Only this much of that wait is left out of the records that are due, or allowed to a board that never came back. */
const BRIEF_RETURN_S = 3;
/** A gap is ordinary loss up to this long, or up to this many periods. */
const LOSS_S = 2;
const LOSS_PERIODS = 20;
/** No later packet vouches for a silence at the end, so it may last fewer periods. */
const END_PERIODS = 8;
/** A slow stream that the bench listens to gets this long, or else its fewest periods. */
const SLOW_END_S = 20;
/** A board that sends in bursts may end this many of its usual gaps after its last burst. */
const END_GAPS = 1.5;
/** A board may leave out this share of the records that are due, or this many seconds of them. */
const MISSING_SHARE = 0.25;
const MISSING_S = 3;
/** One that has shown that it can hold its rate may fall short of it for only this share of the time. */
const FALTERING_SHARE = 0.1;

export interface Recording {
  readonly index: number;
  readonly fromS: number;
  readonly toS: number;
}

export interface Lapse {
  /** When it began. NaN for one that has no moment. */
  readonly atS: number;
  /** What the board did, as the rest of a sentence that begins "the board". `at` puts a time into words. */
  say(at: (t: number) => string): string;
  /** No later record can mend it. */
  readonly isLasting: boolean;
}

export interface Inquiry {
  readonly kind: string;
  readonly recordings: readonly Recording[];
  readonly latencyS: number;
  readonly silence: MeasurementSpec["silence"];
  /** The measurement is made from these records, and does not only take them as a sign of life. */
  readonly isSource: boolean;
  /** A log does not say when its boards were switched on, so there a late start counts only against the rate. */
  readonly mayStartLate: boolean;
  explainedUntil(silence: Silence, slackS: number, returnS: number): number;
}

const seconds = (s: number): string => `${s < 100 ? s.toFixed(1) : Math.round(s)} s`;

function overlapS(recordings: readonly Recording[], fromS: number, toS: number): number {
  return sum(recordings.map((one) => Math.max(0, Math.min(toS, one.toS) - Math.max(fromS, one.fromS))));
}

/** The stream's silences that touch the recordings, each with the part that counts and the most that is allowed. */
function* silencesOf(stream: Stream, { recordings, latencyS, silence, mayStartLate }: Inquiry) {
  const [fromS, toS] = [recordings[0]?.fromS ?? 0, recordings.at(-1)?.toS ?? 0];
  const { beatS, gaps, firstS, lastS } = stream;
  const lossS = silence === "counted" ? Number.POSITIVE_INFINITY : Math.max(LOSS_S, LOSS_PERIODS * beatS);
  const pauseS = Math.max(SHORTEST_LAPSE_S, (stream.rateHz ? FEWEST_PERIODS : END_PERIODS) * beatS);
  if (firstS > fromS && !mayStartLate)
    yield { fromS: 0, toS: firstS, isOpen: false, how: "late", lengthS: firstS, allowedS: lossS };
  for (const gap of gaps.slice(gaps.findLastIndex((one) => one.toS < fromS) + 1)) {
    const isPause = Math.min(gap.uncountedS, gap.missingS) > pauseS;
    const [how, lengthS, allowedS] = isPause ? ["paused", gap.uncountedS, pauseS] : ["silent", gap.missingS, lossS];
    yield { fromS: gap.fromS, toS: gap.toS, isOpen: false, how, lengthS, allowedS };
  }
  const slowS =
    stream.rateHz && !mayStartLate ? Math.max(SLOW_END_S, FEWEST_PERIODS * beatS) : Number.POSITIVE_INFINITY;
  const allowedS =
    latencyS + Math.max(SHORTEST_LAPSE_S, Math.min(slowS, END_PERIODS * beatS), END_GAPS * stream.usualGapS);
  if (toS > lastS) yield { fromS: lastS, toS, isOpen: true, how: "ended", lengthS: toS - lastS, allowedS };
}

function underRate(stream: Stream, { recordings, silence, kind }: Inquiry, owedS: number): Lapse | undefined {
  const { rateHz } = stream;
  if (!rateHz || silence === "awaited") return undefined;
  const total = (counts: readonly number[]): number => sum(recordings.map(({ index }) => counts[index] ?? 0));
  const isShort = (count: number): boolean =>
    owedS - count / rateHz > Math.max(MISSING_S, END_PERIODS / rateHz, MISSING_SHARE * owedS);
  const [numbered, heard] = [total(stream.numberedIn), total(stream.heardIn)];
  const due = `of the ${Math.round(owedS * rateHz)} that its rate of ${Number(rateHz.toPrecision(4))} Hz makes due`;
  const faltering = recordings
    .map(({ index }) => stream.upkeepIn[index])
    .find(
      (one) =>
        one?.canHoldRate &&
        one.shortS > Math.max(SHORTEST_LAPSE_S, END_PERIODS / rateHz, FALTERING_SHARE * one.seconds),
    );
  const text = [
    isShort(numbered) && `ran well under its rate: it numbered ${numbered} packets, ${due}`,
    silence !== "counted" && isShort(heard) && `ran well under its rate: ${heard} ${kind} records came, ${due}`,
    faltering &&
      `kept stalling or slowing: its packet counter lost ${seconds(faltering.shortS)} in ${seconds(faltering.seconds)}`,
  ].find(Boolean);
  return text ? { atS: Number.NaN, say: () => text, isLasting: (faltering?.shortS ?? 0) > RETURN_S } : undefined;
}

/** The first lapse of a stream that the bench does not explain. */
export function lapseIn(stream: Stream, inquiry: Inquiry): Lapse | undefined {
  if (stream.beatS === 0) return undefined;
  const { kind, recordings, isSource } = inquiry;
  const recordedS = overlapS(recordings, Number.NEGATIVE_INFINITY, Number.POSITIVE_INFINITY);
  const records = kind === "packet" ? "" : ` of ${kind} records`;
  const whole = { index: 0, fromS: recordings[0]?.fromS ?? 0, toS: recordings.at(-1)?.toS ?? 0 };
  let owedS = recordedS - stream.skippedS;
  for (const silence of silencesOf(stream, inquiry)) {
    const { fromS, toS, how, lengthS, allowedS, isOpen } = silence;
    const slackS = Math.max(SHORTEST_LAPSE_S, FEWEST_PERIODS * stream.beatS);
    const briefS = inquiry.explainedUntil(silence, slackS, BRIEF_RETURN_S);
    const returnS = inquiry.silence === "awaited" ? Number.POSITIVE_INFINITY : RETURN_S;
    const untilS = isOpen ? briefS : inquiry.explainedUntil(silence, slackS, returnS);
    const excusedS = overlapS(recordings, fromS, isSource ? briefS : untilS);
    owedS -= excusedS;
    // An act of the bench may also crash a board. So a measurement that is made from the records needs some of them.
    const isVoid = isOpen && isSource && inquiry.silence !== "awaited" && excusedS > (1 - MISSING_SHARE) * recordedS;
    const unexplainedS = Math.min(lengthS, toS - (isVoid ? fromS : untilS));
    // A board that freezes between two recordings has frozen in the test. Loss there is no part of it.
    const watched = how === "paused" ? [whole] : recordings;
    const isRecorded = overlapS(watched, isVoid ? fromS : untilS, toS) > Math.min(SHORTEST_LAPSE_S, recordedS / 2);
    if (unexplainedS <= allowedS || !isRecorded) continue;
    const say: Lapse["say"] = (at) =>
      ({
        late: `was not heard until ${at(toS)}`,
        paused: `paused for ${seconds(lengthS)} at ${at(fromS)}, and went on with no gap in its packet counter`,
        silent: `was silent for ${seconds(toS - fromS)} at ${at(fromS)}${records && `, with a gap in its ${kind} records`}`,
        ended: `stopped reporting at ${at(fromS)}: the last ${seconds(lengthS)} are empty${records}`,
      })[how] as string;
    return { atS: fromS, say, isLasting: !isOpen && whole.toS - toS > toS - fromS };
  }
  return underRate(stream, inquiry, owedS);
}
