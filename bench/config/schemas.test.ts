import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import Ajv from "ajv";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { jsonSchemas } from "../../ci/schemas.ts";
import { starterFiles } from "../cli/commands/init/files.ts";
import { type FileKind, packageRoot } from "../core/shipped.ts";

const schemas = jsonSchemas();
const ajv = new Ajv({ strictTypes: false, validateFormats: false, code: { optimize: false }, inlineRefs: false });
const read = (path: string): string => readFileSync(join(packageRoot, path), "utf8");

function complaints(kind: FileKind, text: string): unknown {
  return ajv.validate(schemas[kind], parse(text, { merge: true, maxAliasCount: -1 })) ? undefined : ajv.errorsText();
}

test("the built schemas are those of today's validators", () => {
  for (const [kind, schema] of Object.entries(schemas))
    expect(JSON.parse(read(`dist/schemas/${kind}.schema.json`))).toEqual(schema);
});

test("every shipped file, and each that init writes, is accepted", () => {
  const paths = ["suites", "rigs", "fixtures/profiles", "examples", "ci/runner"].flatMap((folder) =>
    readdirSync(join(packageRoot, folder), { recursive: true, encoding: "utf8" }).map((name) => join(folder, name)),
  );
  const texts = paths.filter((path) => path.endsWith(".yaml")).map((path) => [path, read(path)] as const);
  expect(texts.length).toBeGreaterThan(10);
  for (const [path, text] of [...texts, ...Object.entries(starterFiles([], "."))]) {
    const kind = /\.(suite|rig|profile)\.yaml$/.exec(path)?.[1];
    if (kind) expect.soft(complaints(kind as FileKind, text), path).toBeUndefined();
  }
});

const GOOD: Record<FileKind, string> = {
  suite: `tests: [{ name: a, steps: [power: on, power: true, record: 1 s, record: { for: 1 s, until: decided }],
    sweep: { angle: { from: 0 deg, to: 9 deg, step: 3 deg } }, expect: { link.per: { max: 1 %, warn: { min: 0 % } } } }]`,
  rig: `{ instruments: { a: { driver: grbl, port: x, home: true } }, receivers: { b: { port: { vendor: "0403" }, profile: c } },
    boards: { d: { id: 1 } }, virtual: { network: console } }`,
  profile:
    "{ framing: slip, checksum: xor8, records: [{ kind: packet, fields: { seq: { at: 0, type: u16 }, node: src } }] }",
};

test.each<[FileKind, string, string]>([
  ["suite", "expect", "expcet"],
  ["suite", "power: on", "powr: on"],
  ["suite", "power: on", "power: onn"],
  ["suite", "until", "untill"],
  ["suite", "step:", "stp:"],
  ["suite", "link.per", "link.pre"],
  ["suite", "min", "mni"],
  ["rig", "grbl", "grlb"],
  ["rig", "home", "hom"],
  ["rig", "grbl", "lcus"],
  ["rig", "vendor", "vendr"],
  ["rig", "console", "consle"],
  ["profile", "slip", "slpi"],
  ["profile", "type", "typ"],
])("a %s with %s written as %s is refused", (kind, right, wrong) => {
  expect(complaints(kind, GOOD[kind])).toBeUndefined();
  expect(complaints(kind, GOOD[kind].replace(right, wrong))).toBeDefined();
});
