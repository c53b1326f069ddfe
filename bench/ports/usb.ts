/** Finds the serial ports of this computer, and the one that a USB match means. */
import { existsSync, readdirSync, readFileSync, realpathSync } from "node:fs";
import { dirname, join } from "node:path";
import { byName } from "../core/collections.ts";
import { RigError } from "../core/errors.ts";
import { addressOf, labelOf, type PortSpec, USB_KEYS, type UsbMatch } from "./port.ts";

/** A port that is not on USB has only a path. */
export interface AttachedPort extends UsbMatch {
  readonly path: string;
  /** The device's maker and name, as it gives them. */
  readonly description?: string | undefined;
}

export type ListPorts = () => Promise<AttachedPort[]>;

function attribute(folder: string | undefined, name: string): string | undefined {
  try {
    return folder && readFileSync(join(folder, name), "utf8").trim();
  } catch {
    return undefined;
  }
}

function enclosing(folder: string, name: string): string | undefined {
  if (existsSync(join(folder, name))) return folder;
  return dirname(folder) === folder ? undefined : enclosing(dirname(folder), name);
}

const fromHex = (digits: string | undefined): number | undefined => (digits ? Number.parseInt(digits, 16) : undefined);

/** Linux describes its ports in sysfs. serialport's own list needs udevadm, which containers seldom have. */
export function sysfsPorts(ttys = "/sys/class/tty"): AttachedPort[] {
  return (existsSync(ttys) ? readdirSync(ttys) : []).flatMap((name) => {
    let folder: string;
    try {
      folder = realpathSync(join(ttys, name, "device"));
    } catch {
      return [];
    }
    // The kernel names UARTs that are not fitted, and gives them the type 0.
    if (attribute(join(ttys, name), "type") === "0") return [];
    const usb = enclosing(folder, "idVendor");
    return {
      path: `/dev/${name}`,
      vendor: attribute(usb, "idVendor"),
      product: attribute(usb, "idProduct"),
      serial: attribute(usb, "serial"),
      interface: fromHex(attribute(enclosing(folder, "bInterfaceNumber"), "bInterfaceNumber")),
      description: [attribute(usb, "manufacturer"), attribute(usb, "product")].join(" ").trim() || undefined,
    };
  });
}

async function libraryPorts(): Promise<AttachedPort[]> {
  const { SerialPort } = await import("serialport");
  return (await SerialPort.list()).map((port) => ({
    path: port.path,
    vendor: port.vendorId?.toLowerCase(),
    product: port.productId?.toLowerCase(),
    serial: port.serialNumber,
    interface: fromHex(/&MI_([\da-f]{2})/i.exec(port.pnpId ?? "")?.[1]),
    description: port.manufacturer,
  }));
}

/** The attached serial ports, in the order of their names. None is opened. */
export const listPorts: ListPorts = async () => {
  const ports = process.platform === "linux" ? sysfsPorts() : await libraryPorts();
  return ports.sort((a, b) => byName(a.path, b.path));
};

function show(ports: readonly AttachedPort[]): string {
  return ports.map((port) => `\n  ${port.path}  ${addressOf({ port })}`).join("");
}

/** The device path of a port. A USB match is looked up anew each time, since a board may return under another name. */
export async function findPort(spec: PortSpec, list: ListPorts = listPorts): Promise<string> {
  const match = spec.port;
  if (typeof match === "string") return match;
  const attached = (await list()).filter((port) => port.vendor !== undefined);
  const found = attached.filter((port) =>
    USB_KEYS.every((key) => match[key] === undefined || match[key] === port[key]),
  );
  const [first] = found;
  if (!first) {
    const others = attached.length === 0 ? "" : ` These are attached:${show(attached)}`;
    throw new RigError(`cannot open ${labelOf(spec)}: there is no such port. Is the cable plugged in?${others}`);
  }
  if (found.length === 1) return first.path;
  const differing = USB_KEYS.filter((key) => found.some((port) => port[key] !== first[key]));
  const advice =
    differing.length > 0 ? `Add "${differing.join('" or "')}"` : "Give a path, such as one in /dev/serial/by-path,";
  throw new RigError(`cannot open ${labelOf(spec)}: ${found.length} ports match. ${advice} to pick one:${show(found)}`);
}
