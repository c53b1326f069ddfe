import type { Network } from "../../world.ts";

export const eodNetworks: Readonly<Record<string, () => Promise<Network>>> = {};
