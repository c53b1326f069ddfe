import type { Driver } from "../driver.ts";
import { command } from "./command.ts";
import { dp800 } from "./dp800.ts";
import { fixture } from "./fixture.ts";
import { lcus } from "./lcus.ts";
import { manual } from "./manual.ts";
import { minicircuits } from "./minicircuits.ts";
import { rotctld } from "./rotctld.ts";

export const drivers: Readonly<Record<string, Driver>> = {
  command,
  dp800,
  fixture,
  lcus,
  manual,
  minicircuits,
  rotctld,
};
