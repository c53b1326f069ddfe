import { entry } from "../core/collections.ts";
import { RigError } from "../core/errors.ts";
import type { VirtualBoard } from "./board.ts";

/** Throws if the value is not one that the stimulus can take. */
export type StimulusListener = (value: string, boards: readonly VirtualBoard[]) => void;

/** What acts on the boards, and what observes them, besides the radio. A network says which of each it has. */
export class Stimuli {
  readonly #listeners = new Map<string, StimulusListener[]>();
  readonly #meters = new Map<string, (board: VirtualBoard) => number>();

  on(name: string, listener: StimulusListener): void {
    entry(this.#listeners, name, () => []).push(listener);
  }

  has(name: string): boolean {
    return this.#listeners.has(name);
  }

  meter(name: string, read: (board: VirtualBoard) => number): void {
    this.#meters.set(name, read);
  }

  set(name: string, value: string, boards: readonly VirtualBoard[]): void {
    const listeners = this.#listeners.get(name);
    if (!listeners) throw new RigError(`no stimulus is named ${name}`);
    for (const listener of listeners) listener(value, boards);
  }

  read(name: string, board: VirtualBoard): number {
    const read = name === "current" ? () => board.currentA() : this.#meters.get(name);
    if (!read) throw new RigError(`no meter is named ${name}`);
    return read(board);
  }
}
