/** Reads a gauge study from a table, as a spreadsheet saves it. */
import { InputError, located } from "../../../core/errors.ts";
import { excerpt, readSource } from "../../../core/text.ts";
import type { Trial } from "../../../stats/gauge.ts";
import { findHeader, splitCells } from "../../../wire/table/dialect.ts";
import { decimalMarkOf, Row } from "../../../wire/table/row.ts";

const COLUMNS = [/^part$/i, /^(?:appraiser|operator)$/i, /^value\s*(?:[[(].*[\])])?$/i];

function placesIn(headings: readonly string[]): number[] {
  return COLUMNS.map((name) => headings.findIndex((heading) => name.test(heading)));
}

export function readTrials(path: string): Trial[] {
  const lines = readSource(path).text.split(/\r?\n|\r/);
  const header = findHeader(lines, (headings) => (placesIn(headings).includes(-1) ? 0 : COLUMNS.length));
  if (!header) throw new InputError(`${path}: no line names the columns part, appraiser and value`);
  const { delimiter, headings, end } = header;
  const places = placesIn(headings);
  const rows = lines
    .map((line, index) => ({ line, where: `${path}:${index + 1}`, cells: splitCells(line, delimiter) ?? [line] }))
    .filter(({ line, cells }, index) => index >= end && cells.some(Boolean) && !line.startsWith("# "));
  const written = rows.map(({ cells }) => cells[places[2] as number] ?? "");
  const reader = new Row(1, delimiter, decimalMarkOf(written, delimiter));
  return rows.map(({ line, where, cells }) =>
    located(where, () => {
      const [part, appraiser, text = ""] = places.map((place) => cells[place]);
      // A decimal comma in a table of commas makes one cell more, and would otherwise lose its decimals unseen.
      if (cells.slice(headings.length).some(Boolean))
        throw new InputError(`"${excerpt(line)}" has more cells than the header`);
      reader.fill([text]);
      const value = reader.number(0);
      if (part && appraiser && Number.isFinite(value)) return { part, appraiser, value };
      throw new InputError(`"${excerpt(line)}" needs a part, an appraiser and a number`);
    }),
  );
}
