import type { Catalog } from "../config/catalog.ts";
import { parseRig, type Rig } from "../config/rig.ts";
import { parseSuite, type Suite } from "../config/suite.ts";
import type { Source } from "../core/document.ts";
import { locate } from "../core/shipped.ts";
import { readSource } from "../core/text.ts";
import { builtIn, type FullCatalog } from "./catalog.ts";
import { withPlugins } from "./plugins.ts";

const fromProcess = (variable: string): string | undefined => process.env[variable];

/** Tells the author of a file what was guessed about its encoding. */
function noted(source: Source): Source {
  if (source.note !== undefined) process.stderr.write(`warning: ${source.note}\n`);
  return source;
}

/** Reads a rig by its path or its shipped name. The catalog that comes with it is the one to read suites with. */
export async function loadRig(name: string, environment = fromProcess): Promise<{ rig: Rig; catalog: FullCatalog }> {
  const source = noted(readSource(locate("rig", name)));
  const catalog = await withPlugins(builtIn, source, environment);
  const rig = parseRig(source, catalog, environment);
  for (const { profile } of rig.receivers) noted(profile.source);
  return { rig, catalog };
}

/** What is built in, and what this rig's plugins add. Code is run only from a rig that the user names, never from a journal. */
export async function loadCatalog(rigName: string | undefined): Promise<FullCatalog> {
  return rigName === undefined ? builtIn : withPlugins(builtIn, readSource(locate("rig", rigName)), fromProcess);
}

export function loadSuite(name: string, catalog: Catalog = builtIn, set: Readonly<Record<string, string>> = {}): Suite {
  return parseSuite(noted(readSource(locate("suite", name))), catalog, { set });
}
