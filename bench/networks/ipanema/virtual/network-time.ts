import type { VirtualBoard } from "../../../virtual/board.ts";
import { ticks } from "./protocol.ts";

const LAST_TICK = 2 ** 32 - 1;
/** From a beacon's arrival until the main processor gets to it. */
const PROCESSING_S = { least: 0.0011, most: 0.0015 };

/** A node's estimate of the master's clock, by equations 1 and 2 of the paper. */
export class NetworkTime {
  readonly #board: VirtualBoard;
  #last: { masterTicks: number; localTicks: number } | undefined;

  constructor(board: VirtualBoard) {
    this.#board = board;
  }

  /** `arrivedTicks` is the radio's own stamp of the beacon. */
  correct(masterTicks: number, arrivedTicks: number): void {
    const board = this.#board;
    if (this.#last && board.has("no-resync")) return;
    const processedTicks = arrivedTicks + ticks(board.random.between(PROCESSING_S.least, PROCESSING_S.most));
    const delayTicks = board.has("ignores-processing-delay") ? 0 : processedTicks - arrivedTicks;
    this.#last = { masterTicks, localTicks: processedTicks - delayTicks };
  }

  missBeacon(): void {
    if (this.#board.has("no-holdover")) this.#last = undefined;
  }

  at(localTicks: number): number {
    const sum = this.#last ? this.#last.masterTicks + localTicks - this.#last.localTicks : localTicks;
    return (this.#board.has("wrap-bug") ? Math.min(LAST_TICK, sum) : sum) >>> 0;
  }
}
