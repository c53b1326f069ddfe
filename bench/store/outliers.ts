/** Boards that passed, and lie far from the rest of their lot. */
import { entry } from "../core/collections.ts";
import { type Band, lotBand, reach } from "./band.ts";
import { type ReadingRow, type Sheets, seriesOf, surelyDiffers } from "./readings.ts";
import type { Database, Line } from "./schema.ts";

/** With fewer boards, the quartiles are so uncertain that good boards would often be singled out. */
export const FEWEST_FOR_OUTLIERS = 8;

export interface Outlier {
  serial: string | null;
  /** The board's name on the rig, in that run. */
  board: string;
  run: string;
  /** The measurements that lie outside the lot's band, whose `centre` is the median. */
  measurements: (Line & Band & { value: number })[];
}

/** `passes` has one row for each board that passed. */
export async function outliersAmong(db: Database, passes: readonly ReadingRow[], sheets: Sheets): Promise<Outlier[]> {
  const outliers = new Map<ReadingRow, Outlier>();
  for (const { line, readings } of seriesOf(passes, sheets)) {
    if (readings.length < FEWEST_FOR_OUTLIERS) continue;
    const values = readings.map(({ value }) => value);
    const band = lotBand(values, line);
    for (const reading of readings) {
      const { row, value } = reading;
      if (Math.abs(reach(value, band)) <= 1 || !(await surelyDiffers(db, reading, band.centre))) continue;
      const first = (): Outlier => ({ serial: row.serial, board: row.name, run: row.run_id, measurements: [] });
      entry(outliers, row, first).measurements.push({ ...line, value, ...band });
    }
  }
  return [...outliers.values()];
}
