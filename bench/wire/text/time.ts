/** The one reader of clock times and dates: for tables, profiles and the stamps that terminals add. */
import { entry } from "../../core/collections.ts";
import { InputError } from "../../core/errors.ts";

const [HOUR_S, DAY_S] = [3600, 86_400];

const CLOCK =
  /^(\d{1,4}):([0-5]\d):([0-5]\d)(?:[.,](\d{3},\d{3}|\d+)|:(\d{3}))?\s?([ap]m)?\s?(?:z|utc|([+-])(\d\d):?(\d\d)?)?$/i;
/** What Excel leaves of a time with a fraction. */
const MINUTES = /^([0-5]?\d):([0-5]\d)[.,](\d+)$/;
const YEAR_FIRST = /^(?<year>\d{4})[-/.](?<month>\d\d?)[-/.](?<day>\d\d?)(?:[T_]|,? +)(?<clock>.*)$/i;
const DAY_FIRST = /^(?<day>\d\d?)\.(?<month>\d\d?)\.(?<year>\d{4}),? +(?<clock>.*)$/;
const EITHER_FIRST = /^(\d\d?)[/-](\d\d?)[/-](\d\d|\d{4}),? +(\d\d?:\d\d.*)$/;
const MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
/** "Wed Mar 04 10:00:00.000 2026", "Mar 4, 2026 10:00:00" and "04-Mar-2026 10:00:00". */
const NAMED_MONTH = [
  /^(?:[a-z]{3},? )?(?<month>[a-z]{3}) +(?<day>\d\d?) (?<clock>\S+)(?: (?<year>\d{4}))?$/i,
  /^(?:[a-z]{3},? )?(?<month>[a-z]{3}) +(?<day>\d\d?),? (?<year>\d{4}),? (?<clock>.*)$/i,
  /^(?:[a-z]{3},? )?(?<day>\d\d?)[ -](?<month>[a-z]{3})[ -](?<year>\d{4}),? (?<clock>.*)$/i,
];
/** For a date that names no year. It is a leap year, so that every day is in it. */
const ANY_YEAR = "2000";
const NO_SECONDS = /^(?:[\d./-]{8,10}[T ])?\d\d?:\d\d(?: ?[ap]m)?$/i;

/** What the time columns of one table share, so that they can be compared. */
export interface TimeBase {
  /** Dates count from this midnight, or from the first one's: seconds since 1970 keep only 0.2 µs. */
  originS?: number | undefined;
  firstClockS?: number | undefined;
  /** Whether 01/02/2026 is in February, once a date with a day above 12 has shown it. */
  isDayFirst?: boolean | undefined;
}

/** Learns from a date such as 03/29/2026 whether the day or the month comes first. */
export function learnDateOrder(text: string, base: TimeBase): void {
  const [, first, second] = EITHER_FIRST.exec(text) ?? [];
  if (Number(first) > 12 !== Number(second) > 12) base.isDayFirst ??= Number(first) > 12;
}

function dateParts(text: string, base: TimeBase): Record<string, string> | undefined {
  const plain = (YEAR_FIRST.exec(text) ?? DAY_FIRST.exec(text))?.groups;
  if (plain) return plain;
  const named = NAMED_MONTH.map((form) => form.exec(text)?.groups).find(Boolean);
  if (named) {
    const month = MONTHS.indexOf(named.month?.toLowerCase() ?? "") + 1;
    return { ...named, year: named.year ?? ANY_YEAR, month: String(month) };
  }
  const [, first = "", second = "", year = "", clock] = EITHER_FIRST.exec(text) ?? [];
  if (clock === undefined) return undefined;
  learnDateOrder(text, base);
  if (base.isDayFirst === undefined && Number(first) !== Number(second)) {
    throw new InputError(`"${text}" is ambiguous: the day or the month may come first. Write dates as yyyy-mm-dd.`);
  }
  const [day, month] = base.isDayFirst ? [first, second] : [second, first];
  return { year: year.padStart(4, "20"), month, day, clock };
}

/** Whole seconds and their fraction, kept apart until the large part has been taken off. */
function readClock(text: string): [number, number] | undefined {
  const [, hours, minutes, seconds, fraction, millis, half, sign, zoneHours, zoneMinutes] = CLOCK.exec(text) ?? [];
  if (hours === undefined || (half && Number(hours) > 12)) return undefined;
  const hour = half ? (Number(hours) % 12) + (half.toLowerCase() === "pm" ? 12 : 0) : Number(hours);
  const zoneS = (sign === "-" ? -1 : 1) * (Number(zoneHours ?? 0) * HOUR_S + Number(zoneMinutes ?? 0) * 60);
  return [
    hour * HOUR_S + Number(minutes) * 60 + Number(seconds) - zoneS,
    Number(`0.${fraction?.replace(",", "") ?? millis ?? 0}`),
  ];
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
    const date = dateParts(text, base);
    if (date) return readDate(date, base);
    const [, minutes, seconds, fraction] = MINUTES.exec(text) ?? [];
    if (minutes) return unwrap([Number(minutes) * 60 + Number(seconds), Number(`0.${fraction}`)], HOUR_S);
    return Number.NaN;
  };
}

/** Reads the times of one stream, each by its field's name. It gives the reason for one that is ambiguous. */
export type ClockReader = (field: string, text: string) => number | string | undefined;

export function clockReader(): ClockReader {
  const base: TimeBase = {};
  const readers = new Map<string, (text: string) => number>();
  return (field, text) => {
    try {
      const valueS = entry(readers, field, () => timeReader(base))(text.trim().replace(/^\[(.*)\]$/, "$1"));
      return Number.isNaN(valueS) ? undefined : valueS;
    } catch (error) {
      if (error instanceof InputError) return error.message;
      throw error;
    }
  };
}

const STAMP_CLOCK = /(?<![\d:])\d{1,4}:\d\d(?::\d\d(?:\.\d{3},\d{3}|[.,]\d+|:\d{3})?(?: ?[AP]M)?|\.\d+)(?!:?\d)/;
/** Seconds in brackets, as a kernel prints them, or Unix time; else ESP-IDF's milliseconds. */
const STAMP_COUNT = /\[ *(\d+\.\d+)\]|\b(1\d{9}\.\d+)|\b[EWIDV] \((\d+)\)/;

/** Makes the reader of the first time in each prefix of one stream. It needs no date, since it counts the midnights. */
export function stampReader(): (prefix: string) => number | undefined {
  const read = timeReader({});
  return (prefix) => {
    const [clock, count] = [STAMP_CLOCK.exec(prefix), STAMP_COUNT.exec(prefix)];
    const isCount = count && (!clock || count.index < clock.index);
    const valueS = isCount
      ? Number(count[1] ?? count[2] ?? Number(count[3]) / 1000)
      : clock
        ? read(clock[0])
        : Number.NaN;
    return Number.isNaN(valueS) ? undefined : valueS;
  };
}
