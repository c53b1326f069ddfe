/** JSON Schemas for editors, made from the validators. They know keys and words; units and references are left to `validate`. */
import * as z from "zod";
import { builtIn } from "../bench/app/built-in.ts";
import { measurementsOf } from "../bench/config/catalog.ts";
import { instrumentSchema } from "../bench/config/instrument.ts";
import { limitSchema, textLimitSchema } from "../bench/config/limits.ts";
import { rigSchema } from "../bench/config/rig.ts";
import { suiteSchema } from "../bench/config/suite.ts";
import { AXIS_UNITS, valuesSchema } from "../bench/config/sweep.ts";
import { mapValues, unique } from "../bench/core/collections.ts";
import { mapping } from "../bench/core/schema.ts";
import type { FileKind } from "../bench/core/shipped.ts";
import { virtualSchema } from "../bench/virtual/build.ts";
import { profileSchema } from "../bench/wire/schema.ts";

type Schema = Record<string, unknown>;

const DRAFT = "http://json-schema.org/draft-07/schema#";
const VARIABLE = { type: "string", pattern: "^\\$|\\$\\{" };

const isSchema = (value: unknown): value is Schema => typeof value === "object" && value !== null;
const inside = (schema: Schema, ...path: string[]): Schema => path.reduce((node, key) => node[key] as Schema, schema);
const ref = (name: string): Schema => ({ $ref: `#/definitions/${name}` });
const closed = (properties: Schema): Schema => ({ type: "object", properties, additionalProperties: false });

/** Adds what the validators accept before zod sees it: short forms, `true` for `on`, and a variable in place of a word. */
function widen(node: unknown): unknown {
  if (Array.isArray(node)) return node.map(widen);
  if (!isSchema(node)) return node;
  const { shortFor, ...schema } = mapValues(node, widen);
  if (typeof shortFor === "string") return { anyOf: [inside(schema, "properties", shortFor), schema] };
  const words = Array.isArray(schema.enum) && schema.type === "string" ? schema.enum : undefined;
  return words ? { anyOf: [schema, VARIABLE, ...(words.includes("on") ? [{ type: "boolean" }] : [])] } : schema;
}

function convert(validator: z.ZodType): Schema {
  const { $schema: _, ...schema } = z.toJSONSchema(validator, {
    io: "input",
    target: "draft-7",
    unrepresentable: "any",
  });
  return widen(schema) as Schema;
}

function suite(): Schema {
  const schema = convert(suiteSchema);
  const test = inside(schema, "properties", "tests", "items", "properties");
  const measurements = measurementsOf(builtIn.checks);
  const families = unique(Object.keys(measurements).map((name) => name.split(".")[0]));
  const settings = builtIn.checks.map((family) => [family.name, convert(mapping(family.settings ?? {}).nullable())]);
  inside(test, "steps").items = {
    ...closed(mapValues(builtIn.steps, (step) => convert(step.schema))),
    minProperties: 1,
    maxProperties: 1,
  };
  test.sweep = { type: "object", properties: mapValues(AXIS_UNITS, (unit) => convert(valuesSchema(unit))) };
  test.with = { type: "object", properties: Object.fromEntries(settings) };
  test.expect = inside(test, "search", "properties").while = ref("limits");
  const limits = {
    ...closed(
      mapValues(measurements, ({ meaning, unit }) => ({
        description: unit ? `${meaning} [${unit}]` : meaning,
        allOf: [ref("limit")],
      })),
    ),
    // A suite does not say which plugins its rig has, so a family that is not built in is taken on trust.
    patternProperties: {
      [`^(?!(${families.join("|")}|reading)\\.)\\w+\\.`]: ref("limit"),
      "^reading\\.[^.]+(\\.(min|max))?$": { anyOf: [ref("limit"), convert(textLimitSchema)] },
    },
  };
  return { ...schema, definitions: { limits, limit: convert(limitSchema("")) } };
}

function rig(): Schema {
  const schema = convert(rigSchema);
  const keys = inside(schema, "properties");
  const known = Object.entries(builtIn.drivers);
  const names = { anyOf: [...known.map(([name, { description }]) => ({ const: name, description })), VARIABLE] };
  inside(keys, "instruments").additionalProperties = {
    type: "object",
    required: ["driver"],
    allOf: known.map(([name, driver]) => ({
      if: { properties: { driver: { const: name } }, required: ["driver"] },
      // biome-ignore lint/suspicious/noThenProperty: it is JSON Schema's keyword
      then: convert(instrumentSchema(driver, true)),
    })),
  };
  const world = convert(virtualSchema);
  const networks = Object.keys(builtIn.networks);
  inside(world, "properties", "network").examples = networks;
  keys.virtual = { anyOf: [{ const: true }, world] };
  const builtInOnly = {
    properties: {
      instruments: { additionalProperties: { properties: { driver: names } } },
      virtual: { properties: { network: { enum: networks } } },
    },
  };
  return { ...schema, if: { required: ["plugins"] }, else: builtInOnly };
}

function profile(): Schema {
  const schema = convert(profileSchema);
  inside(schema, "properties", "records", "items", "properties", "kind").examples = Object.keys(builtIn.kinds);
  return schema;
}

export function jsonSchemas(): Record<FileKind, Schema> {
  const titled = (kind: FileKind, schema: Schema): Schema => ({ $schema: DRAFT, title: `bsnbench ${kind}`, ...schema });
  return { suite: titled("suite", suite()), rig: titled("rig", rig()), profile: titled("profile", profile()) };
}
