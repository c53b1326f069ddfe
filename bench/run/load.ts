import { checks } from "../checks/index.ts";
import type { Catalog } from "../config/catalog.ts";
import { parseRig, type Rig } from "../config/rig.ts";
import { parseSuite, type Suite } from "../config/suite.ts";
import { kinds } from "../core/kinds/index.ts";
import { locate } from "../core/shipped.ts";
import { readSource } from "../core/text.ts";
import { drivers } from "../instruments/drivers/index.ts";
import { steps } from "./steps/index.ts";

export const builtIn: Catalog = { kinds, drivers, checks, steps };

/** Reads a rig by its path or its shipped name. The catalog that comes with it is the one to read suites with. */
export async function loadRig(
  name: string,
  environment = (variable: string): string | undefined => process.env[variable],
): Promise<{ rig: Rig; catalog: Catalog }> {
  return { rig: parseRig(readSource(locate("rig", name)), builtIn, environment), catalog: builtIn };
}

export function loadSuite(name: string, catalog: Catalog = builtIn, set: Readonly<Record<string, string>> = {}): Suite {
  return parseSuite(readSource(locate("suite", name)), catalog, { set });
}
