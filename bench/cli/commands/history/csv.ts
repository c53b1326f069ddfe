/** The columns of `history --csv`. Outside scripts are written against them: add columns, and never change one. */
import { tagsText } from "../../../config/tags.ts";
import { type Cell, csv } from "../../../reports/csv.ts";
import type { Comparison } from "../../../store/compare.ts";
import type { ControlChart } from "../../../store/control.ts";
import type { Attempt, LotEntry } from "../../../store/find.ts";
import type { LotSummary } from "../../../store/lot.ts";

/** Columns that are a row's own fields. */
export function fields<Key extends string>(...keys: Key[]): Record<string, (row: Partial<Record<Key, Cell>>) => Cell> {
  return Object.fromEntries(keys.map((key) => [key, (row) => row[key]]));
}

export function attemptsCsv(attempts: readonly Attempt[]): string {
  return csv<Attempt>(attempts, {
    ...fields("run", "started_at", "virtual", "lot", "suite", "rig", "operator", "board", "serial", "firmware"),
    ...fields("image_sha256", "verdict", "excluded"),
    causes: ({ causes }) => causes.map(({ test, name }) => `${test}: ${name}`).join("; "),
    ...fields("folder"),
    tags: ({ tags }) => tagsText(tags),
  });
}

export function lotsCsv(lots: readonly LotEntry[]): string {
  return csv<LotEntry>(lots, fields("lot", "virtual", "runs", "first_at", "last_at"));
}

/** A row for each measurement, with its lot's yield beside it. */
export function lotCsv(summaries: readonly LotSummary[]): string {
  const rows = summaries.flatMap((summary) =>
    summary.measurements.map((measurement) => ({
      ...summary,
      ...measurement,
      ...measurement.limit,
      first_pass_percent: summary.first_pass.percent,
      final_percent: summary.final.percent,
      tag: summary.group?.tag,
      tag_value: summary.group?.value,
    })),
  );
  return csv(rows, {
    ...fields("lot", "suite", "virtual", "boards", "first_pass_percent", "final_percent", "test", "label", "unit"),
    ...fields("min", "max", "n", "missing", "mean", "sd", "cpk"),
    ...(summaries.some(({ group }) => group) && fields("tag", "tag_value")),
  });
}

export function comparisonCsv({ changes, virtual }: Comparison): string {
  const rows = changes.map(({ a, b, ...change }) => ({
    ...change,
    virtual,
    a: a.value,
    b: b.value,
    n_a: a.n,
    n_b: b.n,
  }));
  return csv(rows, {
    ...fields("suite", "virtual", "test", "board", "label", "unit", "a", "n_a", "b", "n_b"),
    ...fields("difference", "uncertainty", "method", "status"),
  });
}

/** A row for each point of each chart. */
export function chartsCsv(charts: readonly ControlChart[]): string {
  const rows = charts.flatMap(({ points, ...chart }) => points.map((point) => ({ ...chart, ...point })));
  return csv(rows, {
    ...fields("host", "rig", "suite", "virtual", "board", "serial", "test", "label", "unit", "run", "started_at"),
    ...fields("value", "centre", "low", "high", "outside"),
  });
}
