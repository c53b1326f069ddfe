import type { Driver } from "../driver.ts";
import { fixture } from "./fixture.ts";
import { lcus } from "./lcus.ts";
import { minicircuits } from "./minicircuits.ts";
import { rotctld } from "./rotctld.ts";

export const drivers: Readonly<Record<string, Driver>> = { fixture, lcus, minicircuits, rotctld };
