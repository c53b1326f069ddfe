/** The files that `init` writes. */
import { join, relative, resolve, sep } from "node:path";
import { pathToFileURL } from "node:url";
import { type FileKind, packageRoot } from "../../../core/shipped.ts";
import { USB_KEYS } from "../../../ports/port.ts";
import type { AttachedPort } from "../../../ports/usb.ts";
import { printable } from "../../../reports/words.ts";
import type { Starter } from "./shipped.ts";

export const NAMES = { rig: "bench.rig.yaml", profile: "receiver.profile.yaml", suite: "first.suite.yaml" } as const;

/** One line, whatever the device calls itself. */
export function portText({ path, vendor, product, serial, description }: AttachedPort): string {
  const words = [path, vendor && `USB ${vendor}:${product}`, serial && `serial ${serial}`, description];
  return printable(
    words
      .filter(Boolean)
      .join("  ")
      .replace(/[^\S ]/g, " "),
  );
}

/** A USB match survives being plugged in elsewhere, so it is used whenever it picks out one port. */
function portValue(port: AttachedPort, ports: readonly AttachedPort[]): string {
  const keys = USB_KEYS.filter((key) => port[key] !== undefined && port[key] !== "");
  const alike = ports.filter((other) => keys.every((key) => other[key] === port[key]));
  const isPlain = /^[\w .:-]*$/.test(port.serial ?? "");
  if (port.vendor === undefined || alike.length > 1 || !isPlain) return JSON.stringify(port.path);
  return `{ ${keys.map((key) => `${key}: ${JSON.stringify(port[key])}`).join(", ")} }`;
}

const examplePort = (index: number): string =>
  process.platform === "win32" ? `COM${3 + index}` : `/dev/ttyUSB${index}`;

/** Every port is listed, and all but the USB port with this index are commented out. */
function portLines(ports: readonly AttachedPort[], index = 0): string[] {
  const guess = ports.filter(({ vendor }) => vendor !== undefined)[index];
  return [
    ...(guess ? [] : [`port: ${examplePort(index)} # no USB port was attached: put yours here`]),
    ...ports.map((port) => `${port === guess ? "" : "# "}port: ${portValue(port, ports)} # ${portText(port)}`),
  ];
}

const pairRig = (
  ports: readonly AttachedPort[],
): string => `# What is on the bench. "bsnbench doctor --rig ${NAMES.rig}" checks it.
name: bench

receivers:
  a:
    # Keep the one that is the known-good board's.
    ${portLines(ports).join("\n    ")}
    profile: ./${NAMES.profile}
    boards: golden
  b:
    # Keep the one that is the port of the board under test.
    ${portLines(ports, 1).join("\n    ")}
    profile: ./${NAMES.profile}
    boards: dut

boards:
  golden: { id: 1, reference: true }
  dut: { id: 2 }
`;

const rig = (
  ports: readonly AttachedPort[],
  starter: Starter | undefined,
): string => `# What is on the bench. "bsnbench doctor --rig ${NAMES.rig}" checks it.
name: bench

receivers:
  base:
    # Keep the one that is your receiver. A port may also be tcp://host:port or rfc2217://host:port.
    ${portLines(ports).join("\n    ")}
    baud: ${starter?.baud ?? 115200}
    profile: ./${NAMES.profile}${starter?.settings.includes("channel") ? "\n    with: { channel: 26 } # the channel that the boards are on" : ""}

# Instruments are optional. "bsnbench list drivers" shows them all.
# instruments:
#   relays: { driver: lcus, port: ${examplePort(1)} }
#   attenuator: { driver: minicircuits, port: "tcp://attenuator.example:23" }
#   turntable: { driver: rotctld, port: "tcp://localhost:4533", travel: { angle: { min: 0 deg, max: 360 deg } } }

boards:
  dut:
    id: 1 # the node number in the receiver's output
    # power: { instrument: relays, channel: 1 }
`;

const PROFILE = String.raw`# How the receiver's output becomes records. "bsnbench monitor --rig ${NAMES.rig}" shows both.
framing: lines # or csv, json, slip, cobs, sync, tinyos
records:
  # Each named group is a field. "bsnbench list records" shows the kinds and their fields.
  - kind: packet
    match: '^RX node=(?<node>\d+) seq=(?<seq>\d+) rssi=(?<rssi>-?\d+)$'
    rate: 50 Hz # from each board. Silence is counted as loss at this rate, so make it yours.
    fields:
      seq: { bits: 16 } # where the counter wraps

  - kind: join
    match: '^JOIN node=(?<node>\d+) slot=(?<soft_id>\d+)$'
`;

const SUITE = `# What a board must do. "bsnbench list measurements" shows what can have a limit.
name: First inspection
parameters: # change one for a run with --set "loss=1 %"
  loss: 5 %
tests:
  # With a power switch in the rig, this times the board from power-on. Without one, it is skipped.
  - name: Joins the network
    optional: true
    steps:
      - power: off
      - wait: 500 ms
      - power: on
      - record: 3 s
    expect:
      enumeration.time: { max: 2 s }

  - name: Holds the link
    steps:
      - record: { for: 1 min, until: decided } # stops as soon as the evidence settles every limit
    expect:
      link.per: { max: $loss, burst: [3, 200 ms] } # holds even if losses come in runs as long as either
`;

/** The comment that points an editor at the schema. Within one project it is relative, so that it can be committed. */
function schemaLine(kind: FileKind, folder: string): string {
  const path = join(packageRoot, "dist", "schemas", `${kind}.schema.json`);
  const near = relative(resolve(folder), path).replaceAll(sep, "/");
  return `# yaml-language-server: $schema=${/^(\.\.\/)*node_modules\//.test(near) ? near : pathToFileURL(path).href}\n`;
}

/** The text of each file, by its name. */
export function starterFiles(
  ports: readonly AttachedPort[],
  folder: string,
  starter?: Starter,
): Record<string, string> {
  const { profile = PROFILE, suite = SUITE, isPair } = starter ?? {};
  const texts = Object.entries({ rig: isPair ? pairRig(ports) : rig(ports, starter), profile, suite }) as [
    FileKind,
    string,
  ][];
  return Object.fromEntries(texts.map(([kind, text]) => [NAMES[kind], schemaLine(kind, folder) + text]));
}
