/** Reads JSON Lines as a table, whose headings are the members' names. */
import { InputError } from "../../core/errors.ts";
import { excerpt } from "../../core/text.ts";
import type { TextBlock } from "../../core/text-stream.ts";
import type { Intake } from "../log/intake.ts";
import { droppedBy, droppedReason } from "../text/damage.ts";
import { LineCleaner, objectIn } from "../text/line.ts";
import { prefixCells, type RowReader, SAMPLE_ROWS, type Scanner, type TablePlan } from "./plan.ts";
import { Row } from "./row.ts";

const MAX_DEPTH = 3;
const MAX_MEMBERS = 200;

/** An object's plain values, by names such as "radio.rssi". */
function membersOf(object: object, path = "", depth = 1): [string, string][] {
  return Object.entries(object).flatMap(([key, value]): [string, string][] => {
    if (typeof value !== "object") return [[path + key, String(value)]];
    return value && depth < MAX_DEPTH ? membersOf(value, `${path}${key}.`, depth + 1) : [];
  });
}

/** A scanner for the file that starts with these lines, if they are mostly JSON objects. */
export function jsonScanner(first: readonly string[], plan: TablePlan, intake: Intake): Scanner | undefined {
  const cleaner = new LineCleaner();
  const texts = first.slice(0, SAMPLE_ROWS).map((raw) => cleaner.peek(raw).text);
  const objects = texts.flatMap((text) => objectIn(text) ?? []).map((object) => new Map(membersOf(object)));
  const others = texts.filter((text) => /\d/.test(text) && !text.includes("{"));
  if (!plan.score || objects.length <= others.length / 4) return undefined;
  const headings = [...new Set(objects.flatMap((members) => [...members.keys()]))].slice(0, MAX_MEMBERS);
  const cellsOf = (members: Map<string, string>): string[] => headings.map((name) => members.get(name) ?? "");
  const row = new Row(headings.length, ",", ".");
  let reader: RowReader | undefined;

  const read = (raw: string): void => {
    const line = cleaner.next(raw);
    const object = objectIn(line.text);
    intake.line(line);
    if (object === null) intake.unreadable(row.line, `"${excerpt(line.body)}" is broken JSON`);
    else if (object === undefined) {
      const dropped = droppedBy(line.text);
      for (let i = 0; i < dropped; i++) intake.unreadable(row.line, droppedReason(dropped));
      if (dropped === 0 && line.text.trim()) intake.unmatched();
    } else {
      if (!reader && plan.score?.(headings) === 0) {
        throw new InputError(
          `the members "${excerpt(headings.join(", "))}" name no kind of record. Say which holds what, as in --column seq=NAME.`,
        );
      }
      reader ??= plan.open(headings, objects.map(cellsOf), row.line);
      const cells = cellsOf(new Map(membersOf(object)));
      row.fill([...cells, ...prefixCells(line)]);
      // An object of another sort has at most a node and a time in common with the records.
      const isData = cells.some((cell, column) => cell !== "" && reader?.isOwn?.(column));
      const problem = isData ? reader.read(row) : intake.unmatched();
      if (problem) intake.unreadable(row.line, problem);
    }
  };
  return {
    line: () => row.line,
    push({ bytes }: TextBlock) {
      for (const raw of bytes.toString().split("\n").slice(0, -1)) {
        row.line++;
        read(raw);
      }
    },
    end() {},
  };
}
