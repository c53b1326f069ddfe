import type { Measurements } from "../../config/catalog.ts";
import type { Test } from "../../config/suite.ts";
import { groupBy, unique } from "../../core/collections.ts";
import type { Opening } from "../journal/entries.ts";
import type { Figure, Measurement, TestResult } from "../result.ts";
import { culpritsAmong, excuse, excusedBeside, isSpoilt } from "./blame.ts";
import type { RoundJudge } from "./round.ts";

const keyOf = ({ board, name }: Measurement): string => `${name} ${board}`;

/** Whether a round is a retry or a retest, and so not one of the plan's own. */
export function isRepeat(opening: Opening | undefined): boolean {
  return opening?.without !== undefined || opening?.attempt !== undefined;
}

/** The finished work of a run, test by test. */
export class Ledger {
  measurements: Measurement[] = [];
  readonly superseded: Measurement[] = [];
  figures: Figure[] = [];
  readonly tests: Map<string, TestResult>;
  /** The boards that a `critical` test has put out of the plan's rounds. One whose failure is later excused is retested. */
  readonly dropped = new Set<string>();
  readonly #specs: Measurements;
  readonly #planned: readonly Test[];

  constructor(tests: readonly Test[], specs: Measurements) {
    this.#specs = specs;
    this.#planned = tests;
    this.tests = new Map(
      tests.map(({ name, id, line }) => [
        name,
        { name, id, line, verdict: "not run", duration_s: 0, boards: [], powered: [], notes: [] },
      ]),
    );
  }

  enter(round: RoundJudge, durationS: number, { without, attempt, leftOut }: Opening): void {
    const test = this.tests.get(round.test.name) as TestResult;
    const boards = round.boards.map(({ name }) => name);
    test.duration_s = Math.round((test.duration_s + durationS) * 1000) / 1000;
    if (leftOut) test.not_run = unique([...(test.not_run ?? []), ...leftOut]);
    if (without) this.#retest(test, round, without);
    else if (attempt) this.#retry(test, round, attempt);
    else if (boards.length > 0) {
      test.verdict = "info";
      test.boards = unique([...test.boards, ...boards]);
      test.powered = unique([...test.powered, ...round.powered]);
      this.measurements = this.measurements.concat(round.measurements);
      this.figures.push(...round.figures);
    }
    for (const board of this.failedCritical()) this.dropped.add(board);
  }

  /** Measurements of the round in hand, without the failures that a neighbour known by now may have caused. */
  excused(round: RoundJudge, measurements: readonly Measurement[]): readonly Measurement[] {
    if (!measurements.some(({ verdict }) => verdict === "fail")) return measurements;
    const culprits = culpritsAmong(this.measurements.concat(round.measurements), this.#specs);
    const powered = [...round.powered];
    return measurements.map((one) => excusedBeside(one, powered, culprits, this.#specs));
  }

  /** The boards that may have another attempt at a test: those of which every shortfall may be chance. */
  dueAgain(test: Test): { boards: string[]; attempt: number } {
    const retested = this.tests.get(test.name)?.retested?.boards;
    const shortfalls = (test.retries > 0 ? this.measurements : []).filter(
      (one) => one.test === test.name && (one.verdict === "fail" || one.verdict === "inconclusive"),
    );
    const due = [...groupBy(shortfalls, ({ board }) => board)].filter(
      ([board, own]) =>
        !retested?.includes(board) && own.every(({ retryable, attempt = 1 }) => retryable && attempt <= test.retries),
    );
    return { boards: due.map(([board]) => board), attempt: (due[0]?.[1][0]?.attempt ?? 1) + 1 };
  }

  /** The boards whose failure of a `critical` test stands, with no retry due and no neighbour to blame. */
  failedCritical(): string[] {
    const critical = this.#planned.filter((test) => test.critical);
    if (critical.length === 0) return [];
    const standing = excuse(this.measurements, [...this.tests.values()], this.#specs);
    return critical.flatMap((test) => {
      const due = this.dueAgain(test).boards;
      const failures = standing.filter((one) => one.test === test.name && one.verdict === "fail");
      // One of several boards may have spoilt the others. Were it dropped now, no later test could name it.
      const mayHideCulprit =
        !test.each && unique(failures.map(({ board }) => board)).length > 1 && this.#mayNameCulprit();
      const sure = failures.filter(
        ({ board, name, value }) =>
          !due.includes(board) && !(mayHideCulprit && value !== null && this.#specs[name]?.vulnerable),
      );
      return unique(sure.map(({ board }) => board));
    });
  }

  /** Whether a test that is still to come limits something whose failure disturbs other boards. */
  #mayNameCulprit(): boolean {
    return this.#planned.some(({ name, limits }) => {
      const { verdict, not_run: leftOut } = this.tests.get(name) as TestResult;
      return verdict === "not run" && !leftOut && Object.keys(limits).some((one) => this.#specs[one]?.disturbs);
    });
  }

  /** A retry replaces all that its boards showed in the test, and leaves them marginal at best. */
  #retry(test: TestResult, round: RoundJudge, attempt: number): void {
    const boards = round.boards.map(({ name }) => name);
    const isRedone = (one: { test: string; board?: string | undefined }): boolean =>
      one.test === test.name && boards.includes(one.board ?? "");
    const earlier = this.measurements.filter(isRedone);
    const fellShort = new Set(earlier.filter(({ retryable }) => retryable).map(keyOf));
    const again = round.measurements.map((one): Measurement => {
      const isMarginal = one.verdict === "pass" && fellShort.has(keyOf(one));
      return {
        ...one,
        attempt: isMarginal || one.verdict !== "pass" ? attempt : undefined,
        marginal: isMarginal || one.marginal,
      };
    });
    this.superseded.push(...earlier);
    this.measurements = this.measurements.filter((one) => !isRedone(one)).concat(again);
    this.figures = this.figures.filter((figure) => !isRedone(figure)).concat(round.figures.filter(isRedone));
    test.notes.push(`${boards.join(", ")} tried again, as attempt ${attempt} of ${round.test.retries + 1}`);
  }

  /** A retest replaces only what a neighbour may have spoilt, and supplies what a board was left out of. */
  #retest(test: TestResult, round: RoundJudge, without: readonly string[]): void {
    const boards = round.boards.map(({ name }) => name);
    const victims = this.owedIn(test.name, without).filter((board) => boards.includes(board));
    const missed = test.not_run?.filter((board) => victims.includes(board)) ?? [];
    const spoilt = new Set(this.#spoiltIn(test.name, without).map(keyOf));
    const isRedone = (one: Measurement): boolean =>
      one.test === test.name &&
      victims.includes(one.board) &&
      (missed.includes(one.board) || spoilt.has(keyOf(one)) || this.#specs[one.name]?.vulnerable === true);
    this.superseded.push(...this.measurements.filter(isRedone));
    this.measurements = this.measurements.filter((one) => !isRedone(one)).concat(round.measurements.filter(isRedone));
    if (missed.length > 0) {
      const still = test.not_run?.filter((board) => !missed.includes(board)) ?? [];
      Object.assign(test, { verdict: "info", reason: undefined, not_run: still.length > 0 ? still : undefined });
      test.boards = unique([...test.boards, ...missed]);
    }
    test.retested = { boards: [...(test.retested?.boards ?? []), ...victims], without: [...without] };
    test.notes.push(`${victims.join(", ")} tested again with ${without.join(", ")} switched off`);
  }

  culprits(): string[] {
    return culpritsAmong(this.measurements, this.#specs);
  }

  /** The boards that a retest of this test without the culprits could clear, or that it has yet to judge. */
  owedIn(name: string, culprits: readonly string[]): string[] {
    const { retested, not_run: leftOut = [] } = this.tests.get(name) ?? {};
    const victims = this.#spoiltIn(name, culprits).map(({ board }) => board);
    return unique([...victims, ...leftOut]).filter((board) => !retested?.boards.includes(board));
  }

  #spoiltIn(name: string, culprits: readonly string[]): Measurement[] {
    const powered = this.tests.get(name)?.powered ?? [];
    return this.measurements.filter((one) => one.test === name && isSpoilt(one, powered, culprits, this.#specs));
  }
}
