import { z } from "zod";
import { InputError, unknownName } from "../core/errors.ts";
import { checked, choice, integer } from "../core/schema.ts";
import { SCHEMES } from "./open.ts";

function checkAddress(address: string): string {
  if (address.trim() === "") throw new InputError("the port is empty");
  const scheme = /^(\w+):\/\//.exec(address)?.[1];
  if (scheme === undefined) return address;
  if (!Object.hasOwn(SCHEMES, scheme)) throw new InputError(unknownName("kind of port", scheme, Object.keys(SCHEMES)));
  if (!URL.canParse(address) || !/:\d+\/?$/.test(address))
    throw new InputError(`write this port as ${scheme}://host:port`);
  return address;
}

/** The keys that say where a device is and how its line is set, shared by instruments and receivers. */
export const portKeys = {
  port: z.string().transform(checked(checkAddress)),
  baud: integer({ min: 50 }).optional(),
  data_bits: z.literal([7, 8]).optional(),
  parity: choice("parity", ["none", "even", "odd"]).optional(),
  stop_bits: z.literal([1, 2]).optional(),
  rtscts: z.boolean().optional(),
  dtr: z.boolean().optional(),
  rts: z.boolean().optional(),
};
