import { RigError } from "../core/errors.ts";
import { labelOf, type OpenPort } from "./port.ts";

/** HTTP is no stream of bytes, so a driver that speaks it makes its own requests. */
const refuseHttp: OpenPort = async (spec) => {
  throw new RigError(`cannot open ${labelOf(spec)}: this device cannot be reached over HTTP. Use tcp://host:port.`);
};

/** Each transport is loaded when a rig first uses it. */
export const SCHEMES: Record<string, () => Promise<OpenPort>> = {
  tcp: async () => (await import("./tcp.ts")).openTcp,
  rfc2217: async () => (await import("./rfc2217.ts")).openRfc2217,
  http: async () => refuseHttp,
};

/** Opens a real port of whichever kind its address names. */
export const openPort: OpenPort = async (spec, events) => {
  const scheme = typeof spec.port === "string" ? /^(\w+):\/\//.exec(spec.port)?.[1] : undefined;
  const open = (await SCHEMES[scheme ?? ""]?.()) ?? (await import("./serial.ts")).openSerial;
  return open(spec, events);
};
