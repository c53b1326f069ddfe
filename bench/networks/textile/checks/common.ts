import type { BoardInfo, MeasurementSpec } from "../../../checks/check.ts";
import { endedSilent } from "../../../checks/presence.ts";
import type { accel } from "../../../core/kinds.ts";
import type { RecordOf } from "../../../core/records.ts";

/** The channel carries 25 packets a second, and each node takes 25 samples a second. */
export const RATE_HZ = 25;
export const SLOT_S = 1 / RATE_HZ;

/** The longest run of lost packets that TEX-6 allows, and one more. */
const QUIET_CYCLES = 7;

export type Sample = RecordOf<typeof accel>;

/** The nodes are peers on one channel, so a bad neighbour can spoil nearly anything that is measured of a node. */
export function spoilable(unit: string, meaning: string, ...needs: [kind: string, ...string[]]): MeasurementSpec {
  return { unit, meaning, needs, vulnerable: true };
}

export function nameOf(boards: readonly BoardInfo[], node: string): string {
  return boards.find((board) => board.node === node)?.name ?? `node ${node}`;
}

/** When a node's packet came, and the highest soft ID that it announced. */
export interface Sighting {
  readonly t: number;
  readonly highest: number;
}

/** The doubt on a node whose last packet is older than loss explains, so that one good packet cannot pass it. */
export function stopped({ t, highest }: Sighting, untilS: number, latencyS: number): string | undefined {
  return endedSilent(untilS - t, latencyS + Math.max(1, QUIET_CYCLES * highest * SLOT_S));
}
