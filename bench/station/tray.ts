import type { Loading } from "../app/sockets.ts";
import type { Rig } from "../config/rig.ts";
import { InputError } from "../core/errors.ts";
import { type Label, readLabel, type SerialPattern } from "./scanner.ts";

/** Typed in place of a serial number. A bare Enter would not do, because many scanners send a second line end. */
export const EMPTY = "-";
export const REST_EMPTY = "--";

/** The boards for the next run, as they are scanned. A known-good board stays in the rig. */
export class Tray {
  readonly slots: readonly string[];
  readonly #pattern: SerialPattern | undefined;
  /** One for each socket that has been dealt with, and undefined for one that is left empty. */
  readonly #labels: (Label | undefined)[] = [];

  constructor({ boards }: Pick<Rig, "boards">, pattern?: SerialPattern) {
    const changing = boards.filter(({ reference }) => !reference);
    this.slots = (changing.length > 0 ? changing : boards).map(({ name }) => name);
    this.#pattern = pattern;
  }

  /** The board to scan now. Undefined when the tray is full. */
  get next(): string | undefined {
    return this.slots[this.count];
  }

  get count(): number {
    return this.#labels.length;
  }

  /** By board name. */
  get serials(): Record<string, string> {
    return Object.fromEntries(this.#filled().map(([name, { serial }]) => [name, serial]));
  }

  get empty(): string[] {
    return this.slots.slice(0, this.count).filter((_, index) => !this.#labels[index]);
  }

  get boardTags(): NonNullable<Loading["boardTags"]> {
    const tagged = this.#filled().filter(([, { tags }]) => Object.keys(tags).length > 0);
    return Object.fromEntries(tagged.map(([name, { tags }]) => [name, tags]));
  }

  get question(): string {
    const place = this.slots.length > 1 ? ` (${this.count + 1} of ${this.slots.length})` : "";
    return `Scan or type the serial number of ${this.next}${place}`;
  }

  /** Takes a label, or a word that leaves sockets empty. Throws an InputError for what cannot be right. */
  scan(text: string): void {
    const word = text.trim();
    if (word === EMPTY || word === REST_EMPTY) {
      this.#leaveEmpty(word === EMPTY ? 1 : this.slots.length - this.count);
      return;
    }
    const label = readLabel(text, this.#pattern);
    // Caps Lock turns a scanner's letters over.
    const [holder] = this.#filled().find(([, { serial }]) => serial.toUpperCase() === label.serial.toUpperCase()) ?? [];
    if (holder !== undefined) throw new InputError(`"${label.serial}" was already scanned for ${holder}.`);
    this.#labels.push(label);
  }

  undo(): void {
    this.#labels.pop();
  }

  #leaveEmpty(sockets: number): void {
    if (this.empty.length + sockets === this.slots.length)
      throw new InputError("Every socket would be empty. Scan a board for one of them.");
    this.#labels.push(...Array<undefined>(sockets).fill(undefined));
  }

  #filled(): [string, Label][] {
    return this.#labels.flatMap((label, index) => (label ? [[this.slots[index], label] as [string, Label]] : []));
  }
}
