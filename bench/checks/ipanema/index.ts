import type { CheckFamily } from "../check.ts";

export const ipanemaChecks: readonly CheckFamily[] = [];
