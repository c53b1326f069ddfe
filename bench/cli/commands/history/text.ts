/** What `history` shows to people. */
import { tagsText } from "../../../config/tags.ts";
import { unique } from "../../../core/collections.ts";
import { limitText, numberText, printable, quantityText } from "../../../reports/words.ts";
import type { Change, Comparison, Side } from "../../../store/compare.ts";
import type { Attempt, LotEntry } from "../../../store/find.ts";
import type { LotMeasurement, LotSummary, Yield } from "../../../store/lot.ts";
import { FEWEST_FOR_OUTLIERS } from "../../../store/outliers.ts";
import type { Exclusion } from "../../../store/schema.ts";
import { bandText, groupText, notPassedLines } from "../../../store/words.ts";

export const VIRTUAL = "VIRTUAL RUNS: the boards were simulated, and no hardware was tested.";
export const BARS = "▁▂▃▄▅▆▇█";
const EXCLUSIONS: Readonly<Record<Exclusion, string>> = {
  aborted: "aborted",
  error: "rig error",
  partial: "partial run",
  reference: "known-good board",
};

/** Aligned columns, less those that are empty in every row. A cell stays on its line, whatever it holds. */
export function table(headings: readonly string[], rows: readonly (readonly (string | null)[])[]): string[] {
  if (rows.length === 0) return [];
  const cells = [headings, ...rows].map((row) => row.map((cell) => printable(cell ?? "").replace(/[\t\n]/g, " ")));
  const used = [...headings.keys()].filter((column) => rows.some((row) => row[column]));
  const widths = used.map((column) => cells.reduce((most, row) => Math.max(most, row[column]?.length ?? 0), 0));
  return cells.map((row) =>
    used
      .map((column, index) => (row[column] ?? "").padEnd(widths[index] ?? 0))
      .join("  ")
      .trimEnd(),
  );
}

function localTime(iso: string): string {
  const date = new Date(iso);
  return new Date(date.getTime() - date.getTimezoneOffset() * 60_000).toISOString().slice(0, 16).replace("T", " ");
}

const counted = (count: number, noun: string): string => `${numberText(count)} ${noun}${count === 1 ? "" : "s"}`;

export function attemptLines(attempts: readonly Attempt[]): string[] {
  const rows = attempts.map(
    ({ started_at, run, serial, board, lot, suite, firmware, verdict, excluded, causes, tags }) => [
      localTime(started_at),
      run.slice(0, 8),
      serial,
      board,
      lot,
      suite,
      firmware,
      tagsText(tags),
      verdict.toUpperCase(),
      [
        excluded && excluded !== verdict && `(${EXCLUSIONS[excluded]})`,
        unique(causes.map(({ name }) => name)).join(", "),
      ]
        .filter(Boolean)
        .join(" "),
    ],
  );
  const lines = table(
    ["Started", "Run", "Serial", "Board", "Lot", "Suite", "Firmware", "Tags", "Verdict", "Why"],
    rows,
  );
  return attempts[0]?.virtual ? [...lines, VIRTUAL] : lines;
}

export function lotsLines(lots: readonly LotEntry[]): string[] {
  const lines = table(
    ["Lot", "Runs", "First", "Last"],
    lots.map(({ lot, runs, first_at, last_at }) => [lot, numberText(runs), localTime(first_at), localTime(last_at)]),
  );
  return lots[0]?.virtual ? [...lines, VIRTUAL] : lines;
}

function yieldText({ pass, fail, inconclusive, percent }: Yield): string {
  if (percent === null) return "no board counts";
  // Rounded down, so that a lot with a failure never reads 100 %.
  const share = `${Math.floor(10 * percent + 1e-9) / 10} %`.padEnd(6);
  return `${share}  ${numberText(pass)} passed, ${numberText(fail)} failed, ${numberText(inconclusive)} inconclusive`;
}

/** An empty bin is a dot, so that a single stray board shows. */
function histogramText({ histogram, unit }: LotMeasurement): string {
  const [first, last] = [histogram[0], histogram.at(-1)];
  if (!first || !last || first === last) return "";
  const tallest = Math.max(...histogram.map(({ count }) => count));
  const bars = histogram.map(({ count }) => BARS[Math.ceil((BARS.length * count) / tallest) - 1] ?? "·");
  return `${bars.join("")}  ${quantityText(first.from, unit, 3)} to ${quantityText(last.to, unit, 3)}`;
}

function measurementRow(measurement: LotMeasurement): string[] {
  const { test, label, unit, limit, n, missing, mean, sd, cpk } = measurement;
  return [
    test,
    label,
    `${numberText(n)}${missing > 0 ? ` (${missing} missing)` : ""}`,
    mean === null ? "-" : quantityText(mean, unit),
    sd === null ? "-" : quantityText(sd, unit, 3),
    limitText(limit, unit),
    cpk === null ? "-" : numberText(cpk, 3),
    histogramText(measurement),
  ];
}

function outlierLines({ outliers, final }: LotSummary): string[] {
  if (final.pass < FEWEST_FOR_OUTLIERS)
    return [`Outliers are looked for once ${FEWEST_FOR_OUTLIERS} boards have passed.`];
  if (outliers.length === 0) return ["No passing board is an outlier."];
  const rows = outliers.flatMap(({ serial, board, run, measurements }) =>
    measurements.map((one) => [
      serial,
      board,
      run.slice(0, 8),
      one.test,
      one.label,
      quantityText(one.value, one.unit),
      bandText(one),
    ]),
  );
  return [
    `Outliers: ${counted(outliers.length, "board")} passed, far from the rest of the lot`,
    ...table(["Serial", "Board", "Run", "Test", "Measurement", "Value", "The lot's band"], rows),
  ];
}

function summaryLines(summary: LotSummary): string[] {
  const { lot, boards, retested, unnamed, first_pass, final, excluded, causes, measurements } = summary;
  const leftOut = Object.entries(EXCLUSIONS).flatMap(([key, words]) => {
    const count = excluded[key as Exclusion];
    return count > 0 ? [`${words} ${numberText(count)}`] : [];
  });
  const sections = [
    [
      `Lot ${lot}, ${groupText(summary)}: ${counted(boards, "board")}, ${numberText(retested)} retested`,
      `First-pass yield  ${yieldText(first_pass)}`,
      `Final yield       ${yieldText(final)}`,
      ...(leftOut.length > 0 ? [`Left out of yield: ${leftOut.join(", ")}`] : []),
      ...(unnamed > 0 ? [`With no serial number, so that a retest counts as a new board: ${numberText(unnamed)}`] : []),
    ],
    table(
      ["Boards", "Failed test", "Cause"],
      causes.map((cause) => [numberText(cause.boards), cause.test, cause.name]),
    ),
    notPassedLines(summary).map((line) => line.replace(/[\t\n]/g, " ")),
    outlierLines(summary),
    table(["Test", "Measurement", "n", "Mean", "SD", "Limit", "Cpk", "Histogram"], measurements.map(measurementRow)),
  ];
  return sections.filter((lines) => lines.length > 0).flatMap((lines) => [...lines, ""]);
}

export function lotLines(summaries: readonly LotSummary[]): string[] {
  const lines = summaries.flatMap(summaryLines);
  return summaries[0]?.virtual ? [...lines, VIRTUAL] : lines.slice(0, -1);
}

function sideText({ value, n, failed }: Side, unit: string): string {
  const remarks = [n > 1 && `n ${n}`, failed > 0 && (n > 1 ? `${failed} failed` : "failed")].filter(Boolean);
  return `${value === null ? "no value" : quantityText(value, unit)}${remarks.length > 0 ? ` (${remarks.join(", ")})` : ""}`;
}

function changeRow({ status, test, board, label, unit, a, b, difference, uncertainty }: Change): (string | null)[] {
  return [
    status === "moved" ? "MOVED" : status,
    board,
    test,
    label,
    sideText(a, unit),
    sideText(b, unit),
    difference === null ? null : `${difference > 0 ? "+" : ""}${quantityText(difference, unit, 3)}`,
    uncertainty === null ? null : `± ${quantityText(uncertainty, unit, 2)}`,
  ];
}

export function comparisonLines({ kind, a, b, virtual, changes }: Comparison, verbose = false): string[] {
  const isNews = (change: Change): boolean =>
    change.status === "moved" ||
    change.a.failed > 0 !== change.b.failed > 0 ||
    (change.status !== "steady" && change.has_limit);
  const count = (status: Change["status"]): number => changes.filter((change) => change.status === status).length;
  return [
    `A: ${kind} ${a}`,
    `B: ${kind} ${b}`,
    ...table(
      ["", "Board", "Test", "Measurement", "A", "B", "B - A", "Uncertainty"],
      changes.filter((change) => verbose || isNews(change)).map(changeRow),
    ),
    `Of ${counted(changes.length, "measurement")}, ${count("moved")} moved and ${count("steady")} stayed within their uncertainty.`,
    ...(count("unknown") > 0 ? [`Different, with no known uncertainty: ${count("unknown")}`] : []),
    ...(count("missing") > 0 ? [`With a value on one side only: ${count("missing")}`] : []),
    ...(virtual ? [VIRTUAL] : []),
  ];
}
