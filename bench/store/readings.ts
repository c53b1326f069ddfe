/** Reads the judged values of stored boards back, each with the measurement that it is of. */
import { entry, groupBy } from "../core/collections.ts";
import { storable } from "./add.ts";
import { findRun } from "./find.ts";
import type { Database, Line, Tables } from "./schema.ts";

export const READING_COLUMNS = ["run_id", "name", "serial", "sheet_id", "readings"] as const;
export type ReadingRow = Pick<Tables["boards"], (typeof READING_COLUMNS)[number]>;
export type Sheets = ReadonlyMap<string, Line[]>;

export interface Reading<Row> {
  readonly row: Row;
  /** The reading's place among the row's judged measurements. */
  readonly index: number;
  readonly value: number;
}

/** One measurement under one limit, over many boards or runs. */
export interface Series<Row> {
  readonly line: Line;
  /** In the order of the rows. */
  readonly readings: Reading<Row>[];
  /** How many rows gave no value. */
  missing: number;
}

export async function sheetsFor(db: Database, rows: readonly ReadingRow[]): Promise<Sheets> {
  const sheets = new Map<string, Line[]>();
  for (const id of groupBy(rows, (row) => row.sheet_id).keys()) {
    const { lines } = await db.selectFrom("sheets").select("lines").where("id", "=", id).executeTakeFirstOrThrow();
    sheets.set(id, JSON.parse(lines));
  }
  return sheets;
}

/** A measurement whose limit changed appears once for each limit. */
export function seriesOf<Row extends ReadingRow>(rows: readonly Row[], sheets: Sheets): Series<Row>[] {
  const series = new Map<string, Series<Row>>();
  const columnsOf = new Map<string, Series<Row>[]>();
  for (const row of rows) {
    const columns = entry(columnsOf, row.sheet_id, () =>
      (sheets.get(row.sheet_id) ?? []).map((line) =>
        entry(series, JSON.stringify(line), () => ({ line, readings: [], missing: 0 })),
      ),
    );
    const values: (number | null)[] = JSON.parse(row.readings);
    columns.forEach((column, index) => {
      const value = values[index];
      if (typeof value === "number") column.readings.push({ row, index, value });
      else column.missing++;
    });
  }
  return [...series.values()];
}

/**
 * Whether a reading's own interval leaves `usual` out. A value from a short recording can lie far off by chance alone.
 * Only the run's whole result has the interval, so this is asked of few readings.
 */
export async function surelyDiffers(
  db: Database,
  { row, index }: Reading<ReadingRow>,
  usual: number,
): Promise<boolean> {
  const { measurements = [] } = (await findRun(db, row.run_id))?.result ?? {};
  const { interval } = measurements.filter(({ board, limit }) => limit && storable(board) === row.name)[index] ?? {};
  return !interval || (interval[0] ?? usual) > usual || (interval[1] ?? usual) < usual;
}
