import type { ShippedNetwork } from "../shipped.ts";
import { alarms } from "./checks/alarms.ts";
import { battery } from "./checks/battery.ts";
import { cooling } from "./checks/cooling.ts";
import { detail } from "./checks/detail.ts";
import { heatStress } from "./checks/heat.ts";
import { outage } from "./checks/outage.ts";
import { postures } from "./checks/posture.ts";
import { reportedCooling } from "./checks/reported-cooling.ts";
import { requests } from "./checks/requests.ts";
import { skin } from "./checks/skin.ts";
import { traffic } from "./checks/traffic.ts";
import { eodKinds } from "./kinds.ts";

/** The bomb-disposal suit. */
export default {
  kinds: eodKinds,
  checks: [postures, heatStress, reportedCooling, skin, cooling, alarms, outage, traffic, requests, detail, battery],
  networks: { eod: async () => (await import("./virtual/network.ts")).eodNetwork },
  selftests: { eod: "suites/eod/selftest.yaml" },
  models: async () => (await import("./train/train.ts")).declareModels,
} satisfies ShippedNetwork;
