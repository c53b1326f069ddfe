import type { Radio } from "../../../virtual/air.ts";
import type { VirtualBoard } from "../../../virtual/board.ts";
import { AIRTIME_S, type Command, type Frame, UNIT, type Unit } from "./protocol.ts";

const CAPACITY = 8192;
/** The radio's stack holds everything this long, each way. */
const STACK_S = 0.033;
const QUICK_TRIES = 3;
const PAGE_S = 0.25;

/** The suit's end of the long link. It sends a unit a slot, and keeps each until the observer confirms it. */
export class Uplink {
  /** Idle slots carry filler, to show what the link can take. */
  isFilling = false;
  readonly #board: VirtualBoard;
  readonly #radio: Radio<Frame>;
  readonly #slotS: number;
  readonly #stackS: number;
  /** Alerts, answers and data, each oldest first. */
  readonly #queues: [Unit[], Unit[], Unit[]] = [[], [], []];
  #sent: { unit: Unit; queue: Unit[] } | undefined;
  #newestStatus: Uint8Array = new Uint8Array(0);
  #units = 0;
  #frames = 0;
  #obeyed = -1;
  #misses = 0;
  #isAwake = false;

  constructor(board: VirtualBoard, radio: Radio<Frame>, slotsHz: number, obey: (command: Command) => void) {
    this.#board = board;
    this.#radio = radio;
    this.#slotS = 1 / Math.min(300, board.fault("slow-link") || slotsHz);
    this.#stackS = STACK_S + board.fault("laggy-link") / 1000;
    radio.onFrame = (frame) => {
      if (frame.to !== "suit") return;
      if (frame.confirms === this.#sent?.unit.seq) this.#release();
      for (const command of frame.commands.filter(({ id }) => id > this.#obeyed)) {
        this.#obeyed = command.id;
        board.after(this.#stackS, () => obey(command));
      }
    };
  }

  send(type: number, payload: Uint8Array): void {
    const unit = this.#make(type, payload);
    const rank = type === UNIT.alert ? 0 : type === UNIT.reply || type === UNIT.identity ? 1 : 2;
    const queue = this.#queues[this.#board.has("fifo-only") ? 0 : rank];
    this.#board.after(this.#stackS, () => {
      if (type === UNIT.status) this.#newestStatus = payload;
      if (queue.push(unit) > (this.#board.fault("small-buffer") || CAPACITY)) queue.shift();
      if (!this.#isAwake) this.#slot();
    });
  }

  #make(type: number, payload: Uint8Array): Unit {
    return { type, payload, seq: this.#units++, madeMs: Math.floor(this.#board.localS() * 1000) };
  }

  #release(): void {
    if (!this.#sent) return;
    const { unit, queue } = this.#sent;
    const index = queue.lastIndexOf(unit);
    if (index >= 0) queue.splice(index, 1);
    this.#sent = undefined;
  }

  #slot(): void {
    if (this.#board.has("no-retransmit")) this.#release();
    this.#misses = this.#sent ? this.#misses + 1 : 0;
    const data = this.#queues[2];
    if (this.isFilling && data.length === 0) data.push(this.#make(UNIT.filler, new Uint8Array(2)));
    const queue = this.#queues.find((one) => one.length > 0);
    this.#isAwake = queue !== undefined;
    if (!queue) return;
    const unit = queue.at(queue === data ? -1 : 0) as Unit;
    this.#sent = { unit, queue };
    const count = this.#board.counter(this.#frames++);
    const isOverwritten = unit.type === UNIT.status && this.#board.has("wrong-buffer");
    const sent = isOverwritten ? { ...unit, payload: this.#newestStatus } : unit;
    this.#radio.transmit({ to: "observer", count, unit: sent, obeyed: this.#obeyed }, AIRTIME_S);
    this.#board.after(this.#misses < QUICK_TRIES ? this.#slotS : PAGE_S, () => this.#slot());
  }
}
