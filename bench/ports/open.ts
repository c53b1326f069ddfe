import type { OpenPort } from "./port.ts";

/** Each transport is loaded when a rig first uses it. */
export const SCHEMES: Record<string, () => Promise<OpenPort>> = {
  tcp: async () => (await import("./tcp.ts")).openTcp,
};

/** Opens a real port of whichever kind its address names. */
export const openPort: OpenPort = async (spec, events) => {
  const scheme = typeof spec.port === "string" ? /^(\w+):\/\//.exec(spec.port)?.[1] : undefined;
  const open = (await SCHEMES[scheme ?? ""]?.()) ?? (await import("./serial.ts")).openSerial;
  return open(spec, events);
};
