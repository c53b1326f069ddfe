import type { CheckFamily } from "../check.ts";

export const eodChecks: readonly CheckFamily[] = [];
