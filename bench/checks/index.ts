import type { CheckFamily } from "./check.ts";
import { classifier } from "./classifier/classifier.ts";
import { clock, synchronisation } from "./clock.ts";
import { current } from "./current.ts";
import { enumeration } from "./enumeration.ts";
import { eodChecks } from "./eod/index.ts";
import { homeChecks } from "./home/index.ts";
import { ipanemaChecks } from "./ipanema/index.ts";
import { link } from "./link/link.ts";
import { sensitivity } from "./link/sensitivity.ts";
import { textileChecks } from "./textile/index.ts";

export const checks: readonly CheckFamily[] = [
  enumeration,
  clock,
  synchronisation,
  link,
  sensitivity,
  classifier,
  current,
  ...textileChecks,
  ...ipanemaChecks,
  ...homeChecks,
  ...eodChecks,
];
