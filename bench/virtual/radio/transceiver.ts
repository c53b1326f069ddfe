/** The radio of a board in a test mode: it sends bursts, and counts what it hears. */
import type { Radio } from "../air.ts";
import type { VirtualBoard } from "../board.ts";
import type { World } from "../world.ts";

export interface Burst {
  /** Infinite for one that lasts until it is stopped. */
  readonly packets: number;
  readonly airtimeS: number;
  readonly periodS: number;
  /** The radio listens before it sends, and gives a packet up when the channel is busy. */
  readonly mayGiveUp?: boolean;
  done?(): void;
}

export class Transceiver {
  sent = 0;
  failed = 0;
  received = 0;
  firstRssiDbm = 0;
  lastRssiDbm = 0;
  isListening = false;
  /** Called for each packet that is counted. */
  onPacket: (() => void) | undefined;
  readonly #board: VirtualBoard;
  readonly #radio: Radio<"test">;
  #cancel: (() => void) | undefined;

  constructor({ air }: World, board: VirtualBoard) {
    this.#board = board;
    this.#radio = air.radio(board);
    this.#radio.onFrame = (_, { rssiDbm }) => {
      if (!this.isListening || this.isSending || board.has("deaf")) return;
      if (board.has("misses") && board.random.chance(board.fault("misses") / 100)) return;
      this.lastRssiDbm = Math.round(rssiDbm);
      if (this.received++ === 0) this.firstRssiDbm = this.lastRssiDbm;
      this.onPacket?.();
    };
  }

  get isSending(): boolean {
    return this.#cancel !== undefined;
  }

  get channel(): number {
    return this.#radio.channel;
  }

  set channel(channel: number) {
    this.#radio.channel = channel;
  }

  clear(): void {
    this.sent = this.failed = this.received = this.firstRssiDbm = this.lastRssiDbm = 0;
  }

  /** Stops sending and listening. */
  idle(): void {
    this.#cancel?.();
    this.#cancel = undefined;
    this.isListening = false;
  }

  send({ packets, airtimeS, periodS, mayGiveUp, done }: Burst): void {
    const board = this.#board;
    this.#cancel?.();
    const next = (left: number): void => {
      if (left === 0) {
        this.#cancel = undefined;
        done?.();
        return;
      }
      const isGivenUp = mayGiveUp && board.has("gives-up") && board.random.chance(board.fault("gives-up") / 100);
      // The crystal times the bits as well as the gaps, so a fast board's packets do not run into each other.
      if (!isGivenUp) this.#radio.transmit("test", airtimeS / (1 + board.driftPpm * 1e-6));
      this.#cancel = board.after(periodS, () => {
        if (isGivenUp) this.failed++;
        else this.sent++;
        next(left - 1);
      });
    };
    next(packets);
  }
}

/** What a firmware runs on. */
export interface Kit {
  readonly board: VirtualBoard;
  readonly radio: Transceiver;
  print(data: Uint8Array | string): void;
}

/** Runs at each start of the board, and returns what the board does with bytes from the host. */
export type Firmware = (kit: Kit) => (bytes: Buffer) => void;

/** A command line: it echoes what is typed, and gives `run` the words of each line. CR, LF and CRLF each end one. */
export function shell({ print }: Kit, run: (words: string[]) => void): (bytes: Buffer) => void {
  let [line, last] = ["", ""];
  return (bytes) => {
    for (const letter of bytes.toString("latin1")) {
      const isSecondHalf = letter === "\n" && last === "\r";
      last = letter;
      if (isSecondHalf) continue;
      if (letter !== "\r" && letter !== "\n") {
        line += letter;
        print(letter);
        continue;
      }
      const words = line.split(" ").filter(Boolean);
      line = "";
      print("\r\n");
      run(words);
    }
  };
}

/** A word as a whole number within a range, or undefined. */
export function whole(word: string | undefined, least: number, most: number): number | undefined {
  const value = /^-?\d+$/.test(word ?? "") ? Number(word) : Number.NaN;
  return value >= least && value <= most ? value : undefined;
}
