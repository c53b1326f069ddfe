import type { FullCatalog } from "../../app/catalog.ts";
import { loadCatalog } from "../../app/load.ts";
import type { MeasurementSpec } from "../../checks/check.ts";
import { READINGS } from "../../checks/reading/reading.ts";
import { measurementsOf } from "../../config/catalog.ts";
import { YamlFile } from "../../core/document.ts";
import { pick } from "../../core/errors.ts";
import { type FileKind, locate, packageRoot, shippedNames } from "../../core/shipped.ts";
import { readSource } from "../../core/text.ts";
import { Terminal } from "../../reports/terminal.ts";
import { commonFaults, type FaultSpecs, rigFaults } from "../../virtual/faults.ts";

type Row = { name: string; description: string };

const rows = <T>(table: Readonly<Record<string, T>>, describe: (item: T) => string): Row[] =>
  Object.entries(table).map(([name, item]) => ({ name, description: describe(item) }));

function shipped(kind: FileKind): Row[] {
  return shippedNames(kind).map((name) => ({
    name,
    description: String(new YamlFile(readSource(locate(kind, name, packageRoot))).get(["description"]) ?? ""),
  }));
}

const faultRows = (network: string, specs: FaultSpecs): Row[] =>
  rows(
    specs,
    ({ does, size, unit = "" }) => `${network}: ${does}${size === undefined ? "" : ` (${`${size} ${unit}`.trim()})`}`,
  );

const SECTIONS: Readonly<Record<string, (catalog: FullCatalog) => Row[] | Promise<Row[]>>> = {
  suites: () => shipped("suite"),
  rigs: () => shipped("rig"),
  profiles: () => shipped("profile"),
  drivers: ({ drivers }) => rows(drivers, ({ description = "" }) => description),
  steps: ({ steps }) => rows(steps, () => ""),
  measurements: ({ checks }) =>
    rows<MeasurementSpec>({ ...measurementsOf(checks), ...READINGS }, ({ meaning = "", unit }) =>
      unit ? `${meaning} [${unit}]` : meaning,
    ),
  records: ({ kinds }) => rows(kinds, ({ fields }) => Object.keys(fields).join(", ")),
  async faults({ networks, faults }) {
    const own = await Promise.all(
      Object.entries(networks).map(async ([name, load]) => faultRows(name, (await load()).faults)),
    );
    const common = faultRows("any network", { ...commonFaults, ...faults });
    return [...common, ...faultRows("the bench, as rig=KIND", rigFaults), ...own.flat()];
  },
};

export async function list(what: string | undefined, options: { json?: boolean; plugin?: string[] }): Promise<number> {
  const catalog = await loadCatalog(undefined, options.plugin);
  const names = what === undefined ? ["suites", "rigs", "profiles", "drivers"] : [what];
  const sections = await Promise.all(
    names.map(async (name) => [name, await pick("thing to list", name, SECTIONS)(catalog)] as const),
  );
  if (options.json) {
    console.log(JSON.stringify(Object.fromEntries(sections), undefined, 2));
    return 0;
  }
  const terminal = new Terminal(process.stdout);
  for (const [title, items] of sections) {
    const width = Math.max(...items.map(({ name }) => name.length));
    terminal.line(title, "bold");
    for (const { name, description } of items) terminal.line(`  ${name.padEnd(width)}  ${description}`.trimEnd());
    terminal.line();
  }
  if (what === undefined) terminal.line("Also: bsnbench list steps | measurements | records | faults", "dim");
  return 0;
}
