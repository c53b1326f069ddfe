import type { CheckFamily } from "../check.ts";

export const homeChecks: readonly CheckFamily[] = [];
