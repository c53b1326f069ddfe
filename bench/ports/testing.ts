import { setTimeout as delay } from "node:timers/promises";
import type { PortEvents } from "./port.ts";

export const EVERY_BYTE: Buffer = Buffer.from(Array.from({ length: 256 }, (_, byte) => byte));

export interface Listener extends PortEvents {
  received(): Buffer;
  readonly losses: string[];
  /** Waits for as long as the test may last. */
  until(holds: () => boolean): Promise<void>;
}

/** Keeps what a port reports, for a test to look at. */
export function listener(): Listener {
  const chunks: Buffer[] = [];
  const losses: string[] = [];
  return {
    losses,
    data: (bytes) => void chunks.push(Buffer.from(bytes)),
    lost: (cause) => void losses.push(cause),
    received: () => Buffer.concat(chunks),
    async until(holds) {
      while (!holds()) await delay(5);
    },
  };
}
