import type { Rig } from "../config/rig.ts";
import { buildWorld, type Simulation, type Variation } from "../virtual/build.ts";
import { builtIn } from "./built-in.ts";
import type { FullCatalog } from "./catalog.ts";

/** Builds a rig's virtual world from the networks that the catalog knows. */
export function simulate(rig: Rig, variation: Variation = {}, catalog: FullCatalog = builtIn): Promise<Simulation> {
  return buildWorld(rig, catalog, variation);
}
