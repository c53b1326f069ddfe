import type { Network } from "../world.ts";
import { eodNetworks } from "./eod/index.ts";
import { homeNetworks } from "./home/index.ts";
import { ipanemaNetworks } from "./ipanema/index.ts";
import { textileNetworks } from "./textile/index.ts";

/** Each network's firmware is loaded when a rig names it. */
export const networks: Readonly<Record<string, () => Promise<Network>>> = {
  console: async () => (await import("./console.ts")).consoleNetwork,
  ...textileNetworks,
  ...ipanemaNetworks,
  ...homeNetworks,
  ...eodNetworks,
};
