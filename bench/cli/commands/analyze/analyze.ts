import { forLogs } from "../../../app/catalog.ts";
import type { Catalog } from "../../../config/catalog.ts";
import { clockKeys, withDefaults } from "../../../config/measuring.ts";
import { forOption, quantityOption, wholeOption } from "../../../config/options.ts";
import { InputError, unknownName } from "../../../core/errors.ts";
import { canonicalId } from "../../../core/records.ts";
import { locate } from "../../../core/shipped.ts";
import { readSource } from "../../../core/text.ts";
import { checkUnused } from "../../../reports/folder.ts";
import { analyze } from "../../../run/analyze.ts";
import { FCS_FORMS, type FcsForm } from "../../../wire/capture/links.ts";
import { SERIES } from "../../../wire/log/options.ts";
import { parseColumn } from "../../../wire/table/headings.ts";
import { type OutputOptions, present, terminalFor } from "../../output.ts";
import type { Wanted } from "./wanted.ts";

interface Options extends OutputOptions {
  plugin?: string[];
  profile?: string;
  expect?: string[];
  with?: string[];
  rate?: string;
  sent?: string;
  seqBits?: string;
  column?: string[];
  node?: string;
  series?: string;
  nominal?: string;
  clockOffset?: string;
  clockAccuracy?: string;
  fcs?: string;
  until?: string;
}

function choiceOption<Name extends string>(option: string, written: string | undefined, names: readonly Name[]) {
  const found = names.find((name) => name === written);
  if (written !== undefined && !found) throw new InputError(`${option}: ${unknownName("choice", written, names)}`);
  return found;
}

function clockOption(key: keyof typeof clockKeys, written: string | undefined): number | undefined {
  const { data, error } = clockKeys[key].safeParse(written);
  if (error) throw new InputError(`--clock-${key}: ${error.issues[0]?.message}`);
  return data;
}

/** The YAML parser is slow to load. The built-in general checks need no settings, so they can do without it. */
async function wantedBy({ expect, with: settings, plugin }: Options, catalog: Catalog): Promise<Wanted> {
  if (expect || settings || plugin) return (await import("./wanted.ts")).readWanted(catalog, expect, settings);
  return { limits: {}, measuring: catalog.checks.filter((family) => family.general).map(withDefaults) };
}

export async function analyzeCommand(path: string, options: Options): Promise<number> {
  const catalog = options.plugin
    ? await (await import("../../../app/load.ts")).loadCatalog(undefined, options.plugin)
    : forLogs;
  const { kinds } = catalog;
  const { limits, measuring } = await wantedBy(options, catalog);
  if (options.until !== undefined && options.until !== "decided")
    throw new InputError(`--until: ${unknownName("way to stop", options.until, ["decided"])}`);
  if (options.until && !options.expect) throw new InputError("--until decided needs a limit to decide: add --expect");
  if (options.out !== undefined) checkUnused(options.out);

  const sent = wholeOption("--sent", options.sent, 1, Number.MAX_SAFE_INTEGER);
  const profile =
    options.profile === undefined
      ? undefined
      : (await import("../../../wire/profile.ts")).parseProfile(readSource(locate("profile", options.profile)), kinds);

  const findings = await analyze(path, {
    kinds,
    profile,
    limits,
    measuring: measuring.map((one) =>
      one.family.name === "link" && sent ? { ...one, settings: { ...one.settings, sent } } : one,
    ),
    rateHz: quantityOption("--rate", options.rate, "Hz"),
    seqBits: wholeOption("--seq-bits", options.seqBits, 2, 48),
    columns: options.column?.map((text) => forOption("--column", () => parseColumn(text, kinds))),
    node: options.node === undefined ? undefined : canonicalId(options.node),
    series: choiceOption("--series", options.series, SERIES),
    nominalHz: quantityOption("--nominal", options.nominal, "Hz"),
    clock: {
      offset: clockOption("offset", options.clockOffset),
      accuracy: clockOption("accuracy", options.clockAccuracy),
    },
    fcs: choiceOption("--fcs", options.fcs, Object.keys(FCS_FORMS) as FcsForm[]),
    wantsPackets: Object.keys(limits).some((name) => name.startsWith("link.")),
    untilDecided: options.until !== undefined,
    plots: options.out !== undefined,
  });
  const terminal = terminalFor(options);
  const { records = 0, unmatched = 0, notes = [] } = findings.result.log ?? {};
  if (!options.json)
    terminal.line(
      `${path}: ${records} records${unmatched > 0 ? `, and ${unmatched} other lines or frames` : ""}`,
      "bold",
    );
  for (const note of notes) terminal.line(`note: ${note}`, "yellow");
  return present(findings, { ...options, verbose: true }, { repeat: false });
}
