import type { Network } from "../../world.ts";

export const textileNetworks: Readonly<Record<string, () => Promise<Network>>> = {
  textile: async () => (await import("./network.ts")).textileNetwork,
};
