/** What the master and its nodes agree on. The tick, the beacon and the sample period are published; the rest is ours. */

export const TICK_S = 1e-5;
export const BEACON_S = 1;
export const SAMPLE_S = 0.02;
/** Each node sends once a frame. A frame opens with a stretch for the beacon and for registering; the slots follow. */
export const FRAME_S = 0.1;
export const OPEN_S = 0.02;
export const SLOT_S = 0.004;
export const SLOTS = 20;
export const DATA_AIRTIME_S = 0.0012;
export const SHORT_AIRTIME_S = 0.0003;
/** Either side gives the other up after this much silence. */
export const LOST_S = 8.5;
export const TX_POWER_DBM = 10;

export interface Beacon {
  readonly type: "beacon";
  readonly masterTicks: number;
  /** Nodes send data only while this is set. */
  readonly started: boolean;
  readonly txPowerDbm: number;
  readonly members: ReadonlySet<number>;
}

export interface Data {
  readonly type: "data";
  readonly node: number;
  readonly seq: number;
  /** The start of this packet, by the node's own clock and in its network time. */
  readonly localTicks: number;
  readonly networkTicks: number;
  readonly beaconsHeard: number;
  readonly sensor: "none" | "inertial" | "insole";
  readonly firstSampleTicks: number;
  readonly samples: Buffer;
}

export type Frame =
  | Beacon
  | Data
  | { readonly type: "register"; readonly node: number; readonly serial: string }
  | { readonly type: "accept"; readonly node: number; readonly slot: number };

/** Rounded, because slots begin exactly on a tick, where a floor would follow the float error. */
export function ticks(seconds: number): number {
  return Math.round(seconds / TICK_S);
}
