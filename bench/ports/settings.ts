import * as z from "zod";
import { InputError, unknownName } from "../core/errors.ts";
import { checked, choice, duration, integer, mapping, text } from "../core/schema.ts";
import { SCHEMES } from "./open.ts";

function checkAddress(address: string): string {
  if (address.trim() === "") throw new InputError("the port is empty");
  const scheme = /^(\w+):\/\//.exec(address)?.[1];
  if (scheme === undefined) return address;
  if (!Object.hasOwn(SCHEMES, scheme)) throw new InputError(unknownName("kind of port", scheme, Object.keys(SCHEMES)));
  if (!URL.canParse(address) || (scheme !== "http" && !/:\d+\/?$/.test(address)))
    throw new InputError(`write this port as ${scheme}://host:port`);
  return address;
}

const usbId = text.transform(
  checked((id) => {
    const digits = /^(?:0x)?([\da-f]{4})$/i.exec(id)?.[1];
    if (!digits) throw new InputError(`"${id}" is not four hexadecimal digits, as in 0403`);
    return digits.toLowerCase();
  }),
);

const usbMatch = mapping({
  vendor: usbId.optional(),
  product: usbId.optional(),
  serial: text.optional(),
  interface: integer({ min: 0, max: 255 }).optional(),
}).refine((match) => (match.vendor ?? match.serial) !== undefined, 'a USB match needs "vendor" or "serial"');

/** The keys that say where a device is and how its line is set, shared by instruments and receivers. */
export const portKeys = {
  port: z.union([z.string().transform(checked(checkAddress)), usbMatch], {
    error: (issue) => (issue.input === undefined ? undefined : "expected a device path, an address or a USB match"),
  }),
  baud: integer({ min: 50, max: 100_000_000 }).optional(),
  data_bits: z.literal([7, 8]).optional(),
  parity: choice("parity", ["none", "even", "odd"]).optional(),
  stop_bits: z.literal([1, 2]).optional(),
  rtscts: z.boolean().optional(),
  dtr: z.boolean().optional(),
  rts: z.boolean().optional(),
  pace: duration.optional(),
  startup: duration.optional(),
};
