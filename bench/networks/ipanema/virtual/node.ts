/** A sensor node's firmware. Everything that it does is timed by its own crystal. */
import type { Radio, Reception } from "../../../virtual/air.ts";
import type { VirtualBoard } from "../../../virtual/board.ts";
import { NetworkTime } from "./network-time.ts";
import {
  BEACON_S,
  type Beacon,
  DATA_AIRTIME_S,
  FRAME_S,
  type Frame,
  LOST_S,
  OPEN_S,
  SHORT_AIRTIME_S,
  SLOT_S,
  TX_POWER_DBM,
  ticks,
} from "./protocol.ts";
import type { SensorBoard } from "./sensors.ts";

const BUSY_DBM = -85;
/** From finding the channel clear to being on the air. Two nodes that start within it collide. */
const TURNAROUND_S = 0.0002;
/** The receiver is on for this long either side of a beacon that is due. */
const WINDOW_S = 0.003;
/** Tries to register at power-on. After those, a node tries only when it hears a beacon. */
const BLIND_TRIES = 12;
const GUARD_S = (SLOT_S - DATA_AIRTIME_S) / 2;
const TRANSMIT_A = 0.0134;
const RECEIVE_A = 0.0055;

/** What differs from one good board to the next. */
interface Tolerances {
  readonly jitterS: number;
  readonly idleA: number;
}

const idle = (): void => {};

/** One life of the firmware, from power-on to power-off. */
class Firmware {
  readonly #time: NetworkTime;
  #slot: number | undefined;
  #hasRegistered = false;
  #seq = 0;
  #beaconsHeard = 0;
  #busyInARow = 0;
  /** When the last beacon began, by its own clock. */
  #beaconAtS = 0;
  #cancel = { send: idle, window: idle, lost: idle, register: idle };

  constructor(
    readonly board: VirtualBoard,
    readonly radio: Radio<Frame>,
    readonly sensors: SensorBoard,
    readonly tolerances: Tolerances,
  ) {
    this.#time = new NetworkTime(board);
    radio.onFrame = undefined;
    radio.txPowerDbm = TX_POWER_DBM;
    board.after(board.random.between(0.08, 0.15), () => {
      this.#listen();
      this.#register(BLIND_TRIES, () => board.random.between(0.02, 0.05));
    });
  }

  #listen(): void {
    this.radio.onFrame = (frame, reception) => {
      if (frame.type === "beacon") this.#onBeacon(frame, reception);
      else if (frame.type === "accept" && frame.node === this.board.id) this.#onAccept(frame.slot);
    };
  }

  #at(localS: number, action: () => void): () => void {
    return this.board.after(localS - this.board.localS(), action);
  }

  /** Listen before talk. A frame that finds the channel busy is given up. */
  #talk(frame: () => Frame, airtimeS: number): void {
    if (this.board.has("stays-quiet") && this.#busyInARow >= BEACON_S / FRAME_S) return;
    const isBusy = !this.board.has("no-lbt") && this.radio.isBusy(BUSY_DBM);
    this.#busyInARow = isBusy ? this.#busyInARow + 1 : 0;
    if (isBusy) return;
    this.board.after(TURNAROUND_S, () => this.radio.transmit(frame(), airtimeS));
  }

  /** `delayS` gives the wait before each try, by how many are left. */
  #register(tries: number, delayS: (left: number) => number): void {
    const { board } = this;
    this.#cancel.register();
    if (tries === 0 || board.has("no-register") || (this.#hasRegistered && board.has("no-reconnect"))) return;
    this.#cancel.register = board.after(delayS(tries), () => {
      const serial = board.config.serial ?? `V${board.id}`;
      this.#talk(() => ({ type: "register", node: board.id, serial }), SHORT_AIRTIME_S);
      this.#register(tries - 1, delayS);
    });
  }

  #onAccept(slot: number): void {
    this.#cancel.register();
    this.#slot = slot;
    this.#hasRegistered = true;
    if (this.board.has("starts-early")) this.#sendFrom(this.board.localS(), slot);
  }

  #onBeacon(beacon: Beacon, { startS }: Reception): void {
    const { board } = this;
    if (board.has("misses-beacons") && board.random.chance(board.fault("misses-beacons") / 100)) return;
    const arrivedS = board.localS(startS);
    this.#beaconAtS = arrivedS;
    this.#beaconsHeard++;
    this.#time.correct(beacon.masterTicks, ticks(arrivedS));
    if (!board.has("fixed-power")) this.radio.txPowerDbm = beacon.txPowerDbm;
    if (this.#slot === undefined || !beacon.members.has(board.id)) {
      this.#leave();
      // One try in the open stretch of each frame, so that no slot is disturbed.
      const tries = BEACON_S / FRAME_S;
      const openAtS = (left: number): number => arrivedS + (tries - left) * FRAME_S;
      this.#register(tries, (left) => openAtS(left) + board.random.between(0.1, 0.9) * OPEN_S - board.localS());
      return;
    }
    this.#cancel.send();
    if (beacon.started || board.has("starts-early")) this.#sendFrom(arrivedS, this.#slot);
    this.#cancel.lost();
    this.#cancel.lost = this.#at(arrivedS + LOST_S, () => this.#leave());
    this.#sleepUntilBeacon();
  }

  #leave(): void {
    for (const cancel of Object.values(this.#cancel)) cancel();
    this.#slot = undefined;
    this.#listen();
  }

  /**
   * A node that finds no beacon in its window turns its receiver on at the next frame, and leaves it on. So one whose
   * crystal is far out hears every second beacon.
   */
  #sleepUntilBeacon(): void {
    const dueS = this.#beaconAtS + BEACON_S;
    const next = (atS: number, action: () => void): void => {
      this.#cancel.window = this.#at(atS, action);
    };
    this.#cancel.window();
    this.radio.onFrame = undefined;
    next(dueS - WINDOW_S, () => {
      this.#listen();
      next(dueS + WINDOW_S, () => {
        this.radio.onFrame = undefined;
        this.#time.missBeacon();
        next(dueS + FRAME_S, () => this.#listen());
      });
    });
  }

  #sendFrom(frameAtS: number, slot: number): void {
    const lateS = this.board.fault("slot-overrun") / 1000;
    this.#cancel.send();
    const dueS = frameAtS + OPEN_S + (slot - 1) * SLOT_S + GUARD_S - TURNAROUND_S + lateS;
    this.#cancel.send = this.#at(dueS, () => {
      const seq = this.board.counter(this.#seq++ % 65_536);
      // The frames that went by during a hang are not made up for.
      const missed = Math.round((this.board.localS() - dueS) / FRAME_S);
      this.#talk(() => this.#data(seq), DATA_AIRTIME_S);
      this.#sendFrom(frameAtS + (1 + missed) * FRAME_S, slot);
    });
  }

  #data(seq: number): Frame {
    const { board, sensors } = this;
    const nowS = board.localS();
    const localTicks = ticks(nowS + board.random.normal(this.tolerances.jitterS));
    return {
      type: "data",
      node: board.id,
      seq,
      localTicks: localTicks >>> 0,
      networkTicks: this.#time.at(localTicks),
      beaconsHeard: this.#beaconsHeard,
      sensor: sensors.type,
      firstSampleTicks: this.#time.at(ticks(nowS - FRAME_S)),
      samples: sensors.lastFrame(),
    };
  }
}

export function installNode(board: VirtualBoard, radio: Radio<Frame>, sensors: SensorBoard): void {
  const spread = board.random.fork("tolerances");
  const meter = board.random.fork("meter");
  const usualJitterS = spread.between(0.1e-3, 0.116e-3);
  const tolerances = { jitterS: board.fault("jitter") / 1000 || usualJitterS, idleA: spread.between(0.016, 0.018) };
  radio.sensitivityDbm += spread.between(-1, 1);
  // A meter averages over a packet, which is too short for it to see.
  board.draw = () =>
    tolerances.idleA + (TRANSMIT_A * DATA_AIRTIME_S) / FRAME_S + (radio.onFrame ? RECEIVE_A : 0) + meter.normal(0.0002);
  board.install(() => new Firmware(board, radio, sensors, tolerances));
}
