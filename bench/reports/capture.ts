import { appendFileSync, existsSync } from "node:fs";
import { join } from "node:path";
import { messageOf } from "../core/errors.ts";
import { pcapHeader, pcapRecord } from "../wire/capture/tap.ts";
import type { AirFrame } from "../wire/profile.ts";

const BATCH = 512;

/** Writes the radio frames of a run to `frames.pcap`, for Wireshark. A run with no frames leaves no file. */
export class CaptureFile {
  readonly #path: string;
  #waiting: Buffer[] = [];
  #problem: string | undefined;

  constructor(folder: string) {
    this.#path = join(folder, "frames.pcap");
  }

  /** `timeS` counts from 1970. */
  add(frame: AirFrame, timeS: number): void {
    if (this.#waiting.push(pcapRecord(frame, timeS)) >= BATCH) this.flush();
  }

  /** Returns what went wrong so far. The journal holds the same bytes, so that need not stop a run. */
  flush(): string[] {
    const records = this.#waiting.splice(0);
    try {
      if (records.length > 0)
        appendFileSync(this.#path, Buffer.concat(existsSync(this.#path) ? records : [pcapHeader(), ...records]));
    } catch (error) {
      this.#problem ??= `cannot write ${this.#path}: ${messageOf(error)}`;
    }
    return this.#problem === undefined ? [] : [this.#problem];
  }
}
