import type { Clock } from "../core/clock.ts";
import type { Position } from "../instruments/capabilities.ts";

/** The turntable that the virtual boards stand on. Both axes move at a steady speed, and land exactly. */
export class Table {
  speedDegPerS = 30;
  readonly #clock: Clock;
  #from: Position = { angleDeg: 0, tiltDeg: 0 };
  #to: Position = this.#from;
  #startedAtS = 0;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  position(): Position {
    if (this.#from === this.#to) return this.#to;
    const reachDeg = (this.#clock.now() - this.#startedAtS) * this.speedDegPerS;
    const along = (from: number, to: number): number =>
      Math.abs(to - from) <= reachDeg ? to : from + Math.sign(to - from) * reachDeg;
    const position = {
      angleDeg: along(this.#from.angleDeg, this.#to.angleDeg),
      tiltDeg: along(this.#from.tiltDeg, this.#to.tiltDeg),
    };
    if (position.angleDeg === this.#to.angleDeg && position.tiltDeg === this.#to.tiltDeg) this.#from = this.#to;
    return position;
  }

  isMoving(): boolean {
    this.position();
    return this.#from !== this.#to;
  }

  moveTo(target: Position): void {
    this.#from = this.position();
    this.#to = target;
    this.#startedAtS = this.#clock.now();
  }

  stop(): void {
    this.#from = this.#to = this.position();
  }
}
