import type { BoardInfo, Estimate, MeasurementSpec } from "../../../checks/check.ts";
import { endedSilent } from "../../../checks/presence.ts";
import { entry } from "../../../core/collections.ts";
import { accel } from "../../../core/kinds.ts";
import { type AnyRecord, isKind, type RecordOf } from "../../../core/records.ts";
import { scaled } from "../../../stats/interval.ts";
import type { Misses } from "../../../stats/misses.ts";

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

/** The share of trials that missed, in per cent. Up to `excused` of the misses may be the bench's own. */
export function shareMissed(name: string, misses: Misses, excused = 0): Estimate {
  return {
    name,
    value: (100 * misses.missed) / misses.trials,
    n: misses.trials,
    convergence: misses.missed === 0 ? 1 : 0.5,
    interval: (rule) => scaled(misses.interval(rule, excused), 100),
  };
}

/** When something was done at the bench: not before `earliest`, and not after `latest`. */
export interface Moment {
  readonly earliest: number;
  readonly latest: number;
}

/** From a moment at the bench to a record's arrival at the host. */
export function delay(name: string, from: Moment, arrivedS: number, latencyS: number): Estimate {
  const value = arrivedS - from.earliest;
  const low = Math.max(0, arrivedS - latencyS - from.latest);
  return { name, value, n: 1, convergence: 0, interval: () => [low, value] };
}

/** A delay that had not ended when the bench stopped watching. It fails a limit that was up by then. */
export function unended(name: string, from: Moment, untilS: number, latencyS: number, what: string): Estimate {
  const waitedS = Math.max(0, untilS - from.latest);
  const note = `no ${what} in ${waitedS.toFixed(1)} s`;
  return { name, value: null, note, interval: () => [Math.max(0, waitedS - latencyS), Number.POSITIVE_INFINITY] };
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

/** Each node's samples, in order of arrival. */
export class Samples {
  readonly byNode = new Map<string, Sample[]>();

  add(record: AnyRecord & { node: string }): void {
    if (isKind(record, accel)) entry(this.byNode, record.node, (): Sample[] => []).push(record);
  }

  of(node: string): readonly Sample[] {
    return this.byNode.get(node) ?? [];
  }
}
