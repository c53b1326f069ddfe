import type { RadioPath } from "../config/instrument.ts";
import type { Random } from "../core/random.ts";
import type { VirtualBoard } from "./board.ts";

const LIGHT_M_PER_S = 299_792_458;
const COHERENCE_S = 0.1;
/** How fast loss falls as the level rises, per dB. */
const WATERFALL = 1.4;

export interface ChannelSettings {
  readonly frequencyHz: number;
  /** Matching, antennas and body, on top of free space. */
  readonly fixedLossDb: number;
  /** Between two boards. */
  readonly spacingM: number;
  /** The standard deviation of log-normal fading. */
  readonly fadingDb: number;
  /** The share of frames lost at any level, and the mean length of a run of them. */
  readonly loss: number;
  readonly burst: number;
}

/** How much signal gets from one antenna to another. A board of `undefined` is a receiver. */
export class Propagation {
  /** Where the turntable points. */
  angleDeg: () => number = () => 0;
  readonly settings: ChannelSettings;
  readonly #attenuationDb = new Map<RadioPath, number>();
  readonly #nullsDeg = new Map<VirtualBoard, number>();
  #version = 0;

  constructor(settings: ChannelSettings) {
    this.settings = settings;
  }

  /** Changes whenever `fixedDb` may have. */
  get version(): number {
    return this.#version;
  }

  attenuate(path: RadioPath, db: number): void {
    this.#attenuationDb.set(path, db);
    this.#version++;
  }

  /** Free space, the fixed loss and the attenuators. */
  fixedDb(a: VirtualBoard | undefined, b: VirtualBoard | undefined): number {
    const { frequencyHz, fixedLossDb, spacingM } = this.settings;
    const distanceM = a && b ? spacingM : ((a ?? b)?.distanceM ?? spacingM);
    let lossDb = fixedLossDb + 20 * Math.log10((4 * Math.PI * distanceM * frequencyHz) / LIGHT_M_PER_S);
    for (const [path, db] of this.#attenuationDb) {
      const [hasA, hasB] = [a, b].map((board) => board !== undefined && path.boards.includes(board.config.name));
      if (hasA !== hasB && (path.cuts === "all" || !a || !b)) lossDb += db + path.lossDb;
    }
    return lossDb;
  }

  /** What a board's antenna loses towards the receivers: a gentle figure of eight, and any null. */
  patternDb(board: VirtualBoard): number {
    const angleDeg = this.angleDeg();
    const rippleDb = 6 * Math.sin((angleDeg * Math.PI) / 180) ** 2;
    if (!board.has("antenna-null")) return rippleDb;
    if (!this.#nullsDeg.has(board)) this.#nullsDeg.set(board, board.random.fork("null").between(70, 290));
    const offDeg = ((((angleDeg - (this.#nullsDeg.get(board) as number)) % 360) + 540) % 360) - 180;
    return rippleDb + board.fault("antenna-null") * Math.exp(-((offDeg / 25) ** 2));
  }
}

/** One direction between two radios, with its own fading and its own runs of loss. */
export class Channel {
  readonly #propagation: Propagation;
  readonly #from: VirtualBoard | undefined;
  readonly #to: VirtualBoard | undefined;
  readonly #random: Random;
  #fixed = { version: -1, db: 0 };
  #fade = 0;
  #fadedAtS = Number.NEGATIVE_INFINITY;
  #inBurst = false;

  constructor(propagation: Propagation, from: VirtualBoard | undefined, to: VirtualBoard | undefined, random: Random) {
    this.#propagation = propagation;
    this.#from = from;
    this.#to = to;
    this.#random = random;
  }

  lossDb(atS: number): number {
    const propagation = this.#propagation;
    if (this.#fixed.version !== propagation.version) {
      this.#fixed = { version: propagation.version, db: propagation.fixedDb(this.#from, this.#to) };
    }
    const memory = Math.exp((this.#fadedAtS - atS) / COHERENCE_S);
    this.#fade = memory * this.#fade + this.#random.normal(Math.sqrt(1 - memory * memory));
    this.#fadedAtS = atS;
    const board = this.#from && this.#to ? undefined : (this.#from ?? this.#to);
    return this.#fixed.db + (board ? propagation.patternDb(board) : 0) + this.#fade * propagation.settings.fadingDb;
  }

  /** Whether a frame this far above the sensitivity is lost. At the sensitivity itself, 1 % are. */
  loses(marginDb: number): boolean {
    const { loss, burst } = this.#propagation.settings;
    const entering = burst > 1 ? loss / (burst * (1 - loss)) : loss;
    this.#inBurst = this.#random.chance(this.#inBurst && burst > 1 ? 1 - 1 / burst : entering);
    return this.#inBurst || (marginDb < 15 && this.#random.chance(1 / (1 + 99 * Math.exp(WATERFALL * marginDb))));
  }
}
