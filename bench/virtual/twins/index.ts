import type { Twin } from "../world.ts";
import { dp800 } from "./dp800.ts";
import { fixture } from "./fixture.ts";
import { lcus } from "./lcus.ts";
import { minicircuits } from "./minicircuits.ts";
import { rotctld } from "./rotctld.ts";

/** By the name of the driver that each one answers. */
export const twins: Readonly<Record<string, Twin>> = { dp800, fixture, lcus, minicircuits, rotctld };
