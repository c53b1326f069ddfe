/** A value for each axis of a sweep: angles in degrees, attenuation in dB, stimuli as they were written. */
export type Point = Readonly<Record<string, number | string>>;

/** A stimulus setting as the suite wrote it: a word such as "walking", or a quantity such as "120 bpm". */
export type Setting = string;

/** What an attenuator channel stands between: its boards and the receivers, or its boards and every other radio. */
export type Cut = "base" | "all";

/**
 * What the bench did or read, at `t` seconds into the run. A setting's `t` is when it read back, and its `from` is
 * when the command went out. `nodes` are the identifiers that the boards concerned use on the air.
 */
export type BenchEvent = { t: number } & (
  | { type: "point"; point: Point }
  | { type: "start"; label?: string | undefined; sequential?: boolean | undefined }
  /** `until` is when the recording ended; it is before `t` when the bench waited in vain for late bytes. */
  | { type: "stop"; until: number }
  | { type: "power"; from: number; on: boolean; node: string; delayS: number }
  /** `db` is the setting, and `lossDb` the fixed loss of the cables in that path. */
  | { type: "attenuation"; from: number; db: number; lossDb: number; cuts: Cut; nodes: readonly string[] }
  | { type: "position"; from: number; angle: number; tilt: number }
  | { type: "stimulus"; from: number; name: string; value: Setting; nodes: readonly string[] }
  /** The meter's declared offset is already taken off `value`. `step` and `accuracy` are in the same unit. */
  | {
      type: "reading";
      meter: string;
      node: string;
      value: number;
      unit?: string | undefined;
      step?: number | undefined;
      accuracy?: number | undefined;
    }
  | { type: "no-reading"; meter: string; node: string; isOverload: boolean; why?: string | undefined }
  /** One board is told to send a burst to another. Each of the two may have a count of its own to report. */
  | {
      type: "exchange";
      sender: string;
      listener: string;
      packets: number;
      senderCounts: boolean;
      listenerCounts: boolean;
      caveat?: string | undefined;
    }
  /** How many packets that burst had, where only the time tells. */
  | { type: "timed"; least: number; likely: number; most: number }
  /** A command that names no `node` went to the `nodes` of one receiver, or else to all. */
  | {
      type: "command";
      name: string;
      args: Readonly<Record<string, string>>;
      node?: string | undefined;
      nodes?: readonly string[] | undefined;
    }
);
