import type { Measurements } from "../../config/catalog.ts";
import type { Test } from "../../config/suite.ts";
import { unique } from "../../core/collections.ts";
import type { Figure, Measurement, TestResult } from "../result.ts";
import { culpritsAmong, isSpoilt } from "./blame.ts";
import type { RoundJudge } from "./round.ts";

/** The finished work of a run, test by test. */
export class Ledger {
  measurements: Measurement[] = [];
  readonly superseded: Measurement[] = [];
  readonly figures: Figure[] = [];
  readonly tests: Map<string, TestResult>;
  readonly #specs: Measurements;

  constructor(tests: readonly Test[], specs: Measurements) {
    this.#specs = specs;
    this.tests = new Map(
      tests.map(({ name, id, line }) => [
        name,
        { name, id, line, verdict: "not run", duration_s: 0, boards: [], powered: [], notes: [] },
      ]),
    );
  }

  /** `without` is given for a retest, which replaces only what a neighbour may have spoilt. */
  enter(round: RoundJudge, durationS: number, without: readonly string[] | undefined): void {
    const test = this.tests.get(round.test.name) as TestResult;
    const boards = round.boards.map(({ name }) => name);
    test.duration_s = Math.round((test.duration_s + durationS) * 1000) / 1000;
    if (!without) {
      test.verdict = "info";
      test.boards = unique([...test.boards, ...boards]);
      test.powered = unique([...test.powered, ...round.powered]);
      this.measurements = this.measurements.concat(round.measurements);
      this.figures.push(...round.figures);
      return;
    }
    const victims = this.victimsIn(test.name, without).filter((board) => boards.includes(board));
    const keyOf = ({ board, name }: Measurement): string => `${name} ${board}`;
    const spoilt = new Set(this.#spoiltIn(test.name, without).map(keyOf));
    const isRedone = (one: Measurement): boolean =>
      one.test === test.name &&
      victims.includes(one.board) &&
      (spoilt.has(keyOf(one)) || this.#specs[one.name]?.vulnerable === true);
    this.superseded.push(...this.measurements.filter(isRedone));
    this.measurements = this.measurements.filter((one) => !isRedone(one)).concat(round.measurements.filter(isRedone));
    test.retested = { boards: [...(test.retested?.boards ?? []), ...victims], without: [...without] };
    test.notes.push(`${victims.join(", ")} tested again with ${without.join(", ")} switched off`);
  }

  culprits(): string[] {
    return culpritsAmong(this.measurements, this.#specs);
  }

  /** The boards that a retest of this test without the culprits could clear. */
  victimsIn(name: string, culprits: readonly string[]): string[] {
    const retested = this.tests.get(name)?.retested?.boards;
    return unique(this.#spoiltIn(name, culprits).map(({ board }) => board)).filter(
      (board) => !retested?.includes(board),
    );
  }

  #spoiltIn(name: string, culprits: readonly string[]): Measurement[] {
    const powered = this.tests.get(name)?.powered ?? [];
    return this.measurements.filter((one) => one.test === name && isSpoilt(one, powered, culprits, this.#specs));
  }
}
