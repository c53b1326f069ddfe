/** A virtual rig on real ptys and TCP, served by the test's own process so that it can look at the instruments. */
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { loadRig } from "../app/load.ts";
import { simulate } from "../app/simulate.ts";
import type { Result } from "../run/result.ts";
import type { Simulation, Variation } from "../virtual/build.ts";
import { type Served, serve, servedRigText } from "../virtual/serve.ts";

export interface ServedRig extends Served {
  readonly simulation: Simulation;
  /** The rig file that reaches it. */
  readonly rigPath: string;
}

/** `alter` may wrap the devices before they are served. The caller closes the result. */
export async function serveRig(
  name: string,
  folder: string,
  variation: Variation = {},
  alter = (simulation: Simulation): Simulation => simulation,
): Promise<ServedRig> {
  const { rig, catalog } = await loadRig(name);
  const simulation = alter(await simulate(rig, variation, catalog));
  const served = await serve(simulation);
  const rigPath = join(folder, "served.rig.yaml");
  writeFileSync(rigPath, servedRigText(rig, served));
  return { ...served, simulation, rigPath };
}

export async function until(isMet: () => boolean): Promise<void> {
  while (!isMet()) await delay(10);
}

/** How many entries of a type the journal in a folder holds so far. */
export function entriesIn(folder: string, type: string): number {
  const path = join(folder, "journal.jsonl");
  return existsSync(path) ? readFileSync(path, "utf8").split(`"type":"${type}"`).length - 1 : 0;
}

export function resultIn(folder: string): Result {
  return JSON.parse(readFileSync(join(folder, "result.json"), "utf8"));
}
