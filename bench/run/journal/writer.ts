import { closeSync, fdatasync, fdatasyncSync, openSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { codeOf, messageOf, RigError } from "../../core/errors.ts";
import type { Entry } from "./entries.ts";
import { encodeLine, fileName } from "./line.ts";

const FLUSH_MS = 250;
const FLUSH_LENGTH = 65_536;
/** These reach the file at once, so that a kill loses no finished work, and a test that began is not called "not run". */
const URGENT = new Set(["run", "resume", "test", "point-end", "test-end", "skip", "end"]);

/** Appends to one file of a journal. After a failed write it reports once and writes no more, so the file stays sound. */
export class JournalWriter {
  readonly #path: string;
  readonly #file: number;
  readonly #timer: NodeJS.Timeout;
  readonly #onFailure: (error: RigError) => void;
  #buffered = "";
  #crc = 0;
  #failed = false;
  #syncing: Promise<void> | undefined;

  constructor(folder: string, segment: number, onFailure: (error: RigError) => void) {
    this.#path = join(folder, fileName(segment));
    this.#file = openSync(this.#path, segment === 1 ? "wx" : "w");
    this.#onFailure = onFailure;
    this.#timer = setInterval(() => {
      this.#flush();
      this.#syncing ??= promisify(fdatasync)(this.#file)
        .catch((error) => this.#fail(error))
        .finally(() => {
          this.#syncing = undefined;
        });
    }, FLUSH_MS).unref();
  }

  append(entry: Entry): void {
    const { line, crc } = encodeLine(entry, this.#crc);
    this.#crc = crc;
    this.#buffered += line;
    if (this.#buffered.length > FLUSH_LENGTH || URGENT.has(entry.type)) this.#flush();
  }

  async close(): Promise<void> {
    clearInterval(this.#timer);
    this.#flush();
    await this.#syncing;
    try {
      fdatasyncSync(this.#file);
    } catch (error) {
      this.#fail(error);
    }
    closeSync(this.#file);
  }

  #flush(): void {
    const text = this.#buffered;
    this.#buffered = "";
    if (this.#failed || text === "") return;
    try {
      writeFileSync(this.#file, text);
    } catch (error) {
      this.#fail(error);
    }
  }

  #fail(error: unknown): void {
    if (this.#failed) return;
    this.#failed = true;
    const cause = codeOf(error) === "ENOSPC" ? "the disk is full" : messageOf(error);
    this.#onFailure(new RigError(`cannot write the journal ${this.#path}: ${cause}`));
  }
}
