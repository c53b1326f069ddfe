import type { CheckFamily } from "../check.ts";
import { alarms } from "./alarms.ts";
import { battery } from "./battery.ts";
import { cooling } from "./cooling.ts";
import { heatStress } from "./heat.ts";
import { outage } from "./outage.ts";
import { postures } from "./posture.ts";
import { requests } from "./requests.ts";
import { skin } from "./skin.ts";
import { traffic } from "./traffic.ts";

export const eodChecks: readonly CheckFamily[] = [
  postures,
  heatStress,
  skin,
  cooling,
  alarms,
  outage,
  traffic,
  requests,
  battery,
];
