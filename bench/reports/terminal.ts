import { styleText } from "node:util";
import { groupBy } from "../core/collections.ts";
import type { Opening } from "../run/journal/entries.ts";
import type { BoardResult, Measurement, RequirementResult, Result } from "../run/result.ts";
import type { Progress } from "../run/run.ts";
import {
  boardText,
  durationText,
  gapsAmong,
  intervalText,
  limitText,
  pointText,
  printable,
  type Reason,
  reasonsIn,
  remarksOn,
  shownName,
  valueText,
} from "./words.ts";

type Style = Parameters<typeof styleText>[0];

const REDRAW_MS = 100;
const PLAIN_PROGRESS_MS = 30_000;
/** A board's summary repeats at most this many of its shortfalls. */
const REPEATED = 6;
const BADGES: Readonly<Record<string, [word: string, style: Style]>> = {
  pass: ["PASS", ["bgGreen", "black"]],
  marginal: ["PASS", ["bgYellow", "black"]],
  fail: ["FAIL", ["bgRed", "whiteBright", "bold"]],
  inconclusive: ["INCONCLUSIVE", ["bgYellow", "black"]],
  error: ["RIG ERROR", ["bgMagenta", "whiteBright", "bold"]],
  aborted: ["ABORTED", ["bgMagenta", "whiteBright", "bold"]],
  skipped: ["SKIPPED", "dim"],
  "not run": ["NOT RUN", "dim"],
  "not tested": ["NOT TESTED", "yellow"],
  waived: ["WAIVED", "yellow"],
  info: ["info", "dim"],
};

export interface Output {
  write(text: string): unknown;
  readonly isTTY?: boolean;
  readonly columns?: number;
}

/** What a technician reads. With no terminal it is plain lines; with `NO_COLOR` it has no colour. */
export class Terminal {
  readonly #output: Output;
  readonly #isLive: boolean;
  readonly #hasColour: boolean;
  readonly #verbose: boolean;
  #hasStatus = false;
  #isPaused = false;
  #drawnAtMs = performance.now();
  #heading: string | undefined;

  constructor(output: Output, { verbose = false, environment = process.env } = {}) {
    this.#output = output;
    this.#isLive = output.isTTY === true && environment.TERM !== "dumb";
    this.#hasColour = this.#isLive && !environment.NO_COLOR;
    this.#verbose = verbose;
  }

  line(text = "", style?: Style): void {
    this.#write(style ? this.#styled(style, printable(text)) : printable(text));
  }

  verdict(verdict: string, text: string): void {
    this.#write(`${this.#badge(verdict)}  ${printable(text)}`);
  }

  warn(text: string): void {
    this.line(`warning: ${text}`, "yellow");
  }

  gaps(requirements: readonly RequirementResult[]): void {
    for (const { verdict, ids, reason } of gapsAmong(requirements))
      this.verdict(verdict, `${ids.join(", ")}: ${reason}`);
  }

  /** Keeps the progress line off the screen while something else, such as a prompt, uses it. */
  async whilePaused<T>(work: () => Promise<T>): Promise<T> {
    this.#clearStatus();
    this.#isPaused = true;
    return work().finally(() => {
      this.#isPaused = false;
    });
  }

  progress({ test, point, elapsedS, remainingS }: Progress): void {
    if (this.#isPaused || performance.now() - this.#drawnAtMs < (this.#isLive ? REDRAW_MS : PLAIN_PROGRESS_MS)) return;
    this.#drawnAtMs = performance.now();
    const text = printable(
      [`up to ${durationText(remainingS)} left`, test, pointText(point)].filter(Boolean).join("  "),
    );
    if (!this.#isLive) {
      this.#write(`... ${text}`);
      return;
    }
    const filled = Math.round((20 * elapsedS) / (elapsedS + remainingS || 1));
    this.#output.write(
      `\r\x1b[2K${`${"█".repeat(filled).padEnd(20, "░")} ${text}`.slice(0, (this.#output.columns || 80) - 1)}`,
    );
    this.#hasStatus = true;
  }

  /** Says so when the verdicts of the round that opens will replace earlier ones. */
  opening({ name, boards, attempt, without }: Opening): void {
    if (!without && !attempt) return;
    this.#heading = name;
    const why = without
      ? `with ${without.join(", ")} switched off, in case of collisions`
      : `for ${boards.join(", ")}: attempt ${attempt}`;
    this.line(
      `
${name}, again ${why}`,
      "bold",
    );
  }

  /** A line for each measurement with a limit, under its test's name. A test with no limits shows all its values. */
  measured(measurements: readonly Measurement[]): void {
    const hasLimits = measurements.some(({ verdict }) => verdict !== "info");
    // RSSI reads high near the floor, so it is never shown without the loss beside it.
    const hasRssi = measurements.some(({ name, verdict }) => name === "link.rssi" && verdict !== "info");
    const isSearch = measurements.some(({ name, point }) => name === "link.per" && point?.attenuation !== undefined);
    const isShown = ({ name, verdict }: Measurement): boolean =>
      verdict !== "info" ||
      this.#verbose ||
      (!hasLimits && !isSearch) ||
      (name === "link.per" && (hasRssi || !hasLimits));
    const shown = measurements.filter(isShown);
    const [first] = shown;
    if (first && first.test !== this.#heading) {
      this.#heading = first.test;
      this.line();
      this.line(first.test, "bold");
    }
    this.table(shown);
  }

  table(measurements: readonly Measurement[], indent = "  ", reasons: readonly Reason[] = []): void {
    const rows = measurements.map((measurement) => {
      const { board, limit, unit, after_s: afterS, verdict } = measurement;
      const figures = `${valueText(measurement)} ${intervalText(measurement)}`.trim();
      const after = verdict === "fail" && afterS ? `after ${durationText(afterS)}` : "";
      const name = shownName(measurement);
      return [board, measurement.title ?? "", name, figures, limit ? `limit ${limitText(limit, unit)}` : "", after].map(
        printable,
      );
    });
    const widths = [0, 0, 18, 26, 0, 0].map((least, column) =>
      rows.reduce((most, row) => Math.max(most, row[column]?.length ?? 0), least),
    );
    const wordLength = ({ verdict }: Measurement): number => BADGES[verdict]?.[0].length ?? 0;
    const widest = measurements.reduce((most, measurement) => Math.max(most, wordLength(measurement)), 0);
    for (const [index, measurement] of measurements.entries()) {
      const gap = " ".repeat(2 + widest - wordLength(measurement));
      const cells = rows[index]
        ?.map((cell, column) => cell.padEnd(widths[column] ?? 0))
        .filter(Boolean)
        .join("  ");
      this.#write(
        `${indent}${this.#badge(measurement.marginal ? "marginal" : measurement.verdict)}${gap}${cells?.trimEnd()}`,
      );
      const causes = reasons.find((reason) => reason.measurement === measurement)?.causes;
      for (const remark of [...remarksOn(measurement), ...(causes ? [causes] : [])])
        this.line(`${indent}${" ".repeat(widest + 2)}${remark}`, "dim");
    }
  }

  /** The verdict of each board with its causes, and then that of the run. */
  summary(result: Result, { repeat = true } = {}): void {
    const shortfalls = groupBy(
      result.measurements.filter(({ verdict }) => verdict !== "pass" && verdict !== "info"),
      ({ board }) => board,
    );
    this.line();
    for (const { name, verdict, reason, notes, not_run: leftOut } of result.tests) {
      if (leftOut && verdict !== "skipped") this.verdict("not run", `${name}, for ${leftOut.join(", ")}`);
      if (verdict === "skipped" || (verdict === "not run" && !leftOut) || reason !== undefined)
        this.#write(`${this.#badge(verdict)}  ${printable(verdict === "skipped" ? `${name}: ${reason}` : name)}`);
      for (const note of notes) this.line(`note  ${name}: ${note}`, "dim");
    }
    if (!result.run?.partial && !["error", "aborted"].includes(result.verdict)) this.gaps(result.requirements ?? []);
    for (const board of result.boards.filter(({ verdict }) => verdict !== "info"))
      this.#board(board, repeat ? (shortfalls.get(board.name) ?? []) : []);
    if (result.reason) this.#write(`\n${this.#badge(result.verdict, true)}  ${printable(result.reason)}`);
    if (result.unsafe) this.line(result.unsafe, ["red", "bold"]);
    for (const { name } of result.run?.instruments.filter(({ overdue }) => overdue) ?? [])
      this.warn(`the calibration of ${name} is overdue`);
    if (result.run?.partial) this.warn("only part of the suite was judged, so this qualifies no board");
    if (result.virtual) this.line("\nVIRTUAL RUN: the boards were simulated, and no hardware was tested.", "cyan");
  }

  #board(board: BoardResult, shortfalls: Measurement[]): void {
    const remark = [board.marginal && "marginal", board.reference && "known-good board"].filter(Boolean).join(", ");
    const name = this.#styled("bold", printable(boardText(board)));
    this.#write(
      `${this.#badge(board.marginal ? "marginal" : board.verdict, true)}  ${name}${remark && `  (${remark})`}`,
    );
    const worstFirst = shortfalls.toSorted((a, b) => Number(b.verdict === "fail") - Number(a.verdict === "fail"));
    const shown = worstFirst.slice(0, REPEATED).map((one) => ({ ...one, board: one.test }));
    this.table(shown, "      ", reasonsIn(shown));
    if (shortfalls.length > REPEATED) this.line(`      and ${shortfalls.length - REPEATED} more`, "dim");
  }

  #badge(verdict: string, isLarge = false): string {
    const [word, style] = BADGES[verdict] ?? [verdict, "dim"];
    return this.#styled(style, isLarge && this.#hasColour ? `      ${word}      ` : word);
  }

  #styled(style: Style, text: string): string {
    return this.#hasColour ? styleText(style, text, { validateStream: false }) : text;
  }

  #clearStatus(): void {
    if (this.#hasStatus) this.#output.write("\r\x1b[2K");
    this.#hasStatus = false;
  }

  #write(text: string): void {
    this.#clearStatus();
    this.#output.write(`${text}\n`);
  }
}
