import { entry, groupBy, unique } from "../../core/collections.ts";
import type { Plot } from "../../core/plot.ts";
import { Misses } from "../../stats/misses.ts";
import { upperBound } from "../../stats/proportion.ts";
import type { Estimate } from "../check.ts";

/**
 * Answers against the truth. A classifier answers once a window, however many samples repeat the answer, so the
 * interval counts windows.
 */
export class Score {
  readonly #windows = new Misses();
  readonly #confusion = new Map<string, Map<string, number>>();
  #samples = 0;
  #right = 0;

  /** Adds one window, as the truth and the answer of each of its samples. */
  add(pairs: readonly (readonly [truth: string, answer: string])[]): void {
    if (pairs.length === 0) return;
    const right = pairs.filter(([truth, answer]) => truth === answer).length;
    this.#samples += pairs.length;
    this.#right += right;
    if (2 * right > pairs.length) this.#windows.hit();
    else this.#windows.miss();
    for (const [truth, answer] of pairs) {
      const row = entry(this.#confusion, truth, () => new Map<string, number>());
      row.set(answer, (row.get(answer) ?? 0) + 1);
    }
  }

  /** The share that was right, or nothing if nothing was scored. */
  estimate(name: string): Estimate[] {
    if (this.#samples === 0) return [];
    const value = (100 * this.#right) / this.#samples;
    const { trials, missed } = this.#windows;
    // Samples that are wrong in a mostly right window, and the reverse, move the interval with the value.
    const shift = value - 100 * (1 - missed / trials);
    const bound = (wrong: number): number => 100 * (1 - wrong) + shift;
    return [
      {
        name,
        value,
        n: trials,
        note: this.#commonestMistake(),
        interval: (rule) => {
          const [fewest, most] = this.#windows.interval(rule);
          // Wrong samples that are scattered leave every window mostly right, and are no surer evidence for that.
          const highest = 100 * upperBound((trials * value) / 100, trials, rule);
          return [Math.max(0, bound(most)), Math.min(100, Math.max(highest, bound(fewest)))];
        },
      },
    ];
  }

  plot(title: string): Plot[] {
    if (this.#samples === 0) return [];
    const truths = [...this.#confusion.keys()];
    const answers = unique([...truths, ...[...this.#confusion.values()].flatMap((row) => [...row.keys()])]);
    const cells = truths.map((truth) => answers.map((answer) => this.#confusion.get(truth)?.get(answer) ?? 0));
    const axes = {
      x: { name: "answer", ticks: answers },
      y: { name: "truth", ticks: truths },
      value: { name: "count" },
    };
    return [{ type: "matrix", title, ...axes, cells }];
  }

  #commonestMistake(): string | undefined {
    const [worst] = [...this.#confusion]
      .flatMap(([truth, row]) => [...row].map(([answer, count]) => ({ truth, answer, count })))
      .filter(({ truth, answer }) => truth !== answer)
      .sort((a, b) => b.count - a.count);
    return worst && `commonest mistake: "${worst.answer}" for "${worst.truth}"`;
  }
}

/** A score for each truth by itself, since a rare class can be always wrong and barely move the accuracy. */
export class Recall {
  readonly #scores = new Map<string, Score>();

  add(pairs: readonly (readonly [truth: string, answer: string])[]): void {
    for (const [truth, own] of groupBy(pairs, ([truth]) => truth))
      entry(this.#scores, truth, () => new Score()).add(own);
  }

  estimates(name: string): Estimate[] {
    return [...this.#scores].flatMap(([part, score]) =>
      score.estimate(name).map((estimate) => ({ ...estimate, part })),
    );
  }
}
