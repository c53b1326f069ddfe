import type { CheckFamily } from "../check.ts";

export const textileChecks: readonly CheckFamily[] = [];
