/**
 * `npm run docs` fills in the tables of the docs from the catalog that `bsnbench list` prints. A page asks for one with
 * `<!-- list WHAT OWNER -->` and `<!-- end -->`, where the owner is a network, `common` or, for faults, `rig`.
 */
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { builtIn } from "../bench/app/built-in.ts";
import { shippedNetworks } from "../bench/app/catalog.ts";
import { commonChecks } from "../bench/checks/index.ts";
import { READINGS } from "../bench/checks/reading/reading.ts";
import { measurementsOf } from "../bench/config/catalog.ts";
import { pick } from "../bench/core/errors.ts";
import { commonKinds } from "../bench/core/kinds.ts";
import type { FieldSpec } from "../bench/core/records.ts";
import { packageRoot } from "../bench/core/shipped.ts";
import type { Plugin } from "../bench/networks/plugin.ts";
import type { SerialSettings } from "../bench/ports/port.ts";
import { commonFaults, type FaultSpecs, rigFaults } from "../bench/virtual/faults.ts";

type Table = readonly (readonly string[])[];

export const BLOCK = /^<!-- list (\w+) (\w+) -->\n[\s\S]*?^<!-- end -->$/gm;

const owners: Readonly<Record<string, Plugin>> = {
  common: { checks: commonChecks, kinds: Object.values(commonKinds), drivers: builtIn.drivers },
  ...Object.fromEntries(shippedNetworks.flatMap((one) => Object.keys(one.networks ?? {}).map((name) => [name, one]))),
};

const code = (name: string): string => `\`${name}\``;

function fieldText([name, spec]: [string, FieldSpec]): string {
  return `${spec.required ? `**${code(name)}**` : code(name)} ${spec.type === "number" ? spec.unit : ""}`.trim();
}

function lineText({ baud, data_bits = 8, parity = "none", stop_bits = 1, rtscts }: SerialSettings = {}): string {
  if (!baud) return "";
  return `${baud} ${data_bits}${parity.charAt(0).toUpperCase()}${stop_bits}${rtscts ? ", RTS/CTS" : ""}`;
}

async function faultsOf(owner: string): Promise<FaultSpecs> {
  if (owner === "common") return commonFaults;
  return owner === "rig" ? rigFaults : (await pick("network", owner, builtIn.networks)()).faults;
}

const TABLES: Readonly<Record<string, (owner: string) => Table | Promise<Table>>> = {
  measurements: (owner) => [
    ["Measurement", "Unit", "Name in reports", "Definition"],
    ...Object.entries({
      ...measurementsOf(pick("owner", owner, owners).checks ?? []),
      ...(owner === "common" && READINGS),
    }).map(([name, { unit, title = "", meaning }]) => [code(name), unit, title, meaning]),
  ],
  records: (owner) => [
    ["Kind of record", "Fields, with their default units; the required ones are bold"],
    ...(pick("owner", owner, owners).kinds ?? []).map(({ name, fields }) => [
      code(name),
      Object.entries(fields).map(fieldText).join(", "),
    ]),
  ],
  drivers: (owner) => [
    ["`driver`", "Device", "Default serial line"],
    ...Object.entries(pick("owner", owner, owners).drivers ?? {}).map(([name, { description, line }]) => [
      code(name),
      description,
      lineText(line),
    ]),
  ],
  faults: async (owner) => [
    ["Fault", owner === "rig" ? "What the bench does" : "What the board does", "Default size"],
    ...Object.entries(await faultsOf(owner)).map(([name, { does, size, unit = "" }]) => [
      code(name),
      does,
      size === undefined ? "" : `${size} ${unit}`.trim(),
    ]),
  ],
};

function markdown([header = [], ...rows]: Table): string {
  return [header, header.map(() => "---"), ...rows]
    .map((cells) => `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`)
    .join("\n");
}

/** Each page of the docs, as it is on disk and as it should be. */
export function pages(): Promise<{ path: string; text: string; current: string }[]> {
  const folder = join(packageRoot, "docs");
  const names = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((name) => name.endsWith(".md"));
  return Promise.all(
    names.map(async (name) => {
      const path = join(folder, name);
      const text = readFileSync(path, "utf8");
      let current = text;
      for (const [block, what = "", owner = ""] of text.matchAll(BLOCK)) {
        const table = markdown(await pick("table", what, TABLES)(owner));
        current = current.replace(block, () => `<!-- list ${what} ${owner} -->\n\n${table}\n\n<!-- end -->`);
      }
      return { path, text, current };
    }),
  );
}

if (process.argv[1] === import.meta.filename)
  for (const { path, text, current } of await pages()) if (current !== text) writeFileSync(path, current);
