import type { Network } from "../../world.ts";

export const ipanemaNetworks: Readonly<Record<string, () => Promise<Network>>> = {
  ipanema: async () => (await import("./network.ts")).ipanemaNetwork,
};
