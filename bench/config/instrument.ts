import * as z from "zod";
import type { Path, YamlFile } from "../core/document.ts";
import { pick } from "../core/errors.ts";
import type { Cut } from "../core/events.ts";
import { choice, duration, integer, mapping, oneOrMore, quantity, text } from "../core/schema.ts";
import type { Driver, Offer } from "../instruments/driver.ts";
import { metersSchema } from "../instruments/meters.ts";
import { wordsIn } from "../instruments/template.ts";
import type { PortSpec } from "../ports/port.ts";
import { portKeys } from "../ports/settings.ts";
import type { Catalog } from "./catalog.ts";
import { meterSchema, type RigMeter, readMeter } from "./meter.ts";

/** An attenuator channel, and the boards whose radio passes through it. */
export interface RadioPath {
  readonly instrument: string;
  readonly channel: number;
  readonly boards: readonly string[];
  readonly cuts: Cut;
  readonly lossDb: number;
}

export interface Travel {
  readonly min: number;
  readonly max: number;
}

export interface RigInstrument {
  readonly name: string;
  readonly driverName: string;
  readonly driver: Driver;
  readonly settings: Record<string, unknown>;
  readonly offers: readonly Offer[];
  readonly port: PortSpec | undefined;
  readonly timeoutS: number;
  /** How long the instrument takes to be steady after it reads back. */
  readonly settleS: number;
  readonly calibratedUntil: string | undefined;
  readonly paths: readonly RadioPath[];
  readonly travel: { readonly angle: Travel; readonly tilt: Travel | undefined };
  /** Absent when the rig leaves it to the default. */
  readonly toleranceDeg: number | undefined;
  readonly moveTimeoutS: number;
  readonly maxVoltageV: number | undefined;
  readonly maxCurrentA: number | undefined;
  /** Each stimulus that it gives, with the value that is safe to leave it at. */
  readonly stimuli: Readonly<Record<string, string>>;
  readonly meters: readonly string[];
  /** What the rig says about each of `meters`. */
  readonly meterSpecs: readonly RigMeter[];
}

const travel = mapping({ min: quantity("deg"), max: quantity("deg") }).refine(
  ({ min, max }) => min <= max,
  "min is above max",
);

const commonKeys = {
  driver: z.string(),
  timeout: quantity("s", { above: 0 }).default(2),
  settle: duration.default(0),
  calibrated_until: z.iso.date("write the date as 2027-06-30").optional(),
};

/** The keys that belong to a capability, whichever driver gives it. */
export const capabilityKeys = {
  attenuator: {
    paths: oneOrMore(
      mapping({
        channel: integer({ min: 1 }).default(1),
        boards: oneOrMore(text).optional(),
        cuts: choice("kind of path", ["base", "all"]).default("base"),
        loss: quantity("dB", { min: 0 }).default(0),
      }),
    ).optional(),
  },
  turntable: {
    travel: mapping({ angle: travel.optional(), tilt: travel.optional() }).optional(),
    tolerance: quantity("deg", { above: 0 }).optional(),
    move_timeout: quantity("s", { above: 0 }).optional(),
  },
  power: { max_voltage: quantity("V", { above: 0 }).optional(), max_current: quantity("A", { above: 0 }).optional() },
  stimulus: { stimuli: z.record(z.string(), text).optional() },
  meter: { meters: z.union([oneOrMore(text), metersSchema(meterSchema)]).optional() },
};

/** Every key that an instrument with this driver may have. */
export function instrumentSchema(driver: Driver, isSimulated = false) {
  const { attenuator, turntable, power, stimulus, meter } = capabilityKeys;
  const port = { ...portKeys, port: isSimulated ? portKeys.port.optional() : portKeys.port };
  const own = { ...(driver.line ? port : {}), ...driver.settings } as unknown as typeof port;
  return mapping({ ...commonKeys, ...attenuator, ...turntable, ...power, ...stimulus, ...meter, ...own });
}

/** Only the port's own keys of an entry, over a device's usual line settings. */
export function portOf(name: string, written: Record<string, unknown>, usual: object = {}): PortSpec {
  const given = Object.entries({ ...usual, ...written }).filter(([key]) => key in portKeys);
  return { name, port: "virtual", ...Object.fromEntries(given) };
}

export function readInstrument(
  file: YamlFile,
  name: string,
  catalog: Catalog,
  rig: { boards: Readonly<Record<string, unknown>>; isSimulated: boolean },
): RigInstrument {
  const at = (...path: PropertyKey[]): Path => ["instruments", name, ...path];
  const driverName = file.read(z.string(), at("driver"));
  const driver = file.at(at("driver"), () => pick("driver", driverName, catalog.drivers));
  const written = file.read(instrumentSchema(driver, rig.isSimulated), at());
  const settings = Object.fromEntries(Object.entries(written).filter(([key]) => key in driver.settings));
  const offers = file.at(at(), () => driver.provides(settings));
  for (const [capability, keys] of Object.entries(capabilityKeys)) {
    const stray = Object.keys(keys).find((key) => key in written && !offers.includes(capability as Offer));
    if (stray)
      throw file.error(at(stray), `"${stray}" is for the ${capability} capability, which ${name} does not have`, "key");
  }
  if (written.travel?.tilt && !offers.includes("tilt"))
    throw file.error(at("travel", "tilt"), `${name} has no tilt axis`, "key");
  const paths =
    written.paths ??
    (offers.includes("attenuator") ? [{ channel: 1, cuts: "base", loss: 0, boards: undefined } as const] : []);
  const { meters = [] } = written;
  const described: (readonly [string, z.infer<typeof meterSchema>])[] = Array.isArray(meters)
    ? meters.map((meter) => [meter, {}] as const)
    : Object.entries(meters);
  const meterSpecs = described.map(([meter, keys]) => {
    const { query } = keys as { query?: string };
    const isFixed = query !== undefined && !wordsIn(query).includes("channel");
    // One board would otherwise pass on the reading of another.
    if (isFixed && !keys.boards && Object.keys(rig.boards).length > 1)
      throw file.error(
        at("meters", meter),
        `say under "boards" which board ${meter} is wired to, or put {channel} in its query`,
        "key",
      );
    return readMeter(file, at("meters", meter), meter, keys, rig.boards);
  });
  return {
    name,
    driverName,
    driver,
    settings,
    offers,
    port: driver.line && portOf(name, written, driver.line),
    timeoutS: written.timeout,
    settleS: written.settle,
    calibratedUntil: written.calibrated_until,
    paths: paths.map(({ channel, cuts, loss, boards = Object.keys(rig.boards) }, index) => {
      for (const board of boards) file.at(at("paths", index, "boards"), () => pick("board", board, rig.boards));
      return { instrument: name, channel, cuts, boards, lossDb: loss };
    }),
    travel: {
      angle: written.travel?.angle ?? driver.travel ?? { min: 0, max: 360 },
      tilt: offers.includes("tilt") ? (written.travel?.tilt ?? { min: 0, max: 90 }) : undefined,
    },
    toleranceDeg: written.tolerance,
    moveTimeoutS: written.move_timeout ?? 180,
    maxVoltageV: written.max_voltage,
    maxCurrentA: written.max_current,
    stimuli: written.stimuli ?? {},
    meters: meterSpecs.map((meter) => meter.name),
    meterSpecs,
  };
}
