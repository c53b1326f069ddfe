import type { VirtualBoard } from "../../../virtual/board.ts";
import { onCrystal } from "./protocol.ts";

/** Over a shorter time, the crystal's tick would swamp the difference between two rates. */
const SKEW_AFTER_S = 10;

/** A node's idea of the gateway's time. Each beacon sets it, and between them it runs on at the rate seen so far. */
export class NetworkTime {
  readonly #board: VirtualBoard;
  #first: { localS: number; masterS: number } | undefined;
  #last = { localS: 0, masterS: 0 };
  #rate = 1;

  constructor(board: VirtualBoard) {
    this.#board = board;
  }

  get isSet(): boolean {
    return this.#first !== undefined;
  }

  beacon(masterS: number, heardAtS: number): void {
    const board = this.#board;
    if (this.#first && board.has("no-resync")) return;
    this.#last = { localS: onCrystal(board.localS(heardAtS)), masterS };
    this.#first ??= this.#last;
    const spanS = this.#last.localS - this.#first.localS;
    if (spanS >= SKEW_AFTER_S) this.#rate = (masterS - this.#first.masterS) / spanS;
    // The fault has a size of its own, because a lucky crystal would keep good time with no beacons at all.
    if (board.has("no-resync")) this.#rate = (1e6 + board.fault("no-resync")) / (1e6 + board.driftPpm);
  }

  /** The gateway's time at a reading of the node's own clock. */
  at(localS: number): number {
    return this.#last.masterS + (onCrystal(localS) - this.#last.localS) * this.#rate;
  }
}
