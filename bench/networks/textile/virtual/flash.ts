import type { VirtualBoard } from "../../../virtual/board.ts";
import { type LogPage, SAMPLE_BYTES, type Sample } from "./protocol.ts";

const PAGE_SAMPLES = 20;
/** Nothing is acknowledged, so the whole log is sent this many times. */
const ROUNDS = 3;
const ERASED: Sample = [-1, -1, -1];
const KIB = 1024;

/** A node's log of its own samples. A cell holds one sample. */
export class Flash {
  isLogging = false;
  readonly #board: VirtualBoard;
  readonly #capacityBytes: number;
  readonly #cells = new Map<number, Sample>();
  /** Successive pages go to so many blocks in turn. With one block, they follow each other. */
  #blocks = 1;
  #count = 0;
  #firstMs = 0;
  #pagesLeft = 0;

  constructor(board: VirtualBoard) {
    this.#board = board;
    this.#capacityBytes = (board.has("small-flash") ? board.fault("small-flash") : 4) * KIB * KIB;
  }

  spread(strideBytes: number): void {
    this.#blocks = strideBytes > 0 ? Math.max(1, Math.floor(this.#capacityBytes / strideBytes)) : 1;
  }

  startLogging(): void {
    if (this.isLogging) return;
    this.#cells.clear();
    this.#count = this.#pagesLeft = 0;
    this.isLogging = true;
  }

  write(sample: Sample, atMs: number): void {
    const count = this.#count;
    if (!this.isLogging || (count + 1) * SAMPLE_BYTES > this.#capacityBytes) return;
    if (count === 0) this.#firstMs = atMs;
    this.#count++;
    const cell = this.#cellOf(count);
    if (this.#board.has("dead-flash") && cell * SAMPLE_BYTES >= this.#board.fault("dead-flash") * KIB) return;
    const share = this.#board.fault("bad-flash") / 100;
    const isBadCell = Math.floor((count + 1) * share) > Math.floor(count * share);
    this.#cells.set(this.#wired(cell), isBadCell ? [sample[0], sample[1], sample[2] ^ 1] : sample);
  }

  startReading(): void {
    this.isLogging = false;
    if (this.#pagesLeft === 0) this.#pagesLeft = ROUNDS * this.#pages();
  }

  nextPage(): LogPage | undefined {
    if (this.#pagesLeft === 0) return undefined;
    const index = ((ROUNDS * this.#pages() - this.#pagesLeft--) % this.#pages()) * PAGE_SAMPLES;
    const first = this.#cellOf(index);
    const length = Math.min(PAGE_SAMPLES, this.#count - index);
    return {
      capacityBytes: this.#capacityBytes,
      count: this.#count,
      first,
      firstMs: this.#firstMs + 40 * index,
      samples: Array.from({ length }, (_, offset) => this.#cells.get(this.#wired(first + offset)) ?? ERASED),
    };
  }

  #cellOf(index: number): number {
    const page = Math.floor(index / PAGE_SAMPLES);
    const blockCells = Math.floor(this.#capacityBytes / SAMPLE_BYTES / this.#blocks);
    return (page % this.#blocks) * blockCells + Math.floor(page / this.#blocks) * PAGE_SAMPLES + (index % PAGE_SAMPLES);
  }

  /** A smaller chip ignores the top bits of an address. */
  #wired(cell: number): number {
    return this.#board.has("aliased-flash") ? cell % ((this.#board.fault("aliased-flash") * KIB) / SAMPLE_BYTES) : cell;
  }

  #pages(): number {
    return Math.max(1, Math.ceil(this.#count / PAGE_SAMPLES));
  }
}
