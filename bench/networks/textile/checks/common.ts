import type { MeasurementSpec } from "../../../checks/check.ts";
import type { accel } from "../../../core/kinds.ts";
import type { RecordOf } from "../../../core/records.ts";

/** The channel carries 25 packets a second, and each node takes 25 samples a second. */
export const RATE_HZ = 25;
export const SLOT_S = 1 / RATE_HZ;

export const AXES = ["x", "y", "z"] as const;

export type Sample = RecordOf<typeof accel>;

/** The nodes are peers on one channel, so a bad neighbour can spoil nearly anything that is measured of a node. */
export function spoilable(unit: string, meaning: string, ...needs: [kind: string, ...string[]]): MeasurementSpec {
  return { unit, meaning, needs, vulnerable: true };
}

/** A measurement of how a node answers the bench, where the answer may be silence or may come late. */
export function awaited(...described: Parameters<typeof spoilable>): MeasurementSpec {
  return { ...spoilable(...described), silence: "awaited" };
}

/** One sample shows no spread, so a reading at rest takes at least this many. */
export const FEWEST_SAMPLES = 2;

/** With fewer other nodes to go by than this, the one that is at fault could be the witness. */
export const FEWEST_WITNESSES = 2;

/** Of a node's results against each of the others, the middle one, or the better of two. So no one bad neighbour decides it. */
export function typicalOf<Result>(results: readonly Result[], badness: (result: Result) => number): Result | undefined {
  return results.toSorted((a, b) => badness(a) - badness(b))[(results.length - 1) >> 1];
}
