import type { ShippedNetwork } from "../shipped.ts";
import { rejoin, wake } from "./checks/absence.ts";
import { alarm } from "./checks/alarm.ts";
import { alert } from "./checks/alert.ts";
import { axis } from "./checks/axis.ts";
import { classes, lying } from "./checks/classes.ts";
import { cycle } from "./checks/cycle.ts";
import { diversity } from "./checks/diversity.ts";
import { flashLog } from "./checks/flash-log.ts";
import { forwarded } from "./checks/forwarded.ts";
import { forwarding } from "./checks/forwarding.ts";
import { joining } from "./checks/joining.ts";
import { jolt } from "./checks/jolt.ts";
import { neighbour } from "./checks/neighbour.ts";
import { pair } from "./checks/pair.ts";
import { polarisation } from "./checks/polarisation.ts";
import { spectrum } from "./checks/spectrum.ts";
import { synchrony } from "./checks/synchrony.ts";
import { textileKinds } from "./kinds.ts";

/** The textile nodes of Vanveerdeghem et al. */
export default {
  kinds: textileKinds,
  checks: [
    joining,
    cycle,
    rejoin,
    wake,
    neighbour,
    forwarding,
    forwarded,
    alert,
    alarm,
    classes,
    lying,
    jolt,
    synchrony,
    pair,
    axis,
    spectrum,
    polarisation,
    diversity,
    flashLog,
  ],
  networks: { textile: async () => (await import("./virtual/network.ts")).textileNetwork },
  selftests: { textile: "suites/textile/selftest.yaml" },
} satisfies ShippedNetwork;
