import type { Network } from "../../world.ts";

export const eodNetworks: Readonly<Record<string, () => Promise<Network>>> = {
  eod: async () => (await import("./network.ts")).eodNetwork,
};
