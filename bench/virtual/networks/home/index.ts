import type { Network } from "../../world.ts";

export const homeNetworks: Readonly<Record<string, () => Promise<Network>>> = {
  home: async () => (await import("./network.ts")).homeNetwork,
};
