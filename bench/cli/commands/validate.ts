import { existsSync } from "node:fs";
import type { FullCatalog } from "../../app/catalog.ts";
import { environmentFor } from "../../app/job.ts";
import { type LoadedRig, loadCatalog, loadRig, loadSuite } from "../../app/load.ts";
import { YamlFile } from "../../core/document.ts";
import { InputError, unknownName } from "../../core/errors.ts";
import { type FileKind, locate, shippedNames } from "../../core/shipped.ts";
import { readSource } from "../../core/text.ts";
import { Terminal } from "../../reports/terminal.ts";
import { NO_BOARD_CAN_PASS } from "../../reports/words.ts";
import { barsEveryPass } from "../../run/coverage.ts";
import { makePlan } from "../../run/plan.ts";
import { parseProfile } from "../../wire/profile.ts";

/** Keys that only one kind of file has. */
const MARKS: Readonly<Record<FileKind, readonly string[]>> = {
  suite: ["tests", "parameters"],
  rig: ["receivers", "instruments", "boards"],
  profile: ["records", "framing"],
};
const KINDS = Object.keys(MARKS) as FileKind[];

function kindOf(name: string, warn: (text: string) => void): FileKind {
  const shipped = existsSync(name) ? undefined : KINDS.find((kind) => shippedNames(kind).includes(name));
  if (shipped) return shipped;
  const file = new YamlFile(readSource(name));
  for (const text of file.warnings()) warn(text);
  const keys = Object.keys(file.get() ?? {});
  const kind =
    KINDS.find((one) => MARKS[one].some((key) => keys.includes(key))) ?? KINDS.find((one) => name.includes(`.${one}.`));
  if (kind) return kind;
  const stray = keys.find((key) => key !== "name" && key !== "description");
  const marks = Object.values(MARKS).flat();
  throw file.error(
    [stray ?? ""],
    stray ? unknownName("key", stray, marks) : "this is not a suite, a rig or a profile",
    "key",
  );
}

/** Ports need not exist yet, so an unset variable is a warning here. */
async function loadAnywhere(name: string, base: FullCatalog, warn: (text: string) => void): Promise<LoadedRig> {
  const environment = (variable: string): string => {
    if (!process.env[variable]) warn(`${name}: the environment variable ${variable} is not set; a run will need it`);
    return process.env[variable] || `\${${variable}}`;
  };
  const loaded = await loadRig(name, environment, base);
  await environmentFor(loaded);
  return loaded;
}

export async function validate(names: string[], options: { rig?: string; plugin?: string[] }): Promise<number> {
  const terminal = new Terminal(process.stdout);
  const warn = (text: string): void => terminal.warn(text);
  const base = await loadCatalog(undefined, options.plugin);
  const { rig, catalog = base } = options.rig === undefined ? {} : await loadAnywhere(options.rig, base, warn);
  const check: Record<FileKind, (name: string) => unknown> = {
    rig: (name) => loadAnywhere(name, base, warn),
    profile: (name) => parseProfile(readSource(locate("profile", name)), catalog.kinds),
    suite(name) {
      const suite = loadSuite(name, catalog);
      const { warnings = [], skipped = [], gaps = [] } = rig ? makePlan(suite, rig, { attended: true }) : {};
      for (const text of [...warnings, ...skipped.map((skip) => `"${skip.name}" will be skipped: it ${skip.reason}`)])
        warn(text);
      terminal.gaps(gaps);
      if (barsEveryPass(suite, gaps)) warn(NO_BOARD_CAN_PASS);
    },
  };
  let exitCode = 0;
  for (const name of names) {
    try {
      const kind = kindOf(name, warn);
      await check[kind](name);
      terminal.line(`ok  ${name} (${kind})`);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      console.error(error.message);
      exitCode = 2;
    }
  }
  return exitCode;
}
