/** What a report prints: one page for each board, to be filed or to travel with it. */

import { tagsText } from "../../config/tags.ts";
import { groupBy } from "../../core/collections.ts";
import type { BoardResult, Measurement, Result } from "../../run/result.ts";
import { intervalText, isOfStep, leftOutText, limitText, plainName, valueText } from "../words.ts";
import { badge, type Content, facts, type Html, html, table, timeText, toneOf, verdictWord } from "./markup.ts";
import { worstFirst } from "./measurements.ts";
import { type Cell, type Row, testsText } from "./requirements.ts";
import { decisionRule, warnings, whyHtml } from "./summary.ts";

/** The lines of the table that fit on a page of A4 or Letter: with no more to say of the board, and with its faults. */
const LINES = { clean: 38, explained: 28 };

function lineOf(measurement: Measurement): Html {
  const { limit, unit, note, verdict } = measurement;
  const figure = `${valueText(measurement)} ${intervalText(measurement)}`.trim();
  const mark = verdict !== "pass" && html`<b>${verdictWord(measurement)}</b>`;
  return isOfStep(measurement)
    ? html`<div><span>${note}</span>${mark}</div>`
    : html`<div><span>${plainName(measurement)}</span><b>${figure}</b>${limit && html`<i>limit ${limitText(limit, unit)}</i>`}${mark}</div>`;
}

function rowsFor(board: string, rows: readonly Row[], most: number): { lines: Content[][]; left: Cell[] } {
  const own = worstFirst(
    rows.flatMap((row) => {
      const cell = row.cells.get(board);
      return cell ? [{ ...cell, row }] : [];
    }),
  );
  const each = Math.max(1, Math.floor(most / own.length));
  const lines = own.slice(0, most).map((cell) => {
    const kinds = [...groupBy(cell.evidence, ({ name }) => name).values()].map(([first]) => first as Measurement);
    const shown = kinds.slice(0, each);
    const evidence =
      shown.length > 0
        ? shown.map(lineOf)
        : html`<div><span>${cell.row.reason ?? cell.row.tests.map(leftOutText).find(Boolean)}</span></div>`;
    return [
      badge(cell),
      html`<div><b>${cell.row.id}</b><span>${testsText(cell.row)}</span></div>`,
      evidence,
      cell.evidence.length || "",
    ];
  });
  return { lines, left: own.slice(most) };
}

export function recordHtml(
  board: BoardResult,
  own: readonly Measurement[],
  rows: readonly Row[],
  result: Result,
): Html {
  const { run, log, virtual, reason } = result;
  const { lines, left } = rowsFor(
    board.name,
    rows,
    board.verdict === "pass" && !board.marginal ? LINES.clean : LINES.explained,
  );
  const rest = [...groupBy(left, verdictWord)].map(([word, cells]) => `${cells.length} ${word}`);
  const instruments = run?.instruments.map(
    ({ name, identity, driver, calibrated_until: until }) =>
      `${name}: ${identity ?? driver}${until ? `, calibrated until ${until}` : ""}`,
  );
  return html`<article class="record"><h1>${run?.suite.name ?? log?.path}</h1>
<div class="verdict ${toneOf(board)}"><strong>${verdictWord(board)}${virtual && " (virtual)"}</strong>${board.name}${board.serial !== undefined && `, SN ${board.serial}`}${board.reference && ", known-good board"}${reason && html`<p>${reason}</p>`}</div>
${warnings(result)}${facts({
  Lot: run?.lot,
  Operator: run?.operator,
  Started: run && timeText(run.started_at),
  Rig: run?.rig.name,
  Firmware: board.firmware,
  Tags: tagsText({ ...run?.tags, ...board.tags }) || undefined,
})}${whyHtml(own)}
${lines.length > 0 && table(["Verdict", "Requirement", "The values that came nearest to their limits, or missed them", "Values"], lines)}
${rest.length > 0 && html`<p>The other requirements: ${rest.join(", ")}.</p>`}
<footer>${decisionRule(own)}${instruments && instruments.length > 0 && html`<p><b>Instruments.</b> ${instruments.join("; ")}</p>`}${
    run &&
    html`<p>Run ${run.id}, by bsnbench ${run.version} on ${run.host}<br>Suite ${run.suite.hash}<br>Rig ${run.rig.hash}${board.image && html`<br>Image ${board.image.sha256}`}</p>`
  }</footer></article>`;
}
