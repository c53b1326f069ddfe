import { basename, dirname } from "node:path";
import * as z from "zod";
import { readingChecks } from "../checks/reading/reading.ts";
import { mapValues, unique } from "../core/collections.ts";
import { type Path, type Source, YamlFile } from "../core/document.ts";
import { pick } from "../core/errors.ts";
import { duration, integer, mapping, oneOrMore, text } from "../core/schema.ts";
import { relativeTo } from "../core/shipped.ts";
import { readSource } from "../core/text.ts";
import { type Catalog, type Measurements, measurementsOf } from "./catalog.ts";
import { type Limits, limitNames, readLimits } from "./limits.ts";
import { type Measuring, readMeasuring } from "./measuring.ts";
import { applyParameters, parametersSchema } from "./parameters.ts";
import { type Axis, readSweep, valuesSchema } from "./sweep.ts";

export interface Step {
  readonly name: string;
  readonly args: unknown;
  /** `file:line:column`, for messages. */
  readonly where: string;
}

/** Bisects the attenuation for the most at which `limits` hold. */
export interface Search {
  readonly levelsDb: readonly number[];
  readonly limits: Limits;
}

export interface Test {
  readonly index: number;
  readonly name: string;
  readonly id: string | undefined;
  readonly tags: readonly string[];
  readonly line: number;
  readonly optional: boolean;
  /** A board that fails it is switched off, and left out of the later tests. */
  readonly critical: boolean;
  /** How many more attempts a board may have, where chance may be why it did not pass. */
  readonly retries: number;
  /** The boards under test: those named, the first few of the rig, those at one location, or all. */
  readonly boards: readonly string[] | { readonly first: number } | { readonly location: string } | undefined;
  /** The test runs once for each of its boards. */
  readonly each: boolean;
  readonly needs: { readonly boards?: number | undefined; readonly receivers?: number | undefined };
  readonly sweep: readonly Axis[];
  readonly search: Search | undefined;
  readonly steps: readonly Step[];
  readonly limits: Limits;
  readonly measuring: readonly Measuring[];
  /** `file:line:column` of something inside the test. */
  where(...path: PropertyKey[]): string;
}

export interface Suite {
  readonly name: string;
  readonly description: string | undefined;
  /** A pass needs every requirement to be tested or waived. */
  readonly complete: boolean;
  readonly source: Source;
  readonly parameters: Readonly<Record<string, string>>;
  /** The text of each file that a check's settings name, by the name as written. */
  readonly files: Readonly<Record<string, string>>;
  /** When the bench switches boards on unasked: the gap between two boards, and the wait after the last. */
  readonly staggerS: number;
  readonly startupS: number;
  readonly measurements: Measurements;
  readonly tests: readonly Test[];
}

export interface SuiteOptions {
  readonly set?: Readonly<Record<string, string>> | undefined;
  /** Files kept in a journal, used in place of those on disk. */
  readonly files?: Readonly<Record<string, string>> | undefined;
}

const MOST_RETRIES = 9;

const anyMapping = z.record(z.string(), z.unknown()).optional();
const count = integer({ min: 1 });

export const testSchema = mapping({
  name: text,
  id: text.optional(),
  description: text.optional(),
  tags: oneOrMore(text).default([]),
  optional: z.boolean().default(false),
  critical: z.boolean().default(false),
  retries: integer({ min: 0, max: MOST_RETRIES }).default(0),
  boards: z.union([mapping({ first: count }), mapping({ location: text }), oneOrMore(text)]).optional(),
  each: z.boolean().default(false),
  needs: mapping({ boards: count.optional(), receivers: count.optional() }).default({}),
  sweep: anyMapping,
  search: mapping({ attenuation: valuesSchema("dB"), while: anyMapping.unwrap() }).optional(),
  steps: z.array(z.unknown()).min(1, "a test needs at least one step"),
  with: anyMapping,
  measure: oneOrMore(text).default([]),
  expect: anyMapping,
});

export const suiteSchema = mapping({
  name: text.optional(),
  description: text.optional(),
  complete: z.boolean().default(false),
  parameters: parametersSchema,
  stagger: duration.default(0),
  startup: duration.default(2),
  tests: z.array(testSchema).min(1, "a suite needs at least one test"),
});

function readStep(file: YamlFile, path: Path, catalog: Catalog): Step {
  const written = file.get(path);
  const [name, extra] = typeof written === "object" && written !== null ? Object.keys(written) : [];
  if (name === undefined) throw file.error(path, 'a step is a name and its value, such as "wait: 1 s"');
  if (extra !== undefined)
    throw file.error([...path, extra], `"${extra}" needs a dash of its own, or belongs inside "${name}"`, "key");
  const { schema } = file.at([...path, name], () => pick("step", name, catalog.steps), "key");
  return { name, args: file.read(schema, [...path, name]), where: file.where([...path, name], "key") };
}

export function parseSuite(source: Source, catalog: Catalog, options: SuiteOptions = {}): Suite {
  const file = new YamlFile(source);
  const ofRig = ["receivers", "instruments"].find((key) => file.get([key]));
  if (ofRig) throw file.error([ofRig], "this is a rig, and a suite is needed here", "key");
  const parameters = applyParameters(file, options.set ?? {});
  const suite = file.read(suiteSchema);
  const everyMeasurement = { ...measurementsOf(catalog.checks) };
  const files: Record<string, string> = {};

  const load = (name: string): string => {
    files[name] ??= options.files?.[name] ?? readSource(relativeTo(dirname(source.path), name)).text;
    return files[name];
  };

  const tests = suite.tests.map((test, index): Test => {
    const at = (...path: PropertyKey[]): Path => ["tests", index, ...path];
    if (suite.tests.findIndex((other) => other.name === test.name) < index) {
      throw file.error(at("name"), `another test is named "${test.name}"; results are told apart by name`);
    }
    if (test.search && test.sweep) throw file.error(at("search"), "a test has a sweep or a search, not both", "key");
    const steps = test.steps.map((_, step) => readStep(file, at("steps", step), catalog));
    const named = [...limitNames(file, at("expect")), ...limitNames(file, at("search", "while")), ...test.measure];
    const meters = steps.flatMap(({ name, args }) => (name === "record" ? (args as { read: string[] }).read : []));
    const checks = [...catalog.checks, ...readingChecks(named, catalog, meters)];
    const measurements = measurementsOf(checks);
    const families = Object.fromEntries(checks.map((family) => [family.name, family]));
    Object.assign(everyMeasurement, measurements);
    const limits = mapValues(readLimits(file, at("expect"), measurements), (limit) => ({
      ...limit,
      attempts: test.retries + 1,
    }));
    const search = test.search && {
      levelsDb: test.search.attenuation.toSorted((a, b) => a - b),
      limits: readLimits(file, at("search", "while"), measurements),
    };
    const twice = Object.keys(limits).find((name) => search && name in search.limits);
    if (twice)
      throw file.error(
        at("expect", twice),
        `${twice} steers the search, which is meant to break it. Limit it in a test of its own.`,
        "key",
      );
    const limited = Object.keys({ ...limits, ...search?.limits });
    const records = steps.some(({ name, args }) => catalog.steps[name]?.records?.(args));
    if (limited.length > 0 && !records) {
      throw file.error(at("expect"), "this test has limits and no record step to measure them in", "key");
    }
    const asked = unique([
      ...limited.map((name) => pick("measurement", name, measurements).family),
      ...test.measure.map((name) => file.at(at("measure"), () => pick("check", name, families))),
      ...Object.keys(test.with ?? {}).map((name) =>
        file.at(at("with", name), () => pick("check", name, families), "key"),
      ),
    ]);
    const measured = asked.length > 0 || !records ? asked : catalog.checks.filter((family) => family.general);
    return {
      ...test,
      index,
      id: test.id,
      boards: test.boards,
      line: file.line(at()),
      sweep: readSweep(file, at("sweep")),
      search,
      steps,
      limits,
      measuring: measured.map((family) => readMeasuring(file, at("with", family.name), family, load)),
      where: (...path) => file.where(at(...path), "key"),
    };
  });

  const name = suite.name ?? basename(source.path).replace(/(\.suite)?\.ya?ml$/i, "");
  const { description, complete, stagger: staggerS, startup: startupS } = suite;
  return {
    name,
    description,
    complete,
    source,
    parameters,
    files,
    staggerS,
    startupS,
    measurements: everyMeasurement,
    tests,
  };
}
