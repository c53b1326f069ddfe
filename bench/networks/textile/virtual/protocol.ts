/** What the textile nodes and their base station send on the air. */

export const SLOT_S = 0.04;
export const MOST_NODES = 12;
/** Above this, a packet has room for one sample of each node and no more. */
export const MOST_NODES_AT_FULL_RATE = 4;
export const HOME_CHANNEL = 11;
export const BASE_ID = 200;

/** After the start of a packet: its second copy and, in the last slot of a cycle, a newcomer and then the base. */
export const COPY_AT_S = 0.006;
export const JOIN_AT_S = 0.016;
export const BASE_AT_S = 0.03;

/** Three signed 10-bit readings, which take four bytes together. */
export type Sample = readonly [x: number, y: number, z: number];
export const SAMPLE_BYTES = 4;
export const MILLI_G_PER_COUNT = 7;

export const Activity = { standing: 0, walking: 1, running: 2, lying: 3 } as const;

/** A node's own part of a packet, which the others repeat. Times are network time. */
export interface Block {
  readonly hardId: number;
  readonly seq: number;
  readonly sentS: number;
  readonly activity: number;
  readonly lastSampleMs: number;
  readonly samples: readonly Sample[];
}

/** What a node says of another. It has a level if it heard that node itself. */
export interface Entry {
  readonly block: Block;
  readonly rssiDbm: number | undefined;
  readonly isCarried: boolean;
}

export interface LogPage {
  readonly capacityBytes: number;
  readonly count: number;
  /** Where the page starts in the flash, in samples. */
  readonly first: number;
  readonly firstMs: number;
  readonly samples: readonly Sample[];
}

export interface NodeFrame {
  readonly type: "node";
  readonly softId: number;
  readonly highest: number;
  readonly alert: number;
  /** The alert level as the other nodes read it. */
  readonly relayedAlert: number;
  /** Network time as the frame began, and the number of the slot with which the cycle begins. */
  readonly stampS: number;
  readonly cycleStart: number;
  readonly isGroupLying: boolean;
  readonly polarisation: number;
  readonly own: Block;
  readonly entries: readonly Entry[];
  /** Only in a node's first few packets under a soft ID. */
  readonly serial: string | undefined;
  readonly page: LogPage | undefined;
}

export type Order =
  | { readonly type: "alert"; readonly level: number }
  | { readonly type: "sleep"; readonly forS: number }
  | { readonly type: "diversity"; readonly isOn: boolean }
  | { readonly type: "channel"; readonly hardId: number; readonly channel: number }
  | { readonly type: "spread"; readonly strideBytes: number }
  | { readonly type: "log" | "read-log" };

export interface BaseFrame {
  readonly type: "base";
  readonly hardId: number;
  readonly orders: readonly Order[];
}

export type Frame = NodeFrame | BaseFrame;

/** At 250 kbit/s, with the preamble, the MAC header and the checksum. */
export function airtimeS(frame: Frame): number {
  if (frame.type === "base") return (18 + 3 * frame.orders.length) * 32e-6;
  let bytes = 27 + SAMPLE_BYTES * (frame.own.samples.length + (frame.page?.samples.length ?? 0));
  for (const { block, isCarried } of frame.entries) bytes += 4 + (isCarried ? SAMPLE_BYTES * block.samples.length : 0);
  return bytes * 32e-6;
}

/** Whether a 16-bit packet number comes after another. */
export function isAfter(seq: number, other: number): boolean {
  return (seq - other) << 16 > 0;
}
