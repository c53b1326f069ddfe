/** How the boards stand while their run goes on. No board has passed before the end, but one may have failed. */
import type { Measurements } from "../config/catalog.ts";
import type { Entry } from "../run/journal/entries.ts";
import { isSpoilt } from "../run/judge/blame.ts";
import { isRepeat } from "../run/judge/ledger.ts";
import type { Measurement } from "../run/result.ts";

export interface Standing {
  readonly failure: Measurement;
  /** False while a retry may yet pass, or a bad neighbour may turn out to be the cause. */
  readonly isFinal: boolean;
}

export class Standings {
  /** The boards that a test has left out, after a critical test had failed. */
  readonly leftOut = new Set<string>();
  readonly #specs: Measurements;
  #boards: readonly { name: string; reference?: boolean | undefined }[] = [];
  #failures: Measurement[] = [];
  #test: string | undefined;

  constructor(specs: Measurements) {
    this.#specs = specs;
  }

  entry(entry: Entry): void {
    if (entry.type === "run") this.#boards = entry.boards;
    if (entry.type !== "test") return;
    this.#test = entry.name;
    for (const board of entry.leftOut ?? []) this.leftOut.add(board);
    if (!isRepeat(entry)) return;
    const isRedone = (one: Measurement): boolean =>
      one.test === entry.name && entry.boards.includes(one.board) && !this.#isFinal(one);
    this.#failures = this.#failures.filter((one) => !isRedone(one));
  }

  measured(measurements: readonly Measurement[]): void {
    for (const one of measurements) if (one.verdict === "fail") this.#failures.push(one);
  }

  of(board: string): Standing | undefined {
    // Once a known-good board has failed, the rig is in doubt, and no other board's failure counts.
    const isKnownGood = ({ board: name }: Measurement): boolean =>
      this.#boards.some((one) => one.name === name && one.reference);
    if (this.#failures.some(isKnownGood)) return undefined;
    const own = this.#failures.filter((one) => one.board === board);
    const failure = own.find((one) => this.#isFinal(one)) ?? own[0];
    return failure && { failure, isFinal: this.#isFinal(failure) };
  }

  #isFinal(failure: Measurement): boolean {
    // A test's retries come before the next test.
    if (failure.retryable && failure.test === this.#test) return false;
    const neighbours = this.#boards.map(({ name }) => name).filter((name) => name !== failure.board);
    return !isSpoilt(failure, neighbours, neighbours, this.#specs);
  }
}
