/** What passes between a suit and the observer's receiver. */

export const UNIT = { status: 0x10, posture: 0x11, filler: 0x12, reply: 0x13, identity: 0x14, alert: 0x20 } as const;
export const COMMAND = { identify: 0x81, ping: 0x82, detail: 0x83, stream: 0x84 } as const;
export const AIRTIME_S = 0.001;

export interface Unit {
  readonly type: number;
  readonly seq: number;
  readonly madeMs: number;
  readonly payload: Uint8Array;
}

export interface Command {
  readonly id: number;
  readonly code: number;
  readonly argument: number;
}

export type Frame =
  /** `obeyed` is the last command that the suit took. */
  | { readonly to: "observer"; readonly count: number; readonly unit: Unit; readonly obeyed: number }
  | { readonly to: "suit"; readonly confirms: number | undefined; readonly commands: readonly Command[] };

/** Single bytes, and then little-endian 16-bit words. */
export function packed(bytes: readonly number[], words: readonly number[] = []): Buffer {
  const buffer = Buffer.allocUnsafe(bytes.length + 2 * words.length);
  buffer.set(bytes);
  for (let at = 0; at < words.length; at++) buffer.writeUInt16LE((words[at] as number) & 0xffff, bytes.length + 2 * at);
  return buffer;
}
