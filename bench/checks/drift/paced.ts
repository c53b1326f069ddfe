import { packet, sync } from "../../core/kinds.ts";
import { type AnyRecord, isKind } from "../../core/records.ts";

type Heard = AnyRecord & { node: string };

/**
 * A board that sends a packet each `periodS` of its own clock tells its time by the packet's number. The result pairs
 * that time with the receiver's stamp, as a `sync` record does. Receivers' clocks differ, so a board's first one serves.
 */
export function pacedStamps(periodS: number): (record: Heard) => Heard | undefined {
  const receivers = new Map<string, string | undefined>();
  return (record) => {
    if (!isKind(record, packet) || record.time === undefined) return undefined;
    const { node, seq, time, receiver, layout } = record;
    if (!receivers.has(node)) receivers.set(node, receiver);
    if (receivers.get(node) !== receiver) return undefined;
    const wrap: Record<string, number> = {};
    if (layout.wrap.time) wrap.master = layout.wrap.time;
    if (layout.wrap.seq) wrap.local = layout.wrap.seq * periodS;
    const stamp = { kind: sync.name, fields: ["master", "local"], wrap, step: { master: layout.step.time ?? 0 } };
    return { node, master: time, local: seq * periodS, layout: stamp };
  };
}
