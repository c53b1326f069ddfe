const FIRST_ROOM = 16;
/** Beyond this, room is taken in large steps. The system gives no memory to the part that is not yet written. */
const LARGE = 2 ** 16;

/** A growing list of numbers, at eight bytes each and with little copying. */
export class Numbers {
  length = 0;
  #room: Float64Array = new Float64Array(FIRST_ROOM);

  get values(): Float64Array {
    return this.#room.subarray(0, this.length);
  }

  /** NaN if there is none. */
  get last(): number {
    return this.#room[this.length - 1] ?? Number.NaN;
  }

  push(value: number): void {
    if (this.length === this.#room.length) {
      const full = this.#room;
      this.#room = new Float64Array(full.length * (full.length < LARGE ? 2 : 16));
      this.#room.set(full);
    }
    this.#room[this.length++] = value;
  }
}
