import type { Catalog } from "../config/catalog.ts";
import { parseRig, type Rig } from "../config/rig.ts";
import { parseSuite, type Suite } from "../config/suite.ts";
import type { Source } from "../core/document.ts";
import { locate } from "../core/shipped.ts";
import { readSource } from "../core/text.ts";
import { builtIn } from "./built-in.ts";
import type { FullCatalog } from "./catalog.ts";
import { withPluginFiles, withPluginsOf } from "./plugins/load.ts";

const fromProcess = (variable: string): string | undefined => process.env[variable];

/** Tells the author of a file what was guessed about its encoding. */
function noted(source: Source): Source {
  if (source.note !== undefined) process.stderr.write(`warning: ${source.note}\n`);
  return source;
}

/** A rig, with what is built in and what its plugins add. */
export interface LoadedRig {
  readonly rig: Rig;
  readonly catalog: FullCatalog;
}

/** Reads a rig by its path or its shipped name. The catalog that comes with it is the one to read suites with. */
export async function loadRig(name: string, environment = fromProcess, base = builtIn): Promise<LoadedRig> {
  const source = noted(readSource(locate("rig", name)));
  const catalog = await withPluginsOf(base, source, environment);
  const rig = parseRig(source, catalog, environment);
  for (const { profile } of rig.receivers) noted(profile.source);
  return { rig, catalog };
}

/**
 * What is built in, and what these plugin files and this rig's plugins add. Code is run only from a file that the user
 * names, never from a journal.
 */
export async function loadCatalog(rigName: string | undefined, plugins?: readonly string[]): Promise<FullCatalog> {
  const base = await withPluginFiles(builtIn, plugins);
  return rigName === undefined ? base : withPluginsOf(base, readSource(locate("rig", rigName)), fromProcess);
}

export function loadSuite(name: string, catalog: Catalog = builtIn, set: Readonly<Record<string, string>> = {}): Suite {
  return parseSuite(noted(readSource(locate("suite", name))), catalog, { set });
}
