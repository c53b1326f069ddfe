/** The one seam between bsnbench and the outside: a stream of bytes each way. */
export interface Port {
  write(bytes: Uint8Array): Promise<void>;
  /** Safe to call twice. It returns within about a second even if the device hangs. */
  close(): Promise<void>;
}

export interface PortEvents {
  data(bytes: Buffer): void;
  /** The other end has gone. Called at most once, and never after `close`. */
  lost(cause: string): void;
}

export interface SerialSettings {
  baud?: number | undefined;
  data_bits?: 7 | 8 | undefined;
  parity?: "none" | "even" | "odd" | undefined;
  stop_bits?: 1 | 2 | undefined;
  rtscts?: boolean | undefined;
  dtr?: boolean | undefined;
  rts?: boolean | undefined;
}

/** A serial line's settings, with 115200 8N1 for those that are not given. */
export function lineOf(settings: SerialSettings) {
  const { baud = 115200, data_bits = 8, parity = "none", stop_bits = 1, rtscts = false } = settings;
  return { baudRate: baud, dataBits: data_bits, parity, stopBits: stop_bits, rtscts } as const;
}

export const USB_KEYS = ["vendor", "product", "serial", "interface"] as const;

/** `vendor` and `product` are four hexadecimal digits in lower case. */
export interface UsbMatch {
  vendor?: string | undefined;
  product?: string | undefined;
  serial?: string | undefined;
  interface?: number | undefined;
}

export interface PortSpec extends SerialSettings {
  /** The rig's name for the device on this port. */
  readonly name: string;
  readonly port: string | UsbMatch;
  /** Seconds between the characters of a command, for a device that would lose some. */
  readonly pace?: number | undefined;
  /** Seconds that the device may take to be ready, once its port is open. */
  readonly startup?: number | undefined;
}

/** Opens a port, or throws a RigError that names it. */
export type OpenPort = (spec: PortSpec, events: PortEvents) => Promise<Port>;

export function addressOf({ port }: Pick<PortSpec, "port">): string {
  if (typeof port === "string") return port;
  return `USB ${USB_KEYS.flatMap((key) => (port[key] === undefined ? [] : `${key}=${port[key]}`)).join(" ")}`;
}

/** How messages name a device: `attenuator (tcp://lab-att:23)`. */
export function labelOf(spec: PortSpec): string {
  return `${spec.name} (${addressOf(spec)})`;
}
