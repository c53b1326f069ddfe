import type { RigBoard } from "../config/rig.ts";
import type { Clock } from "../core/clock.ts";
import type { Random } from "../core/random.ts";

/** A tuning fork runs fastest at one temperature, and loses with the square of the distance from it. */
const FORK = { turnoverDegC: 25, ppmPerSquare: -0.034 };
const WANDER_PERIOD_S = 1200;
/** A board that hangs works for this long after power-on, and between one hang and the next. */
const BETWEEN_HANGS_S = 4;

export interface BoardOptions {
  readonly config: RigBoard;
  readonly clock: Clock;
  readonly random: Random;
  readonly faults: ReadonlyMap<string, number>;
  readonly driftPpm: number;
  readonly distanceM: number;
}

/** The hardware of a virtual board: a supply, a crystal and timers. A network's firmware runs on it. */
export class VirtualBoard {
  readonly config: RigBoard;
  /** The board's identifier on the air, as a number. */
  readonly id: number;
  readonly random: Random;
  /** The error of its crystal at 25 °C. */
  readonly driftPpm: number;
  /** From the receivers. */
  readonly distanceM: number;
  /** What the board's firmware draws at the moment, in amperes. */
  draw: () => number = () => 0.02;
  readonly #clock: Clock;
  readonly #faults: ReadonlyMap<string, number>;
  readonly #wanderPpm: number;
  readonly #wanderPhase: number;
  #firmware: (() => void) | undefined;
  #powered = false;
  #running = false;
  #bootedAtS = 0;
  /** Counts the times that it stopped, so that timers from an earlier life do nothing. */
  #life = 0;
  #powerOns = 0;
  #hungS = 0;
  #hungUntilS = 0;
  #stuckCount: number | undefined;
  /** What the temperature adds to the drift, since when, and what it had added to the local time by then. */
  #thermal = { ppm: 0, sinceS: 0, gainedS: 0 };

  constructor({ config, clock, random, faults, driftPpm, distanceM }: BoardOptions) {
    this.config = config;
    this.id = Number(config.node);
    this.random = random;
    this.driftPpm = faults.get("oscillator") ?? driftPpm;
    this.distanceM = distanceM;
    this.#clock = clock;
    this.#faults = faults;
    this.#wanderPpm = faults.get("wander") ?? 0;
    this.#wanderPhase = random.between(0, 2 * Math.PI);
  }

  get running(): boolean {
    return this.#running;
  }

  /** True while its firmware can answer an interrupt: the board is running, and does not hang. */
  get responsive(): boolean {
    return this.#running && this.#clock.now() >= this.#hungUntilS;
  }

  /** How long the board has hung in all, with the whole of a hang that is under way. */
  get hungS(): number {
    return this.#hungS;
  }

  get powered(): boolean {
    return this.#powered;
  }

  has(fault: string): boolean {
    return this.#faults.has(fault);
  }

  /** The size of a fault, or 0 when the board does not have it. */
  fault(name: string): number {
    return this.#faults.get(name) ?? 0;
  }

  /** `firmware` runs from the top at each power-on, and loses its timers at power-off. */
  install(firmware: () => void): void {
    this.#firmware = firmware;
  }

  power(on: boolean): void {
    if (on === this.#powered) return;
    this.#powered = on;
    this.#halt();
    if (!on || this.has("dead")) return;
    const powerOn = ++this.#powerOns;
    if (this.has("dies")) {
      this.#clock.after(this.#trueS(this.fault("dies")), () => powerOn === this.#powerOns && this.#halt());
    }
    this.#boot();
  }

  /** What a packet carries for the firmware's count of packets. */
  counter(count: number): number {
    if (!this.has("stuck-counter") || this.localS() < this.fault("stuck-counter")) return count;
    this.#stuckCount ??= count;
    return this.#stuckCount;
  }

  currentA(): number {
    return this.#powered ? (this.#running ? this.draw() : 0) + this.fault("leaky") / 1000 : 0;
  }

  /** What the board's own crystal makes of the time since power-on. */
  localS(atS = this.#clock.now()): number {
    const elapsedS = atS - this.#bootedAtS;
    if (this.#wanderPpm === 0) return elapsedS * (1 + this.driftPpm * 1e-6) + this.#thermalS(atS);
    const omega = (2 * Math.PI) / WANDER_PERIOD_S;
    const swing = (Math.cos(this.#wanderPhase) - Math.cos(omega * elapsedS + this.#wanderPhase)) / omega;
    return elapsedS + (this.driftPpm * elapsedS + this.#wanderPpm * swing) * 1e-6 + this.#thermalS(atS);
  }

  /** How fast its crystal runs at the moment. */
  ratePpm(): number {
    const phase = (2 * Math.PI * (this.#clock.now() - this.#bootedAtS)) / WANDER_PERIOD_S + this.#wanderPhase;
    return this.driftPpm + this.#thermal.ppm + this.#wanderPpm * Math.sin(phase);
  }

  /** The crystal takes the temperature at once. */
  warm(degC: number): void {
    const sinceS = this.#clock.now();
    const ppm = FORK.ppmPerSquare * (degC - FORK.turnoverDegC) ** 2;
    this.#thermal = { ppm, sinceS, gainedS: this.#thermalS(sinceS) };
  }

  /** A timer on its own crystal, which stands still while the board hangs. The result cancels it. */
  after(localDelayS: number, action: () => void): () => void {
    const life = this.#life;
    let hungS = this.#hungS;
    const fire = (): void => {
      if (life !== this.#life) return;
      const owedS = this.#hungS - hungS;
      hungS = this.#hungS;
      if (owedS > 0) cancel = this.#clock.after(owedS, fire);
      else action();
    };
    let cancel = this.#clock.after(this.#trueS(localDelayS), fire);
    return () => cancel();
  }

  every(localPeriodS: number, action: () => void): void {
    const tick = (): void => {
      this.after(localPeriodS, tick);
      action();
    };
    this.after(localPeriodS, tick);
  }

  #trueS(localS: number): number {
    return localS / (1 + (this.driftPpm + this.#thermal.ppm) * 1e-6);
  }

  #thermalS(atS: number): number {
    const { ppm, sinceS, gainedS } = this.#thermal;
    return gainedS + ppm * 1e-6 * (atS - sinceS);
  }

  #boot(): void {
    this.#life++;
    this.#running = true;
    this.#bootedAtS = this.#hungUntilS = this.#clock.now();
    this.#stuckCount = undefined;
    this.#thermal = { ppm: this.#thermal.ppm, sinceS: this.#bootedAtS, gainedS: 0 };
    if (this.has("reboots")) this.after(this.fault("reboots"), () => this.#boot());
    if (this.has("hangs")) this.every(BETWEEN_HANGS_S, () => this.#hang(this.#trueS(this.fault("hangs"))));
    this.#firmware?.();
  }

  #hang(forS: number): void {
    this.#hungS += forS;
    this.#hungUntilS = this.#clock.now() + forS;
  }

  #halt(): void {
    this.#running = false;
    this.#life++;
  }
}
