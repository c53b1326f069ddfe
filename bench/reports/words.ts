/** How values, intervals and limits are put into words, the same way in every report. */
import type { Range } from "../config/limits.ts";
import { groupBy } from "../core/collections.ts";
import type { Point } from "../core/events.ts";
import {
  type BoardResult,
  type Measurement,
  NEVER_HEARD_NOTE,
  type RequirementResult,
  type TestResult,
} from "../run/result.ts";

const SIGNED = new Set(["ppm", "us/s"]);
const POINT_UNITS: Readonly<Record<string, string>> = { angle: " deg", tilt: " deg", attenuation: " dB" };

/** Arithmetic leaves values below this where the answer is 0. Only in these units can one so small be real. */
const DUST = 1e-9;
const FINE_UNITS = new Set(["A", "F", "H", "J", "V", "W"]);

/** Four significant digits or the whole part, with thousands set apart by spaces. */
export function numberText(value: number, digits = 4): string {
  const size = Math.abs(value);
  if (size !== 0 && size < 1e-6) return value.toExponential(1);
  if (size < 1000) return String(Number(value.toPrecision(digits)));
  const shown = size < 10 ** digits ? Number(value.toPrecision(digits)) : Math.round(value);
  return String(shown).replace(/\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, " "));
}

function dusted(value: number, unit: string): number {
  return Math.abs(value) < (unit === "s" ? DUST / 1000 : DUST) && !FINE_UNITS.has(unit) ? 0 : value;
}

/** Small times read better in ms or µs. */
function displayUnit(unit: string, size: number): { name: string; factor: number } {
  if (unit !== "s" || size === 0 || size >= 0.1) return { name: unit.replace(/^u(?=[sAVW])/, "µ"), factor: 1 };
  return size >= 1e-4 ? { name: "ms", factor: 1e3 } : { name: "µs", factor: 1e6 };
}

export function quantityText(value: number, unit: string, digits?: number): string {
  const shown = dusted(value, unit);
  const { name, factor } = displayUnit(unit, Math.abs(shown));
  return `${numberText(shown * factor, digits)} ${name}`.trim();
}

/** Enough digits to place a value within a narrow band, such as 32 767 Hz to 32 769 Hz. */
function digitsOfBand({ min = Number.NaN, max = Number.NaN }: Range = {}): number {
  return max > min && max !== 0 ? Math.min(15, Math.ceil(Math.log10(Math.abs(max) / (max - min))) + 2) : 0;
}

/** Enough digits that a value just past its limit does not read as equal to it. */
function digitsFor({ value, limit }: Pick<Measurement, "value" | "limit">): number {
  const looksEqual = (digits: number): boolean =>
    [limit?.min, limit?.max].some(
      (edge) => edge !== undefined && edge !== value && edge === Number(value?.toPrecision(digits)),
    );
  return Math.max([4, 6].find((digits) => !looksEqual(digits)) ?? 9, digitsOfBand(limit));
}

export function valueText({
  value,
  unit,
  limit,
  text,
}: Pick<Measurement, "value" | "unit" | "limit" | "text">): string {
  if (text !== undefined) return `"${printable(text)}"`;
  if (value === null) return "no value";
  return `${SIGNED.has(unit) && dusted(value, unit) > 0 ? "+" : ""}${quantityText(value, unit, digitsFor({ value, limit }))}`;
}

/** "± 340" when it is even about the value, and otherwise its ends. In the unit that the value is shown in. */
export function intervalText({ value, unit, interval }: Pick<Measurement, "value" | "unit" | "interval">): string {
  if (!interval || value === null) return "";
  const { factor } = displayUnit(unit, Math.abs(dusted(value, unit)));
  const [low, high] = interval;
  const isNil = (bound: number): boolean => Math.abs(bound) < 1e-4 * ((high ?? value) - (low ?? value));
  const end = (bound: number): string =>
    numberText(isNil(bound) && bound !== value ? 0 : dusted(bound, unit) * factor, 3);
  if (low === null) return high === null ? "(unbounded)" : `(up to ${end(high)})`;
  if (high === null) return `(from ${end(low)})`;
  const half = (high - low) / 2;
  // Noiseless data leaves only the dust of arithmetic.
  if (dusted(half, unit) <= 1e-12 * Math.abs(value)) return "";
  return Math.abs(value - low - half) < 0.01 * half
    ? `± ${numberText(half * factor, 2)}`
    : `(${end(low)} to ${end(high)})`;
}

export function limitText({ min, max, text: wanted }: Range & { text?: string | undefined }, unit: string): string {
  if (wanted !== undefined) return wanted;
  const text = (value: number): string => quantityText(value, unit, Math.max(6, digitsOfBand({ min, max })));
  if (min === undefined) return `≤ ${text(max ?? Number.NaN)}`;
  if (max === undefined) return `≥ ${text(min)}`;
  if (min === max) return `= ${text(max)}`;
  return min === -max ? `± ${text(max)}` : `${text(min)} to ${text(max)}`;
}

export function pointText(point: Point | undefined): string {
  return Object.entries(point ?? {})
    .map(([name, value]) => `${name} ${value}${POINT_UNITS[name] ?? ""}`)
    .join(", ");
}

/** The name, with whatever tells this value from others of that name. The history knows a value by this text. */
export function nameText({ name, part, receiver, segment, point }: Measurement): string {
  const details = [part, receiver && `heard by ${receiver}`, segment && `stretch ${segment}`, pointText(point)].filter(
    Boolean,
  );
  return details.length > 0 ? `${name} (${details.join(", ")})` : name;
}

/** The plain name. A result from before there were any has only the name that limits are written with. */
export function titleOf({ name, title }: Pick<Measurement, "name" | "title">): string {
  return title ?? name;
}

/** As `nameText`, with the board that heard it by its name. */
export function shownName(measurement: Measurement): string {
  return nameText({ ...measurement, receiver: measurement.heard_by ?? measurement.receiver });
}

export function plainName(measurement: Measurement): string {
  return shownName({ ...measurement, name: titleOf(measurement) });
}

export function durationText(seconds: number): string {
  const whole = Math.round(seconds);
  if (whole < 100) return `${seconds < 10 ? Number(seconds.toFixed(1)) : whole} s`;
  const minutes = Math.round(whole / 60);
  if (minutes >= 90) return `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
  return minutes >= 10 || whole % 60 === 0 ? `${minutes} min` : `${Math.floor(whole / 60)} min ${whole % 60} s`;
}

/** All else that a reader needs in order to act on a measurement. */
export function remarksOn(measurement: Measurement): string[] {
  const { marginal, limit, unit, confidence, n, n_needed, note, caveat, verdict, attempt } = measurement;
  const isUnbounded = measurement.value !== null && measurement.interval?.every((end) => end === null);
  const isUnexplained = verdict === "inconclusive" && n_needed === undefined && !note;
  return [
    marginal && !attempt && limit?.warn && `marginal: outside ${limitText(limit.warn, unit)}`,
    marginal && attempt && `marginal: passed only at attempt ${attempt}`,
    !marginal && attempt && `at attempt ${attempt}`,
    confidence === "none" && "judged on the value alone",
    n_needed !== undefined && `n is ${numberText(n ?? 0)}, and about ${numberText(n_needed)} would settle it`,
    isUnbounded && isUnexplained && "there is too little data to give an interval",
    (verdict !== "pass" || marginal) && note,
    caveat,
    measurement.relative_to && `relative to ${measurement.relative_to}, whose own error is not declared`,
  ].filter((remark) => typeof remark === "string");
}

/** One sentence: value, interval, limit and remarks. */
export function sentenceFor(measurement: Measurement): string {
  const { limit, unit } = measurement;
  const figures = [shownName(measurement), valueText(measurement), intervalText(measurement)].filter(Boolean).join(" ");
  return [limit ? `${figures}, limit ${limitText(limit, unit)}` : figures, ...remarksOn(measurement)].join("; ");
}

/** A board that says nothing fails whatever is measured first, and that measurement's own causes would mislead. */
const CAUSES_OF_SILENCE = [
  "no power, or a bad seat in the socket",
  "no firmware, or another node number",
  "a dead radio or oscillator",
];

export function causesText({
  verdict,
  causes: own,
  note,
}: Pick<Measurement, "verdict" | "causes" | "note">): string | undefined {
  const causes = note?.includes(NEVER_HEARD_NOTE) ? CAUSES_OF_SILENCE : own;
  return verdict === "fail" && causes?.length ? `Likely causes: ${causes.join("; ")}.` : undefined;
}

/** A step's own measurement, such as an operator's "no", is only a 1 or a 0, and its note says it all. */
export function isOfStep({ name, title, note }: Measurement): boolean {
  return title === undefined && !name.includes(".") && note !== undefined;
}

/** Why a board fell short, for a technician: what was measured, what came out, and what was allowed. */
function plainReason(measurement: Measurement): string {
  const { test, value, unit, limit, verdict, note, marginal } = measurement;
  if (isOfStep(measurement)) return `${test}: ${note}${/[.?!]$/.test(note ?? "") ? "" : "."}`;
  const allowed = limitText((marginal ? limit?.warn : limit) ?? {}, unit);
  const figure = valueText(measurement);
  if (marginal && measurement.attempt)
    return `${test}: ${plainName(measurement)} passed only at attempt ${measurement.attempt}.`;
  const found =
    value === null
      ? "could not be measured"
      : verdict === "inconclusive"
        ? `is undecided at ${`${figure} ${intervalText(measurement)}`.trim()}, against the limit ${allowed}`
        : `is ${figure}, and the ${marginal ? "warning limit" : "limit"} is ${allowed}`;
  return `${test}: ${plainName(measurement)} ${found}${note ? `; ${note}` : ""}.`;
}

export interface Reason {
  readonly measurement: Measurement;
  readonly text: string;
  readonly causes: string | undefined;
}

/** A reason for each name among one board's shortfalls, in their order. */
export function reasonsIn(shortfalls: readonly Measurement[]): Reason[] {
  const firsts = [...groupBy(shortfalls, ({ name }) => name).values()].map(([first]) => first as Measurement);
  return firsts.map((measurement, index) => ({
    measurement,
    text: plainReason(measurement),
    // A value that is missing after another failure follows from that one, and its own causes would mislead.
    causes: index === 0 || measurement.value !== null ? causesText(measurement) : undefined,
  }));
}

export const NO_BOARD_CAN_PASS =
  'no board can pass until the rig tests each of these requirements, or lists it under "waive"';

export interface Gap {
  readonly verdict: "not tested" | "waived";
  readonly ids: readonly string[];
  readonly reason: string | undefined;
}

/** The requirements that are left out, wholly or in part. Those that share a reason stand together. */
export function gapsAmong(requirements: readonly RequirementResult[] = []): Gap[] {
  const gaps = requirements.flatMap(({ id, reason, verdict: whole, rest: verdict = whole }) =>
    verdict === "not tested" || verdict === "waived" ? [{ verdict, ids: [id], reason } as const] : [],
  );
  return [...groupBy(gaps, ({ verdict, reason }) => `${verdict} ${reason}`).values()].map((alike) => ({
    ...(alike[0] as Gap),
    ids: alike.flatMap(({ ids }) => ids),
  }));
}

/** Why a test has no values for some of its boards. */
export function leftOutText({ verdict, not_run: boards }: TestResult): string | undefined {
  return boards && verdict !== "skipped"
    ? `Not run for ${boards.join(", ")}, after a critical test had failed.`
    : undefined;
}

export function boardText({ name, serial }: Pick<BoardResult, "name" | "serial">): string {
  return serial === undefined ? name : `${name}  SN ${serial}`;
}

/** Text from a board or a file, with control characters shown, so that it cannot steer a terminal or break XML. */
export function printable(text: string): string {
  return text.replace(
    /[^\t\n\P{Cc}]|[\p{Cs}\ufffe\uffff]/gu,
    (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, "0")}`,
  );
}
