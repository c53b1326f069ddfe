/** One bad board can spoil its neighbours' results. These rules keep that from failing them. */
import type { Measurements } from "../../config/catalog.ts";
import { unique } from "../../core/collections.ts";
import type { Measurement, TestResult } from "../result.ts";

/** The boards that failed in a way that makes them transmit over others. A silent board harms nobody. */
export function culpritsAmong(measurements: readonly Measurement[], specs: Measurements): string[] {
  const guilty = measurements.filter(
    ({ name, verdict, value }) => verdict === "fail" && value !== null && specs[name]?.disturbs,
  );
  return unique(guilty.map(({ board }) => board));
}

/** Whether a measurement fell short, or its records never came, while one of the culprits was on the air beside its board. */
export function isSpoilt(
  measurement: Measurement,
  powered: readonly string[],
  culprits: readonly string[],
  specs: Measurements,
): boolean {
  const { name, verdict, value } = measurement;
  const isOfRadio = specs[name]?.vulnerable === true || value === null || name === "wait_for";
  // Collisions can starve any measurement of records, but can fail only some.
  return (
    (verdict === "inconclusive" || (verdict === "fail" && isOfRadio)) &&
    !culprits.includes(measurement.board) &&
    culprits.some((culprit) => powered.includes(culprit))
  );
}

/** A failure that one of the culprits may have caused becomes inconclusive. */
export function excusedBeside(
  measurement: Measurement,
  powered: readonly string[],
  culprits: readonly string[],
  specs: Measurements,
): Measurement {
  if (measurement.verdict !== "fail" || !isSpoilt(measurement, powered, culprits, specs)) return measurement;
  const note = `may have collided with ${culprits.filter((one) => powered.includes(one)).join(", ")}, which failed; test it again without`;
  return { ...measurement, verdict: "inconclusive", note };
}

/** Makes inconclusive each failure that a neighbour may have caused and that no retest has settled. */
export function excuse(
  measurements: readonly Measurement[],
  tests: readonly TestResult[],
  specs: Measurements,
): Measurement[] {
  const culprits = culpritsAmong(measurements, specs);
  if (culprits.length === 0) return [...measurements];
  const byName = new Map(tests.map((test) => [test.name, test]));
  return measurements.map((measurement) => {
    const { powered = [], retested } = byName.get(measurement.test) ?? {};
    const beside = retested?.boards.includes(measurement.board)
      ? powered.filter((board) => !retested.without.includes(board))
      : powered;
    return excusedBeside(measurement, beside, culprits, specs);
  });
}
