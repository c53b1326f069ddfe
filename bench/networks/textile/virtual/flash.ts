import type { VirtualBoard } from "../../../virtual/board.ts";
import { type LogPage, SAMPLE_BYTES, type Sample } from "./protocol.ts";

const PAGE_SAMPLES = 20;
/** Nothing is acknowledged, so the whole log is sent this many times. */
const ROUNDS = 3;

/** A node's log of its own samples. */
export class Flash {
  isLogging = false;
  readonly #board: VirtualBoard;
  readonly #capacityBytes: number;
  #samples: Sample[] = [];
  #firstMs = 0;
  #pagesLeft = 0;

  constructor(board: VirtualBoard) {
    this.#board = board;
    this.#capacityBytes = (board.has("small-flash") ? board.fault("small-flash") : 4) * 2 ** 20;
  }

  startLogging(): void {
    if (!this.isLogging) this.#samples = [];
    this.isLogging = true;
  }

  write(sample: Sample, atMs: number): void {
    const count = this.#samples.length;
    if (!this.isLogging || (count + 1) * SAMPLE_BYTES > this.#capacityBytes) return;
    if (count === 0) this.#firstMs = atMs;
    const share = this.#board.fault("bad-flash") / 100;
    const isBadCell = Math.floor((count + 1) * share) > Math.floor(count * share);
    this.#samples.push(isBadCell ? [sample[0], sample[1], sample[2] ^ 1] : sample);
  }

  startReading(): void {
    this.isLogging = false;
    if (this.#pagesLeft === 0) this.#pagesLeft = ROUNDS * this.#pages();
  }

  nextPage(): LogPage | undefined {
    if (this.#pagesLeft === 0) return undefined;
    const first = ((ROUNDS * this.#pages() - this.#pagesLeft--) % this.#pages()) * PAGE_SAMPLES;
    return {
      capacityBytes: this.#capacityBytes,
      count: this.#samples.length,
      first,
      firstMs: this.#firstMs + 40 * first,
      samples: this.#samples.slice(first, first + PAGE_SAMPLES),
    };
  }

  #pages(): number {
    return Math.max(1, Math.ceil(this.#samples.length / PAGE_SAMPLES));
  }
}
