/** Gauge studies from the history: the same boards, measured again in other sockets, on other stations or by other people. */
import { groupBy, unique } from "../core/collections.ts";
import { InputError, unknownName } from "../core/errors.ts";
import { type Gauge, gaugeOf, type Trial } from "../stats/gauge.ts";
import { type Filter, found, matching, otherSortText } from "./find.ts";
import { READING_COLUMNS, seriesOf, sheetsFor } from "./readings.ts";
import type { Database, Line, Tables } from "./schema.ts";

type Row = Pick<Tables["boards"], "name"> & Pick<Tables["runs"], "rig" | "host" | "operator">;

/** What a study may be over, each with the appraiser that it finds in a stored row. */
export const APPRAISERS = {
  socket: ({ name }: Row): string | null => name,
  station: ({ rig, host }: Row): string | null => `${rig} on ${host}`,
  operator: ({ operator }: Row): string | null => operator,
} as const;

/** The width of a gauge's own scatter, in its standard deviations. */
const SPREAD_SIGMAS = 6;

export interface StudyFilter extends Filter {
  readonly over: keyof typeof APPRAISERS;
  /** A measurement's name, or its label with its part or point. */
  readonly measurement?: string | undefined;
}

export interface Study extends Gauge, Line {
  virtual: boolean;
  suite: string;
  over: StudyFilter["over"];
  /** The gauge's scatter, in percent of the width of the limit. Null for a limit with one side. */
  tolerance_percent: number | null;
  /** Values that were left out to balance the study. */
  left_out: number;
  values: Trial[];
}

/**
 * The largest balanced study in these trials: every appraiser, the boards that each of them measured often enough, and
 * the first trials of each. An appraiser who repeated no board is no part of a study.
 */
function balanced(all: readonly Trial[]): Trial[] {
  const cells = [...groupBy(all, ({ part, appraiser }) => JSON.stringify([part, appraiser])).values()];
  const repeated = cells.filter(({ length }) => length > 1);
  const appraisers = unique(repeated.map((cell) => cell[0]?.appraiser)).length;
  const parts = [...groupBy(repeated, (cell) => cell[0]?.part).values()].filter(({ length }) => length === appraisers);
  const studies = unique(repeated.map(({ length }) => length)).map((trials) => {
    const whole = parts.filter((own) => own.every(({ length }) => length >= trials));
    return whole.length < 2 ? [] : whole.flat().flatMap((cell) => cell.slice(0, trials));
  });
  return studies.sort((a, b) => b.length - a.length)[0] ?? [];
}

/** A study for each measurement that has a limit, the worst gauge first. Throws an InputError if there is none. */
export async function gaugeStudies(db: Database, { over, measurement, ...filter }: StudyFilter): Promise<Study[]> {
  const rows = await matching(db, filter)
    .innerJoin("runs", "runs.id", "run_id")
    .where("boards.verdict", "not in", ["aborted", "error"])
    .select([...READING_COLUMNS, "suite", "rig", "host", "operator"])
    .orderBy("started_at")
    .execute();
  if (rows.length === 0) {
    const { otherSort } = await found(db, filter, rows);
    throw new InputError(`no run matches. ${otherSort > 0 ? otherSortText(otherSort, filter.virtual) : ""}`.trim());
  }
  const sheets = await sheetsFor(db, rows);
  const names = unique([...sheets.values()].flat().flatMap(({ name, label }) => [name, label]));
  if (measurement !== undefined && !names.includes(measurement))
    throw new InputError(unknownName("measurement", measurement, names));

  const studies = [...groupBy(rows, (row) => row.suite)].flatMap(([suite, own]) =>
    seriesOf(own, sheets).flatMap(({ line, readings }): Study[] => {
      if (measurement !== undefined && measurement !== line.name && measurement !== line.label) return [];
      const trials = readings.flatMap(({ row, value }) => {
        const appraiser = APPRAISERS[over](row);
        return row.serial === null || appraiser === null ? [] : [{ part: row.serial, appraiser, value }];
      });
      const values = balanced(trials);
      if (values.length === 0) return [];
      const gauge = gaugeOf(values);
      const width = (line.max ?? Number.NaN) - (line.min ?? Number.NaN);
      const tolerance_percent = width > 0 ? (100 * SPREAD_SIGMAS * Math.sqrt(gauge.variance.grr)) / width : null;
      const [virtual, left_out] = [filter.virtual === true, readings.length - values.length];
      return [{ virtual, suite, over, ...line, ...gauge, tolerance_percent, left_out, values }];
    }),
  );
  if (studies.length > 0) return studies.sort((a, b) => (b.grr_percent ?? -1) - (a.grr_percent ?? -1));
  const others = Object.keys(APPRAISERS).filter((other) => other !== over);
  throw new InputError(
    `these runs hold no gauge study. It needs two boards or more, with serial numbers, each tested twice or more for every ${over}. Give those runs a lot of their own, and name it. A study can also be over ${others.join(" or ")} (--over).`,
  );
}
