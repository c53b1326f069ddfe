const RAM_BYTES = 6144;
const FLASH_BYTES = 1024 * 1024;

/** A ring of records of one size. */
class Ring {
  length = 0;
  readonly capacity: number;
  readonly #size: number;
  #memory: Buffer | undefined;
  #head = 0;

  constructor(bytes: number, recordSize: number) {
    this.capacity = Math.floor(bytes / recordSize);
    this.#size = recordSize;
  }

  /** A full ring drops the record. */
  push(record: Buffer): void {
    if (this.length === this.capacity) return;
    this.#memory ??= Buffer.alloc(this.capacity * this.#size);
    record.copy(this.#memory, ((this.#head + this.length++) % this.capacity) * this.#size);
  }

  shift(): Buffer | undefined {
    if (!this.#memory || this.length === 0) return undefined;
    const at = this.#head * this.#size;
    this.#head = (this.#head + 1) % this.capacity;
    this.length--;
    return Buffer.from(this.#memory.subarray(at, at + this.#size));
  }
}

/** A node's events, oldest first: in RAM until that is full, and then in flash until that is. */
export class EventStore {
  readonly #ram: Ring;
  readonly #flash: Ring;

  constructor(recordSize: number, hasFlash: boolean) {
    this.#ram = new Ring(RAM_BYTES, recordSize);
    this.#flash = new Ring(hasFlash ? FLASH_BYTES : 0, recordSize);
  }

  push(record: Buffer): void {
    (this.#ram.length < this.#ram.capacity ? this.#ram : this.#flash).push(record);
  }

  shift(): Buffer | undefined {
    const oldest = this.#ram.shift();
    // Refilling at once keeps the order: RAM has room only when the flash is empty.
    const spilt = this.#flash.shift();
    if (spilt) this.#ram.push(spilt);
    return oldest;
  }
}
