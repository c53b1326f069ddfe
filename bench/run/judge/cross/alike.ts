/** Boards are made one by one, and go wrong each in its own way. What many do alike, the rig may have done to them. */
import { MANY_BOARDS, type MeasurementSpec } from "../../../checks/check.ts";
import type { Measurements } from "../../../config/catalog.ts";
import { groupBy, unique } from "../../../core/collections.ts";
import { type Measurement, NEVER_HEARD_NOTE } from "../../result.ts";

/** Two values are alike if they differ by at most this share of their distance from the limit. */
const ALIKE_SHARE = 0.25;
/** One error of the master explains all failures that lie within this share of the limit's width of each other. */
const OFFSET_SHARE = 0.75;

export interface CommonFailure {
  readonly failures: readonly Measurement[];
  /** What happened, and its likely cause. */
  readonly text: string;
}

function areAlike(a: Measurement, b: Measurement): boolean {
  if (a.value === null || b.value === null) return a.value === b.value;
  const { min = Number.NEGATIVE_INFINITY, max = Number.POSITIVE_INFINITY } = a.limit ?? {};
  if (Math.abs(a.value - b.value) <= ALIKE_SHARE * Math.max(a.value - max, min - a.value)) return true;
  const [low, high] = a.interval ?? [];
  return typeof low === "number" && typeof high === "number" && b.value >= low && b.value <= high;
}

function fitOneOffset(failures: readonly Measurement[], spec: MeasurementSpec | undefined): boolean {
  const values = failures.map(({ value }) => value ?? Number.NaN);
  const { min = Number.NaN, max = Number.NaN } = failures[0]?.limit ?? {};
  return spec?.against === "master" && Math.max(...values) - Math.min(...values) <= OFFSET_SHARE * (max - min);
}

function suspectOf({ value, note }: Measurement, spec: MeasurementSpec | undefined): string {
  if (value !== null && spec?.against)
    return spec.against === "master" ? "the clock that they are compared with" : "the attenuator";
  if (spec?.meter && !note?.includes(NEVER_HEARD_NOTE)) return `the meter "${spec.meter}", or the supply`;
  if (value === null || !spec) return "the receiver, its antenna or its profile, the attenuator, or the supply";
  return spec.needs?.[0] === "packet"
    ? "the receiver or its antenna, the attenuator, or interference"
    : "the receiver, the stimulus, or a setting of the suite";
}

/**
 * Each measurement that many boards failed alike while none passed it. `isVouchedFor` tells if a cross-check has
 * cleared the rig of a failure. An operator's own "no" needs no clearing.
 */
export function commonFailures(
  measurements: readonly Measurement[],
  specs: Measurements,
  isVouchedFor: (failure: Measurement) => boolean = () => false,
): CommonFailure[] {
  const judged = measurements.filter(
    ({ name, verdict }) => name !== "prompt" && (verdict === "fail" || verdict === "pass"),
  );
  if (!judged.some(({ verdict }) => verdict === "fail")) return [];
  const groups = groupBy(judged, ({ test, point, name, part }) => JSON.stringify([test, point, name, part]));
  const boardsOf = (some: readonly Measurement[]): number => unique(some.map(({ board }) => board)).length;
  return [...groups.values()].flatMap((failures) => {
    if (failures.some(({ verdict }) => verdict === "pass")) return [];
    // More than half must be alike, so the middle one is among them.
    const byValue = failures.toSorted((a, b) => (a.value ?? -Number.MAX_VALUE) - (b.value ?? -Number.MAX_VALUE));
    const middle = byValue[byValue.length >> 1] as Measurement;
    const isOffset = fitOneOffset(failures, specs[middle.name]);
    const alike = boardsOf(failures.filter((other) => isOffset || areAlike(middle, other)));
    if (alike < MANY_BOARDS || alike <= boardsOf(failures) / 2 || isVouchedFor(middle)) return [];
    const text =
      `${alike} boards failed ${middle.name} alike, and none passed it. Suspect ${suspectOf(middle, specs[middle.name])}. ` +
      "To show that the boards are at fault, test them beside a known-good one.";
    return [{ failures, text }];
  });
}
