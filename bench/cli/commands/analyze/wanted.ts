/** Reads `--expect` and `--with`, which are written as a test's limits and settings are. */
import * as z from "zod";
import { readingChecks } from "../../../checks/reading/reading.ts";
import { type Catalog, measurementsOf } from "../../../config/catalog.ts";
import { type Limits, limitNames, readLimits } from "../../../config/limits.ts";
import { type Measuring, readMeasuring } from "../../../config/measuring.ts";
import { YamlFile } from "../../../core/document.ts";
import { InputError, pick } from "../../../core/errors.ts";
import { readSource } from "../../../core/text.ts";

export interface Wanted {
  readonly limits: Limits;
  readonly measuring: readonly Measuring[];
}

/** The values of a repeated option, as the lines of one YAML file. */
function asFile(option: string, lines: readonly string[]): YamlFile {
  return new YamlFile({ path: option, text: lines.join("\n") || "{}" });
}

/** The general checks are always wanted, and any other once it has a limit or a setting. */
export function readWanted(catalog: Catalog, expect: readonly string[] = [], given: readonly string[] = []): Wanted {
  const expected = expect.map((text) => asFile("--expect", [text]));
  const named = expected.flatMap((file) => limitNames(file, []));
  const checks = [...catalog.checks, ...readingChecks(named, catalog)];
  const specs = measurementsOf(checks);
  const limits: Limits = Object.assign({}, ...expected.map((file) => readLimits(file, [], specs)));
  if (Object.keys(limits).length < expect.length)
    throw new InputError("--expect: give each measurement once, with both ends in one limit");

  const settings = asFile("--with", given);
  const families = Object.fromEntries(checks.map((family) => [family.name, family]));
  const configured = Object.keys(settings.read(z.record(z.string(), z.unknown()))).map((name) =>
    settings.at([name], () => pick("check", name, families), "key"),
  );
  const wanted = checks.filter(
    (family) =>
      family.general || configured.includes(family) || Object.keys(limits).some((name) => name in family.measurements),
  );
  return {
    limits,
    measuring: wanted.map((family) => readMeasuring(settings, [family.name], family, (name) => readSource(name).text)),
  };
}
