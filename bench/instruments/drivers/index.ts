import type { Driver } from "../driver.ts";
import { command } from "./command.ts";
import { dp800 } from "./dp800.ts";
import { fixture } from "./fixture.ts";
import { grbl } from "./grbl.ts";
import { gs232a, gs232b } from "./gs232.ts";
import { jfw } from "./jfw.ts";
import { korad } from "./korad.ts";
import { lcus } from "./lcus.ts";
import { manual } from "./manual.ts";
import { minicircuits } from "./minicircuits.ts";
import { modbus } from "./modbus.ts";
import { movemaster } from "./movemaster.ts";
import { numato } from "./numato.ts";
import { rotctld } from "./rotctld.ts";
import { scpi } from "./scpi.ts";
import { templated } from "./templated.ts";
import { uhubctl } from "./uhubctl.ts";
import { weinschel } from "./weinschel.ts";

export const drivers: Readonly<Record<string, Driver>> = {
  command,
  dp800,
  fixture,
  grbl,
  gs232a,
  gs232b,
  jfw,
  korad,
  lcus,
  manual,
  minicircuits,
  modbus,
  movemaster,
  numato,
  rotctld,
  scpi,
  templated,
  uhubctl,
  weinschel,
};
