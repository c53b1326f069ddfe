import type { Twin } from "../world.ts";
import { dp800 } from "./dp800.ts";
import { fixture } from "./fixture.ts";
import { grbl } from "./grbl.ts";
import { gs232a, gs232b } from "./gs232.ts";
import { jfw } from "./jfw.ts";
import { korad } from "./korad.ts";
import { lcus } from "./lcus.ts";
import { minicircuits } from "./minicircuits.ts";
import { modbus } from "./modbus.ts";
import { movemaster } from "./movemaster.ts";
import { numato } from "./numato.ts";
import { rotctld } from "./rotctld.ts";
import { scpi } from "./scpi.ts";
import { templated } from "./templated.ts";
import { weinschel } from "./weinschel.ts";

/** By the name of the driver that each one answers. */
export const twins: Readonly<Record<string, Twin>> = {
  dp800,
  fixture,
  grbl,
  gs232a,
  gs232b,
  jfw,
  korad,
  lcus,
  minicircuits,
  modbus,
  movemaster,
  numato,
  rotctld,
  scpi,
  templated,
  weinschel,
};
