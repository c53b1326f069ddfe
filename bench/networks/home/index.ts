import type { ShippedNetwork } from "../shipped.ts";
import { energy } from "./checks/aee.ts";
import { buffer } from "./checks/buffer.ts";
import { rawEcg } from "./checks/ecg.ts";
import { effort } from "./checks/effort.ts";
import { events } from "./checks/events.ts";
import { heart } from "./checks/heart.ts";
import { marks } from "./checks/marks.ts";
import { pulse } from "./checks/pulse.ts";
import { intervals } from "./checks/rr.ts";
import { homeKinds } from "./kinds.ts";

/** The home health network. */
export default {
  kinds: homeKinds,
  checks: [heart, pulse, intervals, energy, events, marks, buffer, effort, rawEcg],
  networks: { home: async () => (await import("./virtual/network.ts")).homeNetwork },
  selftests: { home: "suites/home/selftest.yaml" },
} satisfies ShippedNetwork;
