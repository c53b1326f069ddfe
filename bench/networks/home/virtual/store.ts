const RAM_BYTES = 6144;
export const FLASH_BYTES: number = 1024 * 1024;
const SECTORS = 16;

/** A ring of records of one size. Successive records go to each of its `sectors` in turn. */
class Ring {
  length = 0;
  /** The highest address that a record has been read from. */
  highestAddress = 0;
  readonly capacity: number;
  readonly #size: number;
  readonly #sectors: number;
  #memory: Buffer | undefined;
  #head = 0;

  constructor(bytes: number, recordSize: number, sectors = 1) {
    this.capacity = sectors * Math.floor(bytes / sectors / recordSize);
    this.#size = recordSize;
    this.#sectors = sectors;
  }

  /** A full ring drops the record. */
  push(record: Buffer): void {
    if (this.length === this.capacity) return;
    this.#memory ??= Buffer.alloc(this.capacity * this.#size);
    record.copy(this.#memory, this.#addressOf((this.#head + this.length++) % this.capacity));
  }

  /** The oldest record. Those at or above `deadFrom` read as erased, and are passed over. */
  shift(deadFrom = Number.POSITIVE_INFINITY): Buffer | undefined {
    while (this.#memory && this.length > 0) {
      const at = this.#addressOf(this.#head);
      this.#head = (this.#head + 1) % this.capacity;
      this.length--;
      this.highestAddress = Math.max(this.highestAddress, at);
      if (at < deadFrom) return Buffer.from(this.#memory.subarray(at, at + this.#size));
    }
    return undefined;
  }

  #addressOf(index: number): number {
    const sectors = this.#sectors;
    return ((index % sectors) * (this.capacity / sectors) + Math.floor(index / sectors)) * this.#size;
  }
}

export interface FlashFaults {
  readonly deadFrom?: number | undefined;
  /** What reading a record from flash does to it. */
  readonly garble?: ((record: Buffer) => Buffer) | undefined;
}

/** A node's events, oldest first: in RAM until that is full, and then in flash until that is. */
export class EventStore {
  readonly #ram: Ring;
  readonly #flash: Ring;
  readonly #spread: Ring;
  readonly #faults: FlashFaults;

  constructor(recordSize: number, hasFlash: boolean, faults: FlashFaults = {}) {
    this.#ram = new Ring(RAM_BYTES, recordSize);
    this.#flash = new Ring(hasFlash ? FLASH_BYTES : 0, recordSize);
    this.#spread = new Ring(hasFlash ? FLASH_BYTES : 0, recordSize, SECTORS);
    this.#faults = faults;
  }

  get highestAddress(): number {
    return this.#spread.highestAddress;
  }

  push(record: Buffer): void {
    (this.#ram.length < this.#ram.capacity ? this.#ram : this.#flash).push(record);
  }

  /** The test of the whole flash: a record goes straight to the next of its sectors. */
  spread(record: Buffer): void {
    this.#spread.push(record);
  }

  shift(): Buffer | undefined {
    const oldest = this.#ram.shift();
    // Refilling at once keeps the order: RAM has room only when the flash is empty.
    const spilt = this.#read(this.#flash);
    if (spilt) this.#ram.push(spilt);
    return oldest ?? this.#read(this.#spread);
  }

  #read(flash: Ring): Buffer | undefined {
    const { deadFrom, garble } = this.#faults;
    const record = flash.shift(deadFrom);
    return record && garble ? garble(record) : record;
  }
}
