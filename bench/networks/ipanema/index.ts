import type { ShippedNetwork } from "../shipped.ts";
import { activity } from "./checks/activity.ts";
import { beacon } from "./checks/beacon.ts";
import { card, cardSamples } from "./checks/card.ts";
import { gait } from "./checks/gait/gait.ts";
import { noise, range } from "./checks/inertial.ts";
import { pattern } from "./checks/pattern.ts";
import { quiet } from "./checks/quiet.ts";
import { reconnect } from "./checks/reconnect.ts";
import { stability } from "./checks/stability.ts";
import { tdma } from "./checks/tdma.ts";
import { tracking } from "./checks/tracking.ts";
import { transmit } from "./checks/transmit.ts";
import { worn } from "./checks/worn.ts";
import { wrap } from "./checks/wrap.ts";
import { ipanemaKinds } from "./kinds.ts";

/** The IPANEMA v3 network. */
export default {
  kinds: ipanemaKinds,
  checks: [
    quiet,
    reconnect,
    stability,
    beacon,
    wrap,
    tdma,
    pattern,
    tracking,
    transmit,
    worn,
    activity,
    gait,
    noise,
    range,
    card,
    cardSamples,
  ],
  networks: { ipanema: async () => (await import("./virtual/network.ts")).ipanemaNetwork },
  selftests: { ipanema: "suites/ipanema/selftest.yaml" },
  demo: { rig: "virtual/ipanema" },
} satisfies ShippedNetwork;
