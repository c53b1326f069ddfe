/** Clock times and dates, as seconds. */
import { InputError } from "../../core/errors.ts";

const [HOUR_S, DAY_S] = [3600, 86_400];

const CLOCK = /^(\d{1,4}):([0-5]\d):([0-5]\d)(?:[.,](\d+)|:(\d{3}))?\s?([ap]m)?\s?(?:z|utc|([+-])(\d\d):?(\d\d)?)?$/i;
/** What Excel leaves of a time with a fraction. */
const MINUTES = /^([0-5]?\d):([0-5]\d)[.,](\d+)$/;
const YEAR_FIRST = /^(?<year>\d{4})[-/.](?<month>\d\d?)[-/.](?<day>\d\d?)(?:T|,? +)(?<clock>.*)$/i;
const DAY_FIRST = /^(?<day>\d\d?)\.(?<month>\d\d?)\.(?<year>\d{4}),? +(?<clock>.*)$/;
const EITHER_FIRST = /^\d\d?[/-]\d\d?[/-]\d{2,4},? +\d\d?:\d\d/;
const NO_SECONDS = /^(?:[\d./-]{8,10}[T ])?\d\d?:\d\d(?: ?[ap]m)?$/i;

/** What the time columns of one table share, so that they can be compared. */
export interface TimeBase {
  /** Dates count from this midnight, or from the first one's: seconds since 1970 keep only 0.2 µs. */
  originS?: number | undefined;
  firstClockS?: number | undefined;
}

/** Whole seconds and their fraction, kept apart until the large part has been taken off. */
function readClock(text: string): [number, number] | undefined {
  const [, hours, minutes, seconds, fraction, millis, half, sign, zoneHours, zoneMinutes] = CLOCK.exec(text) ?? [];
  if (hours === undefined || (half && Number(hours) > 12)) return undefined;
  const hour = half ? (Number(hours) % 12) + (half.toLowerCase() === "pm" ? 12 : 0) : Number(hours);
  const zoneS = (sign === "-" ? -1 : 1) * (Number(zoneHours ?? 0) * HOUR_S + Number(zoneMinutes ?? 0) * 60);
  return [hour * HOUR_S + Number(minutes) * 60 + Number(seconds) - zoneS, Number(`0.${fraction ?? millis ?? 0}`)];
}

function readDate({ year, month, day, clock = "" }: Record<string, string>, base: TimeBase): number {
  const midnight = new Date(Date.UTC(Number(year), Number(month) - 1, Number(day)));
  const time = readClock(clock);
  if (!time || midnight.getUTCMonth() !== Number(month) - 1 || Number.parseInt(clock, 10) > 24) return Number.NaN;
  base.originS ??= midnight.getTime() / 1000;
  return midnight.getTime() / 1000 - base.originS + time[0] + time[1];
}

/** Makes the reader of one column. It gives NaN for what is no time, and throws an InputError for an ambiguous one. */
export function timeReader(base: TimeBase): (text: string) => number {
  let lastS: number | undefined;
  let carriedS = 0;
  const unwrap = ([wholeS, fractionS]: [number, number], periodS: number): number => {
    base.firstClockS ??= wholeS;
    const stepS = wholeS + carriedS - (lastS ?? base.firstClockS);
    if (stepS < -periodS / 2) carriedS += periodS;
    // A row from just before midnight that was written just after it.
    else if (stepS > periodS * (23 / 24) && wholeS < periodS) carriedS -= periodS;
    lastS = wholeS + carriedS;
    return lastS + fractionS;
  };
  return (text) => {
    const clock = readClock(text);
    if (clock) return unwrap(clock, DAY_S);
    if (NO_SECONDS.test(text) && lastS === undefined && base.originS === undefined) {
      throw new InputError(`"${text}" has no seconds, or no hours. Write times as hh:mm:ss, or as seconds.`);
    }
    const date = (YEAR_FIRST.exec(text) ?? DAY_FIRST.exec(text))?.groups;
    if (date) return readDate(date, base);
    const [, minutes, seconds, fraction] = MINUTES.exec(text) ?? [];
    if (minutes) return unwrap([Number(minutes) * 60 + Number(seconds), Number(`0.${fraction}`)], HOUR_S);
    if (EITHER_FIRST.test(text)) {
      throw new InputError(`"${text}" is ambiguous: the day or the month may come first. Write dates as yyyy-mm-dd.`);
    }
    return Number.NaN;
  };
}
