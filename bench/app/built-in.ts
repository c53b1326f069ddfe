import { packageRoot } from "../core/shipped.ts";
import { drivers } from "../instruments/drivers/index.ts";
import { steps } from "../run/steps/index.ts";
import { extend, type FullCatalog, forLogs } from "./catalog.ts";

/** Everything that comes with bsnbench. */
export const builtIn: FullCatalog = extend({ ...forLogs, steps }, { drivers }, packageRoot);
