import type { BoardInfo, MeasurementSpec } from "../../../checks/check.ts";
import type { accel } from "../../../core/kinds.ts";
import type { RecordOf } from "../../../core/records.ts";

/** The channel carries 25 packets a second, and each node takes 25 samples a second. */
export const RATE_HZ = 25;
export const SLOT_S = 1 / RATE_HZ;

export type Sample = RecordOf<typeof accel>;

/** The nodes are peers on one channel, so a bad neighbour can spoil nearly anything that is measured of a node. */
export function spoilable(unit: string, meaning: string, ...needs: [kind: string, ...string[]]): MeasurementSpec {
  return { unit, meaning, needs, vulnerable: true };
}

/** A measurement of how a node answers the bench, where the answer may be silence or may come late. */
export function awaited(...described: Parameters<typeof spoilable>): MeasurementSpec {
  return { ...spoilable(...described), silence: "awaited" };
}

export function nameOf(boards: readonly BoardInfo[], node: string): string {
  return boards.find((board) => board.node === node)?.name ?? `node ${node}`;
}
