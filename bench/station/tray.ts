import type { Rig } from "../config/rig.ts";
import { InputError, messageOf } from "../core/errors.ts";

const MAX_SERIAL_LENGTH = 128;

export interface SerialPattern {
  readonly written: string;
  readonly whole: RegExp;
}

export function serialPattern(written: string): SerialPattern {
  try {
    return { written, whole: new RegExp(`^(?:${new RegExp(written).source})$`) };
  } catch (error) {
    throw new InputError(messageOf(error));
  }
}

/** The serial numbers of the boards for the next run, as they are scanned. A known-good board stays in the rig. */
export class Tray {
  readonly slots: readonly string[];
  readonly #pattern: SerialPattern | undefined;
  readonly #serials: string[] = [];

  constructor({ boards }: Pick<Rig, "boards">, pattern?: SerialPattern) {
    const changing = boards.filter(({ reference }) => !reference);
    this.slots = (changing.length > 0 ? changing : boards).map(({ name }) => name);
    this.#pattern = pattern;
  }

  /** The board to scan now. Undefined when the tray is full. */
  get next(): string | undefined {
    return this.slots[this.#serials.length];
  }

  get count(): number {
    return this.#serials.length;
  }

  /** By board name. */
  get serials(): Record<string, string> {
    return Object.fromEntries(this.#serials.map((serial, index) => [this.slots[index], serial]));
  }

  get question(): string {
    const place = this.slots.length > 1 ? ` (${this.count + 1} of ${this.slots.length})` : "";
    return `Scan or type the serial number of ${this.next}${place}`;
  }

  /** Throws an InputError for a number that cannot be right. */
  scan(text: string): void {
    const serial = text.trim();
    if (serial === "") throw new InputError("The serial number is empty.");
    if (serial.length > MAX_SERIAL_LENGTH)
      throw new InputError(`A serial number has at most ${MAX_SERIAL_LENGTH} characters.`);
    if (this.#pattern && !this.#pattern.whole.test(serial))
      throw new InputError(`"${serial}" does not match the pattern ${this.#pattern.written}. Scan it again.`);
    const holder = this.slots[this.#serials.indexOf(serial)];
    if (holder !== undefined) throw new InputError(`"${serial}" was already scanned for ${holder}.`);
    this.#serials.push(serial);
  }

  undo(): void {
    this.#serials.pop();
  }
}
