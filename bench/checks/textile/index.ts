import type { CheckFamily } from "../check.ts";
import { rejoin, wake } from "./absence.ts";
import { alarm } from "./alarm.ts";
import { alert } from "./alert.ts";
import { axis } from "./axis.ts";
import { classes, lying } from "./classes.ts";
import { cycle } from "./cycle.ts";
import { flashLog } from "./flash-log.ts";
import { forwarding } from "./forwarding.ts";
import { joining } from "./joining.ts";
import { jolt } from "./jolt.ts";
import { neighbour } from "./neighbour.ts";
import { pair } from "./pair.ts";
import { polarisation } from "./polarisation.ts";
import { spectrum } from "./spectrum.ts";

export const textileChecks: readonly CheckFamily[] = [
  joining,
  cycle,
  rejoin,
  wake,
  neighbour,
  forwarding,
  alert,
  alarm,
  classes,
  lying,
  jolt,
  pair,
  axis,
  spectrum,
  polarisation,
  flashLog,
];
