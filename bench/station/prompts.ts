import { type Settle, settleable } from "../core/clock.ts";
import type { Operator } from "../instruments/driver.ts";

export interface Prompt extends Settle<string> {
  readonly id: number;
  readonly message: string;
}

/** Questions that wait for a person. Those from instruments that work side by side take turns. */
export class Prompts implements Operator {
  #queue: Prompt[] = [];
  #count = 0;
  readonly #show: ((prompt: Prompt) => void) | undefined;

  /** `show` is called when a question's turn has come. */
  constructor(show?: (prompt: Prompt) => void) {
    this.#show = show;
  }

  get current(): Prompt | undefined {
    return this.#queue[0];
  }

  ask(message: string, signal: AbortSignal): Promise<string> {
    return settleable<string>((settle) => {
      const prompt = { ...settle, id: ++this.#count, message };
      if (this.#queue.push(prompt) === 1) this.#show?.(prompt);
      return () => {
        const wasCurrent = this.current === prompt;
        this.#queue = this.#queue.filter((other) => other !== prompt);
        if (wasCurrent && this.current) this.#show?.(this.current);
      };
    }, signal);
  }
}
