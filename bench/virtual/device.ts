import type { Clock } from "../core/clock.ts";
import { misuse } from "../core/crash.ts";
import type { Random } from "../core/random.ts";

export type Send = (bytes: Uint8Array | string) => void;

/** The far end of a port. It is called for each connection, and returns what to do with the bytes that the host sends. */
export type Device = (send: Send) => (bytes: Buffer) => void;

/** A device that takes commands a line at a time. `answer` returns its whole reply, or nothing. */
export function lineDevice(answer: (line: string, send: Send) => string | undefined, greeting?: string): Device {
  return (send) => {
    let rest = "";
    if (greeting) send(greeting);
    return (bytes) => {
      const lines = (rest + bytes.toString()).split(/[\r\n]/);
      rest = lines.pop() ?? "";
      for (const line of lines) {
        const reply = line === "" ? undefined : answer(line, send);
        if (reply) send(reply);
      }
    };
  };
}

/** A USB serial bridge holds bytes for about this long. */
const LATENCY_S = 0.016;

function bytesOf(parts: readonly (Uint8Array | string)[]): Buffer {
  if (parts.every((part) => typeof part === "string")) return Buffer.from(parts.join(""));
  return Buffer.concat(parts.map((part) => (typeof part === "string" ? Buffer.from(part) : part)));
}

/** A receiver's serial output, as a host sees it: late, and in pieces that end anywhere. */
export class Uart {
  /** What the receiver does with bytes from the host. */
  onBytes: (bytes: Buffer) => void = () => {};
  /** Called when the host opens the port. */
  onOpen: () => void = () => {};
  readonly #clock: Clock;
  readonly #random: Random;
  #send: Send | undefined;
  #waiting: (Uint8Array | string)[] = [];

  constructor(clock: Clock, random: Random) {
    this.#clock = clock;
    this.#random = random;
  }

  readonly device: Device = (send) => {
    this.#send = send;
    this.onOpen();
    return (bytes) => this.onBytes(bytes);
  };

  write(data: Uint8Array | string): void {
    if (typeof data !== "string" && !(data instanceof Uint8Array)) throw misuse("a Uart writes text or a Uint8Array");
    if (!this.#send) return;
    if (this.#waiting.push(data) === 1) this.#flushLater();
  }

  #flushLater(): void {
    this.#clock.after(LATENCY_S, () => {
      const bytes = bytesOf(this.#waiting);
      const cut =
        bytes.length > 1 && this.#random.chance(0.25) ? 1 + this.#random.below(bytes.length - 1) : bytes.length;
      this.#waiting = [];
      this.#send?.(bytes.subarray(0, cut));
      if (cut < bytes.length) this.#send?.(bytes.subarray(cut));
    });
  }
}
