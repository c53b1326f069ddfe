import { basename, dirname } from "node:path";
import * as z from "zod";
import type { BoardInfo, ClockError } from "../checks/check.ts";
import { type Path, type Source, YamlFile } from "../core/document.ts";
import { pick } from "../core/errors.ts";
import { canonicalId } from "../core/records.ts";
import { duration, integer, mapping, oneOrMore, quantity, text } from "../core/schema.ts";
import { locate } from "../core/shipped.ts";
import { readSource } from "../core/text.ts";
import type { Supply } from "../instruments/capabilities.ts";
import { argumentList } from "../instruments/template.ts";
import { addressOf, type PortSpec } from "../ports/port.ts";
import { portKeys } from "../ports/settings.ts";
import { type Profile, parseProfile } from "../wire/profile.ts";
import type { Catalog } from "./catalog.ts";
import { portOf, type RigInstrument, readInstrument } from "./instrument.ts";
import { clockKeys } from "./measuring.ts";
import { applyEnvironment } from "./parameters.ts";

export interface RigReceiver {
  readonly name: string;
  readonly port: PortSpec;
  readonly profile: Profile;
  readonly settings: Readonly<Record<string, unknown>>;
  /** The boards that it hears. */
  readonly boards: readonly string[];
  /** The usual delay from the air to the host, at most. */
  readonly latencyS: number;
  /** The longest that the host may hold its bytes back. */
  readonly stallS: number;
  /** The switched board whose supply its port comes and goes with. */
  readonly poweredBy?: string | undefined;
  /** The known error of the master's clock or, for `tick` records, the computer's. */
  readonly clock?: ClockError | undefined;
}

export interface RigBoard extends BoardInfo {
  readonly serial: string | undefined;
  /** The board's place in the rig file, from 1. That is its channel on a fixture, even when sockets before it are empty. */
  readonly socket: number;
  /** With `invert`, the board has power while its channel is off. */
  readonly power:
    | (Supply & { readonly instrument: string; readonly channel: number; readonly invert: boolean })
    | undefined;
}

export interface Rig {
  readonly name: string;
  readonly description: string | undefined;
  readonly file: YamlFile;
  /** True when nothing on the rig is real, whether it is simulated here or served by `sim`. */
  readonly virtual: boolean;
  /** True when the rig's `virtual` section describes a world to simulate in memory. */
  readonly isSimulated: boolean;
  /** The requirements that the lab accepts this rig does not test, each with its reason. */
  readonly waive: Readonly<Record<string, string>>;
  readonly instruments: readonly RigInstrument[];
  readonly receivers: readonly RigReceiver[];
  readonly boards: readonly RigBoard[];
  readonly afterVerdict?: z.infer<typeof afterVerdictSchema> | undefined;
}

const afterVerdictSchema = mapping({
  command: argumentList(["board", "serial", "verdict", "lot", "folder"]),
  timeout: quantity("s", { above: 0 }).default(10),
});

export const receiverSchema = mapping({
  ...portKeys,
  port: portKeys.port.optional(),
  profile: z.string(),
  with: z.record(z.string(), z.unknown()).optional(),
  boards: oneOrMore(text).optional(),
  latency: duration.default(0.1),
  stall: duration.default(10),
  powered_by: text.optional(),
  clock: mapping(clockKeys).optional(),
});

export const boardSchema = mapping({
  id: text,
  serial: text.optional(),
  location: text.optional(),
  reference: z.boolean().optional(),
  power: mapping({
    instrument: text,
    channel: integer({ min: 1, max: 255 }).default(1),
    voltage: quantity("V", { above: 0 }).optional(),
    current_limit: quantity("A", { above: 0 }).optional(),
    invert: z.boolean().default(false),
  }).optional(),
});

const named = <Item>(what: string, item: z.ZodType<Item>) =>
  z.record(z.string(), item).refine((items) => Object.keys(items).length > 0, `a rig needs at least one ${what}`);

export const rigSchema = mapping({
  name: text.optional(),
  description: text.optional(),
  plugins: oneOrMore(text).optional(),
  instruments: z.record(z.string(), z.record(z.string(), z.unknown())).default({}),
  receivers: z.record(z.string(), receiverSchema).default({}),
  boards: named("board", boardSchema),
  waive: z
    .record(
      z.string(),
      text.refine((reason) => reason.trim() !== "", "a waiver needs a reason"),
    )
    .default({}),
  after_verdict: afterVerdictSchema.optional(),
  virtual: z.union([z.literal(true), z.record(z.string(), z.unknown())]).optional(),
});

function readBoard(
  file: YamlFile,
  name: string,
  board: z.infer<typeof boardSchema>,
  instruments: RigInstrument[],
): Omit<RigBoard, "socket"> {
  const { id, serial, location, reference, power } = board;
  const info = { name, node: canonicalId(id), serial, location, reference };
  if (!power) return { ...info, power };
  const at = (key: string): Path => ["boards", name, "power", key];
  const switches = Object.fromEntries(
    instruments.filter(({ offers }) => offers.includes("power")).map((one) => [one.name, one]),
  );
  const { maxVoltageV, maxCurrentA, driver } = file.at(at("instrument"), () =>
    pick("power switch", power.instrument, switches),
  );
  if ((power.voltage ?? 0) > (maxVoltageV ?? Number.POSITIVE_INFINITY)) {
    throw file.error(at("voltage"), `this is above ${power.instrument}'s max_voltage of ${maxVoltageV} V`);
  }
  if ((power.current_limit ?? 0) > (maxCurrentA ?? Number.POSITIVE_INFINITY)) {
    throw file.error(at("current_limit"), `this is above ${power.instrument}'s max_current of ${maxCurrentA} A`);
  }
  if (power.invert && "max_voltage" in driver.settings)
    throw file.error(at("invert"), `${power.instrument} is a supply, and its output cannot be inverted`, "key");
  const { instrument, channel, invert, voltage: voltageV, current_limit: currentLimitA = maxCurrentA } = power;
  return { ...info, power: { instrument, channel, invert, voltageV, currentLimitA } };
}

function refuseRepeats(file: YamlFile, what: string, entries: readonly { path: Path; value: string }[]): void {
  for (const entry of entries) {
    const first = entries.find((other) => other.value === entry.value);
    if (first && first !== entry)
      throw file.error(entry.path, `${String(first.path[1])} already has the ${what} ${entry.value}`);
  }
}

/** The records of all receivers are merged, so a board has one clock to be compared with. */
function refuseTwoClocks(file: YamlFile, receivers: readonly RigReceiver[]): void {
  const timing = receivers.filter(({ profile }) => profile.layouts.some(({ fields }) => fields.includes("local")));
  for (const { name, boards, clock } of receivers.filter((one) => one.clock)) {
    const other = timing.find(
      (one) =>
        one.boards.some((board) => boards.includes(board)) &&
        (one.clock?.offset !== clock?.offset || one.clock?.accuracy !== clock?.accuracy),
    );
    if (other)
      throw file.error(
        ["receivers", name, "clock"],
        `${other.name} times the same board, so give both one "clock"`,
        "key",
      );
  }
}

export function parseRig(source: Source, catalog: Catalog, environment: (name: string) => string | undefined): Rig {
  const file = new YamlFile(source);
  if (file.get(["tests"])) throw file.error(["tests"], "this is a suite, and a rig is needed here", "key");
  applyEnvironment(file, environment);
  const rig = file.read(rigSchema);
  const isSimulated = typeof rig.virtual === "object";
  const instruments = Object.keys(rig.instruments).map((name) =>
    readInstrument(file, name, catalog, { ...rig, isSimulated }),
  );
  const boards = Object.entries(rig.boards).map(([name, board], index) => ({
    ...readBoard(file, name, board, instruments),
    socket: index + 1,
  }));

  for (const { name, power } of boards) {
    const first = boards.find(
      (one) => one.power?.instrument === power?.instrument && one.power?.channel === power?.channel,
    );
    if (first && first.power?.invert !== power?.invert)
      throw file.error(
        ["boards", name, "power"],
        `${first.name} is on the same channel, so both need the same "invert"`,
      );
  }

  const receivers = Object.entries(rig.receivers).map(([name, receiver]): RigReceiver => {
    const at = (key: string): Path => ["receivers", name, key];
    if (name in rig.instruments) throw file.error(["receivers", name], `an instrument is also named "${name}"`, "key");
    if (!isSimulated && receiver.port === undefined) throw file.error(at("port"), '"port" is missing');
    const profilePath = file.at(at("profile"), () => locate("profile", receiver.profile, dirname(source.path)));
    const profile = parseProfile(readSource(profilePath), catalog.kinds);
    const { boards: heard = Object.keys(rig.boards), latency: latencyS, stall: stallS } = receiver;
    for (const board of heard) file.at(at("boards"), () => pick("board", board, rig.boards));
    const nameless = profile.layouts.find(({ kind, fields }) => kind !== "heartbeat" && !fields.includes("node"));
    if (nameless && heard.length > 1) {
      throw file.error(
        at("profile"),
        `its ${nameless.kind} records name no node, so say under "boards" which one board ${name} hears`,
      );
    }
    const settings = file.read(mapping(profile.settings ?? {}), at("with"), receiver.with ?? {});
    const { powered_by: feeder } = receiver;
    const poweredBy =
      feeder && file.at(at("powered_by"), () => pick("board", feeder, rig.boards)).power ? feeder : undefined;
    // A receiver that is simulated in memory holds nothing stale, and is ready at once.
    const port = portOf(name, receiver, {
      ...(profile.baud && { baud: profile.baud }),
      ...(isSimulated && { startup: 0 }),
    });
    return { name, port, profile, settings, boards: heard, latencyS, stallS, poweredBy, clock: receiver.clock };
  });
  if (receivers.length + instruments.length === 0)
    throw file.error(["receivers"], "a rig needs at least one receiver or instrument");
  refuseTwoClocks(file, receivers);

  refuseRepeats(
    file,
    "id",
    boards.map(({ name, node }) => ({ path: ["boards", name, "id"], value: node })),
  );
  const ports = Object.entries({ instruments, receivers }).flatMap(([section, devices]) =>
    devices.flatMap(({ name, port }) => (port ? [{ path: [section, name, "port"], value: addressOf(port) }] : [])),
  );
  if (!isSimulated) refuseRepeats(file, "port", ports);

  const name = rig.name ?? basename(source.path).replace(/(\.rig)?\.ya?ml$/i, "");
  return {
    name,
    description: rig.description,
    file,
    virtual: rig.virtual !== undefined,
    isSimulated,
    instruments,
    receivers,
    boards,
    waive: rig.waive,
    afterVerdict: rig.after_verdict,
  };
}
