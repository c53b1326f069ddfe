/** Judges and prints a model's validation, and writes the model. */
import { accessSync, constants, existsSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import type { Estimate } from "../../../checks/check.ts";
import { Score } from "../../../checks/classifier/score.ts";
import { DEFAULT_CONFIDENCE } from "../../../config/limits.ts";
import { quantityOption } from "../../../config/options.ts";
import { entry, sum } from "../../../core/collections.ts";
import { InputError, messageOf } from "../../../core/errors.ts";
import { MAX_SOURCE_BYTES } from "../../../core/text.ts";
import { Terminal } from "../../../reports/terminal.ts";
import { judge } from "../../../run/judge/verdict.ts";
import { modelText } from "../checks/models/file.ts";
import type { TableOptions } from "./tables.ts";

export interface TrainOptions extends TableOptions {
  readonly out: string;
  readonly force?: boolean;
  readonly minAccuracy?: string;
  readonly virtual?: boolean;
  readonly json?: boolean;
}

type Pair = readonly [truth: string, answer: string];

const EXIT_CODES: Readonly<Record<string, number>> = { fail: 1, inconclusive: 4 };
const percent = (value: number | null | undefined): string => `${value?.toFixed(2)} %`;

function tableLines(rows: readonly (readonly string[])[]): string[] {
  const widths = (rows[0] ?? []).map((_, column) => Math.max(...rows.map((row) => row[column]?.length ?? 0)));
  return rows.map((row) =>
    row.map((cell, column) => cell[column === 0 ? "padEnd" : "padStart"](widths[column] ?? 0)).join("  "),
  );
}

/** One run of `train`. Progress goes to standard error, and the validation to standard output. */
export class Training {
  readonly terminal = new Terminal(process.stderr);
  readonly #minAccuracy: number | undefined;
  readonly #whole = new Score();
  readonly #subjects = new Map<string, number>();
  readonly #confusion = new Map<string, Map<string, number>>();

  /** Refuses now what would otherwise fail after all the work. */
  constructor(readonly options: TrainOptions) {
    const { out, force, minAccuracy } = options;
    this.#minAccuracy = quantityOption("--min-accuracy", minAccuracy, "%");
    if ((this.#minAccuracy ?? 0) > 100) throw new InputError("--min-accuracy: must be at most 100 %");
    if (existsSync(out) && !force) throw new InputError(`${out} exists. Choose another --out, or add --force.`);
    try {
      accessSync(dirname(out), constants.W_OK);
    } catch (error) {
      throw new InputError(`cannot write ${out}: ${messageOf(error)}`);
    }
  }

  /** `test` trains without a subject, and returns that subject's answers, in groups that count as one trial each. */
  async validate(subjects: readonly string[], test: (subject: string) => Iterable<readonly Pair[]>): Promise<void> {
    if (subjects.length < 2) {
      throw new InputError(`leaving one subject out needs two subjects or more, and there is only "${subjects[0]}"`);
    }
    for (const [index, subject] of subjects.entries()) {
      let [right, count] = [0, 0];
      for (const pairs of test(subject)) {
        this.#whole.add(pairs);
        for (const [truth, answer] of pairs) {
          const row = entry(this.#confusion, truth, () => new Map<string, number>());
          row.set(answer, (row.get(answer) ?? 0) + 1);
          right += Number(truth === answer);
          count++;
        }
      }
      this.#subjects.set(subject, (100 * right) / count);
      this.terminal.line(`validated ${index + 1}/${subjects.length}  ${subject}`, "dim");
      // Lets the progress out, and a signal in.
      await new Promise(setImmediate);
    }
  }

  /** Returns the exit code. */
  finish(header: { format: number; kind: string }, body: object, size: string): number {
    const { out, json, virtual = false } = this.options;
    const min = this.#minAccuracy;
    const limit = min === undefined ? undefined : { min, confidence: DEFAULT_CONFIDENCE };
    const { value, interval, n, verdict } = judge(
      this.#whole.estimate("accuracy")[0] as Estimate,
      { unit: "%" },
      limit,
      { sequential: false },
    );
    const classes = [...this.#confusion.keys()].sort();
    const confusion = classes.map((truth) => classes.map((answer) => this.#confusion.get(truth)?.get(answer) ?? 0));
    const recall = confusion.map((row, index) => (100 * (row[index] ?? 0)) / sum(row));
    const validation = {
      accuracy: Number(value?.toFixed(2)),
      subjects: this.#subjects.size,
      samples: sum(confusion.flat()),
    };
    this.#write(modelText({ ...header, virtual, validation, ...body }));

    if (json) {
      const subjects = Object.fromEntries(this.#subjects);
      const report = { format: 1, model: out, virtual, verdict, accuracy: value, interval, n, subjects };
      process.stdout.write(`${JSON.stringify({ ...report, classes, recall, confusion })}\n`);
    } else {
      const terminal = new Terminal(process.stdout);
      const bySubject = [...this.#subjects].map(([subject, accuracy]) => [subject, percent(accuracy)]);
      const byClass = classes.map((name, row) => [name, ...(confusion[row] ?? []).map(String), percent(recall[row])]);
      for (const line of [
        ...tableLines([["left out", "accuracy"], ...bySubject]),
        "",
        ...tableLines([["truth \\ answer", ...classes, "recall"], ...byClass]),
        "",
      ]) {
        terminal.line(line);
      }
      const bounds = `${percent(interval?.[0])} to ${percent(interval?.[1])}, from ${n} windows`;
      const against = min === undefined ? "" : `   limit ≥ ${min} %`;
      terminal.verdict(verdict, `accuracy leaving one subject out  ${percent(value)} (${bounds})${against}`);
      terminal.line(`wrote ${out}: ${size}${virtual ? ", marked as trained on virtual data" : ""}`);
    }
    return EXIT_CODES[verdict] ?? 0;
  }

  #write(text: string): void {
    const { out } = this.options;
    if (Buffer.byteLength(text) > MAX_SOURCE_BYTES) {
      throw new InputError("the model would be over 1 MiB, which no suite can load. Are the labels right?");
    }
    const part = `${out}.${process.pid}.part`;
    try {
      writeFileSync(part, text);
      renameSync(part, out);
    } catch (error) {
      rmSync(part, { force: true });
      throw new InputError(`cannot write ${out}: ${messageOf(error)}`);
    }
  }
}
