/** Reads a frequency counter's series of readings as a board's clock against the counter's. */
import { InputError } from "../../core/errors.ts";
import type { Layout } from "../../core/records.ts";
import { wrapped } from "../../core/records.ts";
import { NO_READING, parseSample } from "../../core/samples.ts";
import { excerpt } from "../../core/text.ts";
import { type ByteStream, textBlocks } from "../../core/text-stream.ts";
import { parseDecimal } from "../../core/units.ts";
import { LineCleaner } from "../text/line.ts";
import { CUT_OFF, isWholeNumber } from "./ending.ts";
import type { Intake } from "./intake.ts";
import type { LogOptions } from "./options.ts";

/** A number, then perhaps its unit or a TICC's channel. */
const READING = /^([+-]?[\d.,]+(?:e[+-]?\d+)?)(?:\s*(?:s|Hz)|\s+ch([AB]))?[,;]?$/i;
/** A frequency this many times its nominal value, or this small a part of it, is that of another signal or unit. */
const MAX_RATIO = 8;
/** A phase that wraps steps by one period, so a longer step shows another unit. */
const MAX_PHASE_STEP = 1.5;
/** Two channels of a TICC have pulses at one rate, so neither has this many in a row. */
const ONE_CHANNEL = 4;

/** The counter's time and the board's. `aheadS` is their difference, with the digits that those two have no room for. */
type Stamp = readonly [masterS: number, localS: number, aheadS?: number];

/** Takes each reading, which is NaN if it was lost. */
type Follow = (value: number, channel: string) => Stamp | undefined;

function periodOf({ rateHz, series }: LogOptions): number {
  if (rateHz) return 1 / rateHz;
  throw new InputError(
    `a ${series} series does not say how far apart its readings are. Add --rate, such as --rate 1Hz.`,
  );
}

/** Phase is how far the board is ahead. A counter measures it within one period, and so it wraps. */
function phases(options: LogOptions): Follow {
  const periodS = periodOf(options);
  let [count, lastS, aheadS] = [0, Number.NaN, 0];
  return (phaseS) => {
    const masterS = count++ * periodS;
    if (Number.isNaN(phaseS)) return undefined;
    const stepS = phaseS - lastS;
    if (Math.abs(stepS) > MAX_PHASE_STEP * periodS)
      throw new InputError(`the phase steps by ${stepS} s. Is it in seconds?`);
    aheadS = Number.isNaN(lastS) ? phaseS : aheadS + wrapped(stepS, periodS);
    lastS = phaseS;
    return [masterS, masterS + aheadS, aheadS];
  };
}

function frequencies(options: LogOptions): Follow {
  const { nominalHz } = options;
  if (!nominalHz) throw new InputError("say what the frequency should be, as in --nominal 32768Hz");
  const periodS = periodOf(options);
  let [count, aheadS] = [0, 0];
  return (hertz) => {
    if (Number.isNaN(hertz)) return undefined;
    if (count === 0 && hertz > 0 && Math.max(hertz / nominalHz, nominalHz / hertz) > MAX_RATIO) {
      throw new InputError(`${hertz} Hz is far from the nominal ${nominalHz} Hz. Is --nominal right?`);
    }
    aheadS += ((hertz - nominalHz) / nominalHz) * periodS;
    return [++count * periodS, count * periodS + aheadS, aheadS];
  };
}

/** The board's pulses start the interval on channel A, and the reference's stop it on B. Either may also stand alone. */
function timeStamps(options: LogOptions): Follow {
  let [startS, periodS, phaseS, localS] = [Number.NaN, Number.POSITIVE_INFINITY, Number.NaN, 0];
  let last = { channel: "", timeS: Number.NaN };
  let [hasBoth, count] = [false, 0];
  return (timeS, channel) => {
    if (Number.isNaN(timeS)) return undefined;
    hasBoth ||= count++ > 0 && channel !== last.channel;
    const stepS = timeS - last.timeS;
    last = { channel, timeS };
    if (!hasBoth) {
      if (channel === "A") startS = timeS;
      if (count < ONE_CHANNEL) return undefined;
      localS += Math.round(stepS / periodOf(options)) * periodOf(options);
      return [timeS, localS];
    }
    if (channel === "A") {
      if (timeS - startS < periodS) periodS = timeS - startS;
      startS = timeS;
      return undefined;
    }
    if (Number.isNaN(startS) || timeS - startS > periodS) return undefined;
    const stepOfPhaseS = timeS - startS - phaseS;
    phaseS = Number.isNaN(phaseS)
      ? timeS - startS
      : phaseS + wrapped(stepOfPhaseS, Number.isFinite(periodS) ? periodS : undefined);
    return [timeS, timeS + phaseS];
  };
}

const FOLLOWERS = { phase: phases, frequency: frequencies, ticc: timeStamps };

/** What to add to the command line, if a file's first lines are mostly one reading each. */
export function seriesHint(lines: readonly string[]): string | undefined {
  const readings = lines.map((line) => READING.exec(line.trim())).filter((found) => found !== null);
  if (readings.length < 3 || readings.length < lines.length / 2) return undefined;
  return readings.some((found) => found[2])
    ? "This looks like a TICC's time stamps. With the board on channel A and the reference on B, add --series ticc."
    : "If this is a counter's readings, add --series phase or --series frequency with --nominal, and --rate.";
}

export async function readSeries(file: ByteStream, options: LogOptions, intake: Intake): Promise<void> {
  const follow = FOLLOWERS[options.series ?? "phase"](options);
  const layout: Layout = { kind: "sync", fields: ["master", "local"], rateHz: options.rateHz, wrap: {}, step: {} };
  const cleaner = new LineCleaner();
  let [line, previous] = [0, ""];
  const read = (text: string, isUnfinished: boolean): void => {
    const [, digits = "", channel = ""] = READING.exec(text) ?? [];
    const written = parseDecimal(digits.replace(",", ".")) ?? Number.NaN;
    const isCut = isUnfinished && !channel && !isWholeNumber(digits, [previous]);
    const value = Math.abs(written) < NO_READING && !isCut ? written : Number.NaN;
    if (Number.isNaN(value)) intake.unreadable(line, isCut ? CUT_OFF : `"${excerpt(text)}" is not one reading`);
    previous = digits;
    const [master, local, ahead] = follow(value, channel.toUpperCase()) ?? [];
    if (master === undefined) return;
    const stamp = { layout, node: undefined, master, local, ahead };
    const { nominalHz: nominal } = options;
    // The first frequency spans the time from an origin to its own stamp.
    if (nominal && master === periodOf(options)) intake.record({ ...stamp, master: 0, local: 0, ahead: 0 });
    const step = nominal && parseSample(digits.replace(",", "."))?.step;
    intake.record(nominal ? { ...stamp, counted: value, step, nominal } : stamp);
  };
  for await (const block of textBlocks(file, () => line)) {
    for (const raw of block.bytes.toString().split("\n").slice(0, -1)) {
      const text = cleaner.peek(raw).body.trim();
      line++;
      try {
        if (/^(?:[+-]?[\d.]|nan$)/i.test(text)) read(text, block.unfinished);
        else if (text !== "") intake.unmatched();
      } catch (error) {
        throw error instanceof InputError ? new InputError(`${file.path}:${line}  ${error.message}`) : error;
      }
    }
  }
}
