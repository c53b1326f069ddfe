import type { Radio, Reception } from "../../../virtual/air.ts";
import type { VirtualBoard } from "../../../virtual/board.ts";
import { Flash } from "./flash.ts";
import {
  Activity,
  airtimeS,
  type Block,
  COPY_AT_S,
  type Entry,
  type Frame,
  HOME_CHANNEL,
  isAfter,
  JOIN_AT_S,
  MILLI_G_PER_COUNT,
  MOST_NODES,
  MOST_NODES_AT_FULL_RATE,
  type NodeFrame,
  type Order,
  type Sample,
  SLOT_S,
} from "./protocol.ts";
import { Classifier, GroupMean } from "./sensor.ts";

const TIMEOUT_S = 1;
/** A newcomer listens for this many slots, so that one node's word on the highest ID is not all that it has. */
const SURVEY_SLOTS = 5;
const INTRODUCTIONS = 4;
const SLOTS_PER_S = 25;
const BUSY_DBM = -85;
const BACKOFF_S = 0.0005;

export interface Hardware {
  readonly board: VirtualBoard;
  readonly radio: Radio<Frame>;
  readonly bootS: number;
  /** Takes a reading, this much before now. */
  readonly read: (earlyS: number) => Sample;
  /** Whether the bench has faded out this feed of the antenna, which is 0 or 1. */
  readonly isFaded: (feed: number) => boolean;
}

/** A node's firmware, from one power-on to the next power-off. */
export class Node {
  alert = 0;
  isAsleep = false;
  readonly flash: Flash;
  readonly #hardware: Hardware;
  readonly #board: VirtualBoard;
  readonly #classifier: Classifier;
  readonly #group = new GroupMean();
  /** What it has to say of the others in its next packet, and the latest packet of each that it knows of. */
  readonly #entries = new Map<number, Entry>();
  readonly #latest = new Map<number, Block>();
  /** Zero until it has one. */
  #softId = 0;
  #highest = 0;
  #offsetS = 0;
  #slot = Number.NaN;
  #cycleStart = 0;
  #surveyed = 0;
  #heardInSlot = 0;
  #seq = 0;
  #introductions = 0;
  #samples: Sample[] = [];
  #hasDiversity = false;
  #wasLastAPage = false;

  constructor(hardware: Hardware) {
    const { board, radio, bootS } = hardware;
    this.#hardware = hardware;
    this.#board = board;
    this.#classifier = new Classifier(board);
    this.flash = new Flash(board);
    radio.onFrame = undefined;
    radio.channel = HOME_CHANNEL;
    board.after(bootS, () => {
      this.#listen();
      board.after(board.has("short-timeout") ? board.fault("short-timeout") : TIMEOUT_S, () => this.#found());
      const rateHz = board.fault("wrong-sample-rate");
      if (rateHz > 0) board.every(1 / rateHz, () => this.#sample());
    });
  }

  #listen(): void {
    if (!this.#board.has("deaf")) this.#hardware.radio.onFrame = (frame, heard) => this.#hear(frame, heard);
  }

  #networkS(): number {
    return this.#board.localS() + this.#offsetS;
  }

  /** Nobody was heard, so it is the first node, and its clock is the network's. */
  #found(): void {
    if (this.#highest > 0) return;
    this.#offsetS = -this.#board.localS();
    this.#takeId();
    this.#beginSlot(0);
  }

  #takeId(): void {
    this.#softId = ++this.#highest;
    this.#introductions = INTRODUCTIONS;
  }

  #awaitSlot(): void {
    const nowS = this.#networkS();
    // A small correction of the clock must neither repeat a slot nor skip one.
    const isInStep = Math.abs(nowS / SLOT_S - this.#slot) < 1;
    const next = isInStep ? this.#slot + 1 : Math.floor(nowS / SLOT_S) + 1;
    const { hungS } = this.#board;
    // A slot that went by during a hang is given up.
    this.#board.after(next * SLOT_S - nowS, () =>
      this.#board.hungS > hungS ? this.#awaitSlot() : this.#beginSlot(next),
    );
  }

  #beginSlot(slot: number): void {
    const board = this.#board;
    this.#slot = slot;
    this.#awaitSlot();
    this.#cycleStart += this.#highest * Math.floor((slot - this.#cycleStart) / this.#highest);
    if (this.isAsleep) return;
    if (!board.has("wrong-sample-rate")) this.#sample();
    if (slot % SLOTS_PER_S === 0) this.#group.endSecond();
    if (board.has("re-enumerates") && this.#highest > 1 && slot - this.#heardInSlot > SLOTS_PER_S) {
      this.#softId = this.#surveyed = 0;
    }
    const owner = slot - this.#cycleStart + 1;
    if (owner === this.#softId) {
      const lateS = board.fault("wrong-slot") / 1000;
      if (lateS > 0) board.after(lateS, () => this.#whenClear(() => this.#send()));
      else this.#whenClear(() => this.#send());
    } else if (this.#softId === 0) {
      const isReady = ++this.#surveyed > SURVEY_SLOTS + board.fault("slow-join") / SLOT_S;
      if (isReady && owner === this.#highest) board.after(JOIN_AT_S, () => this.#whenClear(() => this.#join()));
    }
  }

  #whenClear(action: () => void): void {
    if (this.#hardware.radio.isBusy(BUSY_DBM)) this.#board.after(BACKOFF_S, () => this.#whenClear(action));
    else action();
  }

  #join(): void {
    if (this.#softId > 0 || this.#highest >= MOST_NODES) return;
    this.#takeId();
    this.#cycleStart = this.#slot + 1;
    this.#send();
  }

  #sampleMs(): number {
    return this.#slot * SLOT_S * 1000 + this.#board.fault("unsynchronised");
  }

  #sample(): void {
    const sample = this.#hardware.read(this.#board.localS() * this.#board.fault("no-resync") * 1e-6);
    this.#classifier.add(sample);
    this.flash.write(sample, this.#sampleMs());
    if (this.#samples.push(sample) > MOST_NODES) this.#samples.shift();
  }

  #send(): void {
    const { board, radio } = this.#hardware;
    const stampS = this.#networkS();
    // A page of the log leaves no room for news of the others, so an alarm takes every second packet from the log.
    const hasAlarm = [...this.#entries.values()].some(({ block }) => block.activity === Activity.lying);
    const isAlarmDue = hasAlarm && this.#wasLastAPage && !board.has("no-alarm-priority");
    const page = isAlarmDue ? undefined : this.flash.nextPage();
    this.#wasLastAPage = page !== undefined;
    const own: Block = {
      hardId: board.id,
      seq: board.counter(this.#seq++ & 0xffff),
      sentS: stampS,
      activity: this.#classifier.activity,
      lastSampleMs: this.#sampleMs(),
      samples: this.#samples.slice(this.#highest > MOST_NODES_AT_FULL_RATE ? -1 : -MOST_NODES_AT_FULL_RATE - 1),
    };
    const frame: NodeFrame = {
      type: "node",
      softId: this.#softId,
      highest: this.#highest,
      alert: this.alert,
      relayedAlert: board.has("no-alert-relay") ? 0 : this.alert,
      stampS,
      cycleStart: this.#cycleStart,
      isGroupLying: this.#group.isLying,
      polarisation: 0,
      own,
      entries: page ? [] : [...this.#entries.values()],
      serial: this.#introductions-- > 0 ? (board.config.serial ?? `TX${board.id}`) : undefined,
      page,
    };
    this.#group.add(own.samples);
    this.#samples = [];
    this.#entries.clear();
    if (this.#works(0)) radio.transmit(frame, airtimeS(frame));
    if (!this.#hasDiversity || !this.#works(1)) return;
    board.after(COPY_AT_S, () =>
      radio.transmit({ ...frame, polarisation: 1, stampS: this.#networkS() }, airtimeS(frame)),
    );
  }

  #works(feed: number): boolean {
    return !this.#hardware.isFaded(feed) && !(feed === 1 && this.#board.has("dead-polarisation"));
  }

  #hear(frame: Frame, { startS, rssiDbm }: Reception): void {
    const board = this.#board;
    const isSwitching = this.#hasDiversity && !board.has("no-diversity");
    if (!this.#works(isSwitching && frame.type === "node" ? frame.polarisation : 0)) return;
    if (frame.type === "base") {
      if (this.#softId === 0) return;
      if (board.has("enumerates-base") && this.#highest < MOST_NODES) this.#highest++;
      for (const order of frame.orders) this.#obey(order);
      return;
    }
    // A node that knows of fewer nodes has missed something, and its schedule is not one to follow.
    if (frame.highest >= this.#highest) {
      const isFirst = this.#highest === 0;
      this.#highest = frame.highest;
      this.#cycleStart = frame.cycleStart;
      this.#offsetS = frame.stampS - board.localS(startS);
      if (isFirst) this.#awaitSlot();
    }
    this.#heardInSlot = Math.floor(this.#networkS() / SLOT_S);
    if (!board.has("drops-alert")) this.alert = Math.max(this.alert, frame.relayedAlert);
    this.#learn(frame.own, rssiDbm);
    for (const { block, isCarried } of frame.entries) if (isCarried) this.#learn(block, undefined);
  }

  #learn(block: Block, rssiDbm: number | undefined): void {
    const board = this.#board;
    const known = this.#latest.get(block.hardId);
    const isNew = !known || (rssiDbm === undefined ? isAfter(block.seq, known.seq) : block.seq !== known.seq);
    if (!isNew || block.hardId === board.id) return;
    const isDropped = board.has("no-forwarding") || (board.has("drops-alarm") && block.activity === Activity.lying);
    this.#latest.set(block.hardId, block);
    this.#entries.set(block.hardId, { block: this.#copyOf(block), rssiDbm, isCarried: !isDropped });
    if (!board.has("ignores-group")) this.#group.add(block.samples);
  }

  #copyOf(block: Block): Block {
    if (!this.#board.has("garbles-forwarded")) return block;
    const shift = Math.round((1000 * this.#board.fault("garbles-forwarded")) / MILLI_G_PER_COUNT);
    return { ...block, samples: block.samples.map(([x, y, z]) => [x, y + shift, z]) };
  }

  #obey(order: Order): void {
    const { board, radio } = this.#hardware;
    switch (order.type) {
      case "alert":
        this.alert = Math.max(this.alert, order.level);
        break;
      case "diversity":
        this.#hasDiversity = order.isOn;
        break;
      case "channel":
        if (order.hardId === board.id) radio.channel = order.channel + Number(board.has("wrong-channel"));
        break;
      case "spread":
        this.flash.spread(order.strideBytes);
        break;
      case "log":
        this.flash.startLogging();
        break;
      case "read-log":
        this.flash.startReading();
        break;
      case "sleep":
        this.isAsleep = true;
        radio.onFrame = undefined;
        if (!board.has("never-wakes")) board.after(order.forS, () => this.#wake());
        break;
    }
  }

  #wake(): void {
    this.isAsleep = false;
    this.#heardInSlot = this.#slot;
    this.#listen();
  }
}
