/** Control charts of the known-good boards. Such a board does not change, so when its values move, the bench has. */
import { tagValue } from "../config/tags.ts";
import { groupBy } from "../core/collections.ts";
import { type Band, controlBand, reach } from "./band.ts";
import { type Filter, matching } from "./find.ts";
import { READING_COLUMNS, type Series, seriesOf, sheetsFor, surelyDiffers } from "./readings.ts";
import type { Database, Line, Tables } from "./schema.ts";

/** The limits come from this many first runs and then stay, because limits that follow the bench hide a slow drift. */
export const BASELINE_RUNS = 20;
/** Limits from fewer runs are too uncertain to warn by. */
export const FEWEST_FOR_DRIFT = 8;
/** One run alone is a drift when it lies this many times as far out as the control limit. */
const ALONE_REACH = 2;
/** A new value of this tag starts a bench's charts afresh, as after a repair or a calibration. */
export const BASELINE_TAG = "baseline";

/** One measurement of one known-good board, on one bench. `history chart --json` prints these. */
export interface ControlChart extends Line, Band {
  virtual: boolean;
  host: string;
  rig: string;
  suite: string;
  board: string;
  serial: string | null;
  /** How many of the runs gave the limits. */
  baseline: number;
  /** The oldest first. */
  points: { run: string; started_at: string; value: number; outside: boolean }[];
  /** The latest runs show that the bench has moved. */
  drifted: boolean;
}

export interface BenchFilter extends Pick<Filter, "virtual" | "suite" | "serial" | "since" | "before"> {
  readonly rig?: string | undefined;
  readonly host?: string | undefined;
}

const COLUMNS = [...READING_COLUMNS, "suite", "started_at", "tags"] as const;
type Row = Pick<Tables["boards"], (typeof COLUMNS)[number] | "verdict"> & Pick<Tables["runs"], "rig" | "host">;

function sinceBaseline(rows: readonly Row[]): readonly Row[] {
  const marks = rows.map(({ tags }) => tagValue(JSON.parse(tags), BASELINE_TAG));
  const latest = marks.findLast((mark) => mark !== undefined);
  return latest === undefined ? rows : rows.slice(marks.indexOf(latest));
}

const isSound = ({ verdict }: Row): boolean => verdict === "pass" || verdict === "inconclusive";

async function chartOf(
  db: Database,
  { line, readings }: Series<Row>,
  { virtual, currentAt }: { virtual: boolean; currentAt: string },
): Promise<ControlChart[]> {
  // A run that ended in a rig error is drawn, and must not widen the limits.
  const sound = readings.filter(({ row }) => isSound(row));
  const baseline = sound.slice(0, BASELINE_RUNS).map(({ value }) => value);
  const [before, last] = readings.slice(-2);
  if (!before || !last || baseline.length < 2) return [];
  const band = controlBand(baseline, line);
  const [earlier, latest] = [reach(before.value, band), reach(last.value, band)];
  // One point just outside is common by chance, on a bench with many measurements.
  const isOut = Math.abs(latest) > ALONE_REACH || Math.min(earlier, latest) > 1 || Math.max(earlier, latest) < -1;
  const canWarn = baseline.length >= FEWEST_FOR_DRIFT && last.row.started_at >= currentAt;
  const drifted = canWarn && isOut && (await surelyDiffers(db, last, band.centre));
  const points = readings.map(({ row: { run_id: run, started_at }, value }) => ({
    run,
    started_at,
    value,
    outside: Math.abs(reach(value, band)) > 1,
  }));
  const { host, rig, suite, name: board, serial } = last.row;
  return [{ virtual, host, rig, suite, board, serial, ...line, ...band, baseline: baseline.length, drifted, points }];
}

/** A chart for each measurement that a known-good board has given twice or more. Those that drifted come first. */
export async function controlCharts(db: Database, { rig, host, ...filter }: BenchFilter): Promise<ControlChart[]> {
  let query = matching(db, filter).innerJoin("runs", "runs.id", "run_id").where("excluded", "=", "reference");
  if (rig !== undefined) query = query.where("rig", "=", rig);
  if (host !== undefined) query = query.where("host", "=", host);
  const rows = await query
    .select([...COLUMNS, "boards.verdict", "rig", "host"])
    .orderBy("started_at")
    .execute();
  const sheets = await sheetsFor(db, rows);
  const charts: ControlChart[] = [];
  for (const bench of groupBy(rows, ({ host, rig, suite }) => JSON.stringify([host, rig, suite])).values()) {
    // A chart ends when its board is replaced or its limit is changed, and must not warn for ever after.
    const currentAt = bench.findLast(isSound)?.started_at ?? "";
    for (const own of groupBy(sinceBaseline(bench), ({ name, serial }) => JSON.stringify([name, serial])).values()) {
      for (const series of seriesOf(own, sheets))
        charts.push(...(await chartOf(db, series, { virtual: filter.virtual === true, currentAt })));
    }
  }
  return charts.sort((a, b) => Number(b.drifted) - Number(a.drifted));
}
