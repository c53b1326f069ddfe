import type { CheckFamily } from "../check.ts";
import { quiet } from "./quiet.ts";
import { reconnect } from "./reconnect.ts";

export const ipanemaChecks: readonly CheckFamily[] = [quiet, reconnect];
