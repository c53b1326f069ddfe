import type { Network } from "../../world.ts";

export const ipanemaNetworks: Readonly<Record<string, () => Promise<Network>>> = {};
