import type { Clock } from "../core/clock.ts";
import type { Random } from "../core/random.ts";
import type { VirtualBoard } from "./board.ts";
import { Channel, type Propagation } from "./channel.ts";

/** A frame survives an overlap, or noise, that is this much weaker. */
const CAPTURE_DB = 6;

export interface Reception {
  readonly rssiDbm: number;
  /** When the frame began, in true time. A radio stamps this instant with its own clock. */
  readonly startS: number;
}

export interface RadioSettings {
  txPowerDbm: number;
  sensitivityDbm: number;
}

/** A half-duplex radio. Its firmware sets the fields as it goes. */
export interface Radio<Frame> extends RadioSettings {
  readonly board: VirtualBoard | undefined;
  channel: number;
  /** Called at the end of each frame that arrives whole. While it is undefined, the receiver is off. */
  onFrame: ((frame: Frame, reception: Reception) => void) | undefined;
  /** An address filter. No level is worked out for a frame that it turns down, though that frame still collides. */
  accepts: ((frame: Frame) => boolean) | undefined;
  transmit(frame: Frame, airtimeS: number): void;
  /** Whether anything louder than the threshold is on the radio's channel now. */
  isBusy(thresholdDbm: number): boolean;
}

interface Transmission {
  readonly from: number;
  readonly channel: number;
  readonly powerDbm: number;
  readonly overlaps: Transmission[];
}

/** The medium that all the radios of a world share: levels, fading, loss and collisions. */
export class Air {
  /** An interferer, as every radio hears it. */
  noiseDbm = Number.NEGATIVE_INFINITY;
  /** True when the receivers decode nothing. They still transmit. */
  areReceiversDeaf = false;
  readonly propagation: Propagation;
  readonly #clock: Clock;
  readonly #random: Random;
  readonly #usual: RadioSettings;
  readonly #radios: Radio<never>[] = [];
  readonly #channels: Channel[][] = [];
  readonly #active: Transmission[] = [];

  constructor(clock: Clock, random: Random, propagation: Propagation, usual: RadioSettings) {
    this.#clock = clock;
    this.#random = random;
    this.propagation = propagation;
    this.#usual = usual;
  }

  /** A radio for a board or, with none, for a receiver. Make each once, and not at every power-on. */
  radio<Frame>(board?: VirtualBoard): Radio<Frame> {
    const index = this.#radios.length;
    const radio: Radio<Frame> = {
      ...this.#usual,
      board,
      channel: 0,
      onFrame: undefined,
      accepts: undefined,
      transmit: (frame, airtimeS) => this.#transmit(index, frame as never, airtimeS),
      isBusy: (thresholdDbm) =>
        this.noiseDbm > thresholdDbm ||
        this.#active.some(
          (other) =>
            other.from !== index && other.channel === radio.channel && this.#levelDbm(other, index) > thresholdDbm,
        ),
    };
    this.#radios.push(radio as Radio<never>);
    this.#channels.push([]);
    return radio;
  }

  #transmit(from: number, frame: never, airtimeS: number): void {
    const { board, channel, txPowerDbm } = this.#radios[from] as Radio<never>;
    const powerDbm = txPowerDbm - (board?.fault("weak-transmitter") ?? 0);
    const transmission: Transmission = {
      from,
      channel,
      powerDbm,
      overlaps: this.#active.filter((other) => other.channel === channel),
    };
    const isDamaged = board?.has("lossy") && this.#random.chance(board.fault("lossy") / 100);
    const startS = this.#clock.now();
    for (const other of transmission.overlaps) other.overlaps.push(transmission);
    this.#active.push(transmission);
    this.#clock.after(airtimeS, () => {
      this.#active.splice(this.#active.indexOf(transmission), 1);
      for (let to = 0; to < this.#radios.length && !isDamaged; to++) {
        const radio = this.#radios[to] as Radio<never>;
        if (to === from || !radio.onFrame || radio.channel !== channel || !this.#isListening(radio)) continue;
        if (radio.accepts && !radio.accepts(frame)) continue;
        const rssiDbm = this.#levelDbm(transmission, to);
        if (this.#arrives(transmission, to, rssiDbm)) radio.onFrame(frame, { rssiDbm, startS });
      }
      // Else a chain of overlaps would keep every frame ever sent.
      transmission.overlaps.length = 0;
    });
  }

  #isListening({ board }: Radio<never>): boolean {
    return board ? board.responsive : !this.areReceiversDeaf;
  }

  #arrives(transmission: Transmission, to: number, rssiDbm: number): boolean {
    const { board, sensitivityDbm } = this.#radios[to] as Radio<never>;
    const floorDbm = Math.max(sensitivityDbm + (board?.fault("insensitive") ?? 0), this.noiseDbm + CAPTURE_DB);
    if (this.#channel(transmission.from, to).loses(rssiDbm - floorDbm)) return false;
    return transmission.overlaps.every(
      (other) => other.from !== to && this.#levelDbm(other, to) < rssiDbm - CAPTURE_DB,
    );
  }

  #levelDbm({ from, powerDbm }: Transmission, to: number): number {
    return powerDbm - this.#channel(from, to).lossDb(this.#clock.now());
  }

  #channel(from: number, to: number): Channel {
    const row = this.#channels[from] as Channel[];
    row[to] ??= new Channel(
      this.propagation,
      this.#radios[from]?.board,
      this.#radios[to]?.board,
      this.#random.fork(`${from}>${to}`),
    );
    return row[to];
  }
}
