/** Helpers for tests that judge a table of records. */
import { join } from "node:path";
import { builtIn } from "../app/built-in.ts";
import { measurementsOf } from "../config/catalog.ts";
import { readLimits } from "../config/limits.ts";
import { readMeasuring } from "../config/measuring.ts";
import { YamlFile } from "../core/document.ts";
import { type AnalyzeOptions, analyze } from "../run/analyze.ts";
import type { Measurement, Result } from "../run/result.ts";
import { scratch } from "./virtual.ts";

const { checks, kinds } = builtIn;

type Row = Readonly<Record<string, string | number | undefined>>;

export function csv(rows: readonly Row[]): string {
  const header = Object.keys(rows[0] ?? {});
  return `${[header, ...rows.map((row) => header.map((name) => row[name] ?? ""))].map((cells) => cells.join(",")).join("\n")}\n`;
}

export function range(count: number, from = 0): number[] {
  return Array.from({ length: count }, (_, index) => from + index);
}

/** Does what `analyze` does, on these rows. `expect` is YAML, as in a suite. */
export async function analyzeRows(
  rows: readonly Row[],
  expect = "{}",
  options: Partial<AnalyzeOptions> = {},
): Promise<Result> {
  const limits = readLimits(new YamlFile({ path: "expect", text: expect }), [], measurementsOf(checks));
  const defaults = new YamlFile({ path: "with", text: "{}" });
  const measuring = checks
    .filter(({ general }) => general)
    .map((family) => readMeasuring(defaults, [family.name], family, String));
  return (await analyze(join(scratch({ "log.csv": csv(rows) }), "log.csv"), { kinds, limits, measuring, ...options }))
    .result;
}

/** The first measurement of a name, or of a name and a board. */
export function find({ measurements }: Result, name: string, board?: string): Measurement {
  const found = measurements.find((one) => one.name === name && (board === undefined || one.board === board));
  if (!found) throw new Error(`no ${name} among ${[...new Set(measurements.map((one) => one.name))].join(", ")}`);
  return found;
}
