import type { CheckFamily } from "./check.ts";
import { classifier } from "./classifier/classifier.ts";
import { synchronisation } from "./clock.ts";
import { current } from "./current.ts";
import { clock } from "./drift/drift.ts";
import { enumeration } from "./enumeration.ts";
import { link } from "./link/link.ts";
import { sensitivity } from "./link/sensitivity.ts";

/** The checks that any network may use. */
export const commonChecks: readonly CheckFamily[] = [
  enumeration,
  clock,
  synchronisation,
  link,
  sensitivity,
  classifier,
  current,
];
