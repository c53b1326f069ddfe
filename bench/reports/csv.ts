/** CSV as in RFC 4180, in which text stays text when a spreadsheet opens it. */
import { printable } from "./words.ts";

export type Cell = string | number | boolean | null | undefined;

function cellText(cell: Cell): string {
  if (typeof cell !== "string") return String(cell ?? "");
  const text = printable(cell);
  // Quotes do not stop a spreadsheet from running a formula. A leading apostrophe does.
  const inert = /^\s*[=+\-@＝＋－＠]/.test(text) ? `'${text}` : text;
  return `"${inert.replaceAll('"', '""')}"`;
}

/** Each column is a heading, and how to read its cell from a row. All text is quoted, and numbers never are. */
export function csv<Row>(rows: readonly Row[], columns: Readonly<Record<string, (row: Row) => Cell>>): string {
  const readers = Object.values(columns);
  const lines = rows.map((row) => readers.map((read) => cellText(read(row))).join(","));
  return `${[Object.keys(columns).join(","), ...lines].join("\r\n")}\r\n`;
}
