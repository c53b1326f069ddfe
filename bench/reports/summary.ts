/** A run in a screenful of Markdown, for a CI job's page. */
import type { Measurement, Result } from "../run/result.ts";
import {
  causesText,
  durationText,
  gapsAmong,
  intervalText,
  leftOutText,
  limitText,
  printable,
  remarksOn,
  shownName,
  valueText,
} from "./words.ts";

/** GitHub drops a summary of more than 1 MiB. */
const MOST_ROWS = 50;
const MOST_CHARACTERS = 500;
const WORST_FIRST = ["error", "fail", "inconclusive", "pass"];

/** As code, a name can make no markup, link, mention or emoji. Only a table's bar still needs escaping there. */
function literal(text: string | undefined): string {
  const flat = printable((text ?? "").slice(0, MOST_CHARACTERS))
    .replace(/\s+/g, " ")
    .trim();
  const fence = "`".repeat(Math.max(0, ...(flat.match(/`+/g) ?? []).map(({ length }) => length)) + 1);
  return flat && (fence.length > 1 ? `${fence} ${flat} ${fence}` : `${fence}${flat}${fence}`);
}

function word({ verdict, marginal }: { verdict: string; marginal?: true | undefined }): string {
  if (marginal) return "pass (marginal)";
  if (["pass", "info", "skipped"].includes(verdict)) return verdict;
  return `**${verdict === "error" ? "RIG ERROR" : verdict.toUpperCase()}**`;
}

function table(headings: readonly string[], rows: readonly string[][]): string {
  if (rows.length === 0) return "";
  // Some renderers take a backslash before a bar as escaped, and would then end the cell there.
  const line = (cells: readonly string[]): string =>
    `| ${cells.map((cell) => cell.replace(/(\\*)\|/g, "$1$1\\|")).join(" | ")} |`;
  const more = rows.length > MOST_ROWS ? `\n\nAnd ${rows.length - MOST_ROWS} more, in the full report.` : "";
  return [headings, headings.map(() => "---"), ...rows.slice(0, MOST_ROWS)].map(line).join("\n") + more;
}

function shortfall(measurement: Measurement): string[] {
  const { board, test, limit, unit } = measurement;
  const value = `${valueText(measurement)} ${intervalText(measurement)}`;
  const name = shownName(measurement);
  const remarks = [remarksOn(measurement).join("; "), causesText(measurement)].filter(Boolean).join(". ");
  const texts = [
    board,
    test,
    [measurement.title, name].filter(Boolean).join(", "),
    value,
    limit && limitText(limit, unit),
  ];
  return [word(measurement), ...[...texts, remarks].map(literal)];
}

export function summaryMarkdown(result: Result): string {
  const { run, boards, tests, measurements } = result;
  const shortfalls = measurements
    .filter(({ verdict, marginal }) => marginal || (verdict !== "pass" && verdict !== "info"))
    .sort((a, b) => WORST_FIRST.indexOf(a.verdict) - WORST_FIRST.indexOf(b.verdict));
  const share = run?.shard ? `shard ${run.shard.index}/${run.shard.count}` : "only part of the suite";
  const blocks = [
    `## ${word(result)}: ${literal(run?.suite.name ?? result.log?.path)}`,
    run && `On ${literal(run.rig.name)}, in ${durationText(run.duration_s)}.`,
    result.virtual && "**Virtual run**: the boards were simulated, and no hardware was tested.",
    run?.partial && `This is ${share}, so it qualifies no board.`,
    result.reason && `Reason: ${literal(result.reason)}`,
    result.unsafe && `**Check the bench**: ${literal(result.unsafe)}`,
    table(
      ["Verdict", "Board", "Serial number", "Firmware"],
      boards.map((board) => [word(board), ...[board.name, board.serial, board.firmware].map(literal)]),
    ),
    table(
      ["Verdict", "Requirement", "Reason"],
      gapsAmong(result.requirements).flatMap((gap) =>
        gap.ids.map((id) => [word(gap), literal(id), literal(gap.reason)]),
      ),
    ),
    table(["Verdict", "Board", "Test", "Measurement", "Value", "Limit", "Remarks"], shortfalls.map(shortfall)),
    table(
      ["Verdict", "Test", "Time", "Remarks"],
      tests.map((test) => [
        word(test),
        literal(test.name),
        durationText(test.duration_s),
        literal([test.reason ?? [], leftOutText(test) ?? [], test.notes].flat().join("; ")),
      ]),
    ),
  ];
  return `${blocks.filter(Boolean).join("\n\n")}\n`;
}
