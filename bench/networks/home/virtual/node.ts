/** The firmware that both sensors share: joining, time, buffering and uploading. */
import type { Radio } from "../../../virtual/air.ts";
import type { VirtualBoard } from "../../../virtual/board.ts";
import type { World } from "../../../virtual/world.ts";
import {
  AIRTIME_S,
  type Beacon,
  type Frame,
  MESSAGE_GAP_S,
  MESSAGES_PER_SLOT,
  type Member,
  type Message,
  type SensorEvent,
  SLOT_S,
  SLOTS,
  SUPERFRAME_S,
  stampOf,
} from "./protocol.ts";
import { EventStore, FLASH_BYTES } from "./store.ts";
import { NetworkTime } from "./time.ts";

/** The radio sleeps from a beacon until this long before the next. */
const GUARD_S = 0.06;
/** Raw ECG is not stored: it waits in a queue of this many messages. */
const ECG_QUEUE = 100;
const DOZEN = 12;

/** What the firmware offers to a sensor. */
export interface Node {
  /** A record of this size that starts with the stamp for a reading of the board's clock. */
  stamped(localS: number, size: number): Buffer;
  report(record: Buffer): void;
  stream(ecg: Buffer): void;
  isRawEcg(): boolean;
}

export interface Sensor {
  readonly type: "aee" | "beat";
  readonly recordSize: number;
  /** Called at each power-on. */
  start(node: Node): void;
}

interface Sent {
  readonly number: number;
  readonly event: SensorEvent;
  /** True when the event is sent until acknowledged. A fresh event in good range gets one try, as in the paper. */
  isInsistent: boolean;
}

/** The record with its value, which follows the stamp, this many per cent too high. */
function garbled(record: Buffer, percent: number): Buffer {
  const [bytes, size] = [Buffer.from(record), record.length - 4];
  bytes.writeUIntBE(Math.min(256 ** size - 1, Math.round(record.readUIntBE(4, size) * (1 + percent / 100))), 4, size);
  return bytes;
}

class Firmware implements Node {
  readonly #board: VirtualBoard;
  readonly #radio: Radio<Frame>;
  readonly #sensor: Sensor;
  readonly #time: NetworkTime;
  readonly #store: EventStore;
  readonly #ecg: Buffer[] = [];
  #unacknowledged: Sent[] = [];
  #number = 0;
  #lastCount = Number.NaN;
  #lastBeaconAtS = 0;
  /** A status is numbered by its beacon, less the beacons that went by while the board hung. */
  #uncounted = 0;
  #hungS = 0;
  #hasAskedToJoin = false;
  #isUploading = false;
  #isRawEcg = false;
  #isSpreading = false;
  #isCrowded = false;

  constructor(board: VirtualBoard, radio: Radio<Frame>, sensor: Sensor) {
    this.#board = board;
    this.#radio = radio;
    this.#sensor = sensor;
    this.#time = new NetworkTime(board);
    this.#store = new EventStore(sensor.recordSize, !board.has("no-flash-spill"), {
      deadFrom: board.has("dead-flash") ? 1024 * board.fault("dead-flash") : undefined,
      garble: board.has("garbles-flash") ? (record) => garbled(record, board.fault("garbles-flash")) : undefined,
    });
    // The gateway may still hold numbers from before a restart.
    this.#number = board.random.below(2 ** 30);
    radio.onFrame = undefined;
    board.after(board.random.between(0.1, 0.3), () => this.#listen());
    sensor.start(this);
  }

  stamped(localS: number, size: number): Buffer {
    const bytes = Buffer.alloc(size);
    const stampS = this.#board.has("local-stamps") ? localS : this.#time.at(localS);
    bytes.writeUInt32BE(stampOf(stampS + this.#board.fault("late-stamps") / 1000));
    return bytes;
  }

  report(record: Buffer): void {
    const board = this.#board;
    const isOutOfRange = board.localS() - this.#lastBeaconAtS > 1.5 * SUPERFRAME_S;
    if (!this.#time.isSet || (isOutOfRange && board.has("no-buffer"))) return;
    const dropped = board.fault("drops-events") + (this.#isCrowded ? board.fault("crowded-out") : 0);
    if (dropped > 0 && board.random.chance(dropped / 100)) return;
    const kept =
      isOutOfRange && board.has("garbles-buffered") ? garbled(record, board.fault("garbles-buffered")) : record;
    if (isOutOfRange && this.#isSpreading) this.#store.spread(kept);
    else this.#store.push(kept);
  }

  stream(ecg: Buffer): void {
    if (this.#ecg.length < ECG_QUEUE) this.#ecg.push(ecg);
  }

  isRawEcg(): boolean {
    return this.#isRawEcg;
  }

  #listen(): void {
    const tableSize = this.#board.fault("small-table") || SLOTS;
    this.#radio.onFrame = (frame, { startS }) => {
      if (frame.type !== "beacon" || frame.members.length > tableSize) return;
      this.#radio.onFrame = undefined;
      this.#board.after(SUPERFRAME_S - GUARD_S, () => this.#listen());
      this.#onBeacon(frame, startS);
    };
  }

  #onBeacon({ count, masterS, members }: Beacon, startS: number): void {
    const board = this.#board;
    const missed = count - this.#lastCount - 1;
    if (board.hungS > this.#hungS && missed > 0) this.#uncounted += missed;
    this.#hungS = board.hungS;
    this.#lastCount = count;
    this.#lastBeaconAtS = board.localS();
    this.#time.beacon(masterS, startS);
    const index = members.findIndex(({ node }) => node === board.id);
    const member = members[index];
    if (!member || !this.#hasAskedToJoin) {
      this.#hasAskedToJoin = true;
      const atS = (SLOTS + 1) * SLOT_S + board.random.below(MESSAGES_PER_SLOT) * MESSAGE_GAP_S;
      board.after(atS, () => this.#radio.transmit({ type: "join", node: board.id }, AIRTIME_S));
      return;
    }
    this.#isRawEcg = member.isRawEcg;
    this.#isSpreading = member.isSpreading;
    this.#isCrowded = members.length > DOZEN;
    this.#isUploading ||= missed > 0;
    this.#unacknowledged = this.#unacknowledged.filter((sent) => {
      // What was sent just before an outage is likely to have gone into it.
      sent.isInsistent ||= missed > 0;
      return sent.isInsistent && !member.acknowledged.includes(sent.number);
    });
    board.after((index + 1) * SLOT_S, () => this.#useSlot(board.counter(count - this.#uncounted), member));
  }

  #useSlot(count: number, { mustIdentify }: Readonly<Member>): void {
    const board = this.#board;
    const node = board.id;
    const localS = board.localS();
    const stamps = { local: stampOf(localS), adjusted: stampOf(this.#time.at(localS)) };
    this.#radio.transmit({ type: "status", node, count, ...stamps }, AIRTIME_S);
    this.#fill();
    const messages = this.#unacknowledged.map(({ number, event }): Message => ({ type: "event", node, number, event }));
    if (mustIdentify) messages.push({ type: "identity", node, serial: board.config.serial ?? `VIRTUAL-${node}` });
    else if (this.#isSpreading)
      messages.push({ type: "flash", node, sizeBytes: FLASH_BYTES, highestAddress: this.#store.highestAddress });
    for (const [index, message] of messages.entries()) {
      board.after((index + 1) * MESSAGE_GAP_S, () => this.#radio.transmit(message, AIRTIME_S));
    }
  }

  /** Takes as many events as the slot has room for, beside the status, an identity and one repeat of a faulty upload. */
  #fill(): void {
    const queue = (event: SensorEvent, isInsistent: boolean): void =>
      void this.#unacknowledged.push({ number: this.#number++, event, isInsistent });
    const hasRoom = (): boolean => this.#unacknowledged.length < MESSAGES_PER_SLOT - 2;
    let repeats = this.#isUploading && this.#board.has("uploads-twice") ? 1 : 0;
    while (hasRoom()) {
      const bytes = this.#store.shift();
      if (!bytes) {
        this.#isUploading = false;
        break;
      }
      queue({ type: this.#sensor.type, bytes }, this.#isUploading);
      if (repeats-- > 0) queue({ type: this.#sensor.type, bytes }, true);
    }
    while (hasRoom() && this.#ecg.length > 0) queue({ type: "ecg", bytes: this.#ecg.shift() as Buffer }, true);
  }
}

export function installNode({ air }: World, board: VirtualBoard, sensor: Sensor): void {
  const radio = air.radio<Frame>(board);
  board.install(() => void new Firmware(board, radio, sensor));
}
