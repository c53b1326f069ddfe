/** What the gateway and its nodes say on the air: a beacon each second, then a slot of 50 ms for each node. */

export const SUPERFRAME_S = 1;
export const SLOT_S = 0.05;
/** Slot 0 is the beacon's. Nodes that have none contend for the one after the last. */
export const SLOTS = 16;
export const AIRTIME_S = 0.0012;
export const MESSAGE_GAP_S = 0.0015;
export const MESSAGES_PER_SLOT = 32;
export const ECG_RATE_HZ = 250;

/** A Tmote's watch crystal. */
export const onCrystal = (seconds: number): number => Math.floor(seconds * 32_768) / 32_768;

/** Stamps are whole milliseconds, and wrap at 32 bits. */
export const stampOf = (seconds: number): number => Math.round(seconds * 1000) >>> 0;

/** Each is the bytes that a node stores and the gateway passes on: a stamp, then the value. */
export interface SensorEvent {
  readonly type: "aee" | "beat" | "ecg";
  readonly bytes: Buffer;
}

/** A node's row of the beacon. Its place in the table is its slot, less one. */
export interface Member {
  readonly node: number;
  /** The numbers of the latest event messages that the gateway got from it. */
  readonly acknowledged: number[];
  isRawEcg: boolean;
  isSpreading: boolean;
  mustIdentify: boolean;
}

export interface Beacon {
  readonly type: "beacon";
  readonly count: number;
  readonly masterS: number;
  readonly members: readonly Readonly<Member>[];
}

export type Message = { readonly node: number } & (
  | { readonly type: "join" }
  | { readonly type: "identity"; readonly serial: string }
  | { readonly type: "status"; readonly count: number; readonly local: number; readonly adjusted: number }
  | { readonly type: "flash"; readonly sizeBytes: number; readonly highestAddress: number }
  | { readonly type: "event"; readonly number: number; readonly event: SensorEvent }
);

export type Frame = Beacon | Message;
