/** What a plugin and its results must look like. Plugins are often plain JavaScript, which no compiler has checked. */
import * as z from "zod";
import { InputError, isSlip, unknownName } from "../../core/errors.ts";
import type { Kinds } from "../../core/records.ts";
import { choice, mapping } from "../../core/schema.ts";
import type { Plugin } from "../../networks/plugin.ts";
import { commonFaults, type FaultSpec } from "../../virtual/faults.ts";

/** How far rounding may move one number past another, as a share of their size. */
const ROUNDING = 1e-6;
export const isBelow = (a: number, b: number): boolean =>
  a < b && !(b - a < ROUNDING * Math.max(Math.abs(a), Math.abs(b)));

const method = z.custom((value) => typeof value === "function", "expected a function");
const table = <Item>(item: z.ZodType<Item>) => z.record(z.string(), item);
/** NaN and the infinities are numbers here: the judge knows what to make of them. */
const number = z.custom((value) => typeof value === "number", "expected a number");
const setting = z.custom(
  (value) => typeof (value as z.ZodType | undefined)?.safeParse === "function",
  'expected a setting, such as quantity("s").default(1)',
);

/**
 * An object that may also hold a plugin's own state. A misspelt optional key would be passed over, and change verdicts.
 * So a key is refused if it is a slip away from an absent one, and its value would fit there.
 */
function parts(shape: Readonly<Record<string, z.ZodType>>, error?: string): z.ZodType {
  return z.looseObject(shape, error).superRefine((given, context) => {
    for (const key of Object.keys(given).filter((one) => !Object.hasOwn(shape, one) && given[one] !== undefined)) {
      const [meant] =
        Object.entries(shape).find(
          ([name, part]) => given[name] === undefined && isSlip(key, name) && part.safeParse(given[key]).success,
        ) ?? [];
      if (meant) context.addIssue(unknownName("key", key, [meant], meant));
    }
  });
}

const faultKeys = { does: z.string(), unit: z.string().optional(), size: z.number().optional() };
const faultShape = (more = {}) =>
  parts({ ...faultKeys, ...more }).refine((fault) => {
    const { unit, size } = fault as FaultSpec;
    return unit === undefined || size !== undefined;
  }, 'a fault with a "unit" needs a "size", which it has when none is given');

export const networkShape = z.object({
  faults: table(faultShape()).superRefine((faults, context) => {
    for (const [name, { unit }] of Object.entries(commonFaults))
      if (faults[name] && (faults[name] as FaultSpec).unit !== unit)
        context.addIssue(`every network has the fault "${name}". List it only to change its size, in the same unit.`);
  }),
  radio: z.object({ txPowerDbm: z.number(), sensitivityDbm: z.number() }),
  channel: z.record(
    z.enum(["frequencyHz", "fixedLossDb", "distanceM", "spacingM", "fadingDb", "loss", "burst"]),
    z.number(),
  ),
  tolerancePpm: z.number(),
  settings: table(setting),
  build: method,
});

const pluginShape = mapping({
  drivers: table(z.object({ settings: table(setting), provides: method, connect: method })).optional(),
  checks: z
    .array(
      parts({
        name: z.string(),
        measurements: table(
          parts({
            unit: z.string(),
            title: z.string().optional(),
            causes: z.array(z.string()).optional(),
            needs: z.array(z.string()).optional(),
            meter: z.string().nullish(),
            loss: z.unknown().optional(),
            silence: choice("sort of silence", ["counted", "awaited", "provoked", "wanted", "restarts"]).optional(),
            against: choice("part of the bench", ["master", "attenuator"]).optional(),
            extreme: choice("extreme", ["min", "max"]).optional(),
          }),
        ),
        kinds: z.array(z.string()),
        settings: table(setting).optional(),
        scope: z.string().nullish(),
        always: z.unknown().optional(),
        start: method,
      }),
    )
    .optional(),
  kinds: z
    .array(
      z.object({
        name: z.string(),
        fields: table(parts({ type: z.string(), restless: z.unknown().optional(), possible: method.nullish() })),
      }),
    )
    .optional(),
  networks: table(z.unknown()).optional(),
  twins: table(z.object({ transport: choice("transport", ["serial", "tcp"]), create: method })).optional(),
  faults: table(faultShape({ apply: method })).optional(),
  selftests: table(z.string()).optional(),
});

export const checkShape = parts(
  { measure: method, record: method.nullish(), event: method.nullish() },
  "expected an object such as { record, measure }",
);
/** Without its optional `read`, an instrument is believed, and its failure would be charged to a board. */
const readable = { read: method.nullish(), ready: method.nullish() };
export const instrumentShape = z.object(
  {
    power: parts({ ...readable, delayS: number.nullish() }).optional(),
    stimulus: parts(readable).optional(),
  },
  "expected an object such as { power }",
);
export const offersShape = z.array(
  choice("capability", ["power", "attenuator", "turntable", "stimulus", "meter", "current", "tilt"]),
  'expected a list of capabilities, such as ["power"]',
);
export const deviceShape = method;
export const devicesShape = z.array(method, "expected a list with a device for each receiver, such as [uart.device]");
export const intervalShape = z
  .tuple([number, number], "expected [low, high]")
  .refine(([low, high]) => !isBelow(high as number, low as number), "expected [low, high], and got the high end first");
export const estimatesShape = z.array(
  parts({
    name: z.string(),
    value: number.nullish(),
    interval: method.optional(),
    resolution: number.nullish(),
    accuracy: number.nullish(),
    doubt: z.unknown().optional(),
  }),
  "expected a list of estimates, such as [{ name, value }]",
);

const axis = z.object({ name: z.string(), limits: z.array(z.object({ of: z.string() })).optional() });
const points = z.array(z.tuple([z.unknown(), z.unknown()]));
const ticked = axis.extend({ ticks: z.array(z.unknown()) });
export const plotsShape = z.array(
  z.discriminatedUnion("type", [
    z.object({ type: z.literal("xy"), x: axis, y: axis, series: z.array(z.object({ points })) }),
    z.object({ type: z.literal("polar"), radius: axis, points }),
    z.object({ type: z.literal("matrix"), x: ticked, y: ticked, value: axis, cells: z.array(z.array(z.unknown())) }),
    z.object({ type: z.literal("timeline"), x: axis, spans: z.array(z.unknown()) }),
    z.object({
      type: z.literal("strips"),
      x: axis,
      strips: z.array(z.object({ y: axis, series: z.array(z.object({ points })) })),
    }),
  ]),
);

/** Gives `value` back untouched, or throws an InputError that names the first part of it that does not fit. */
export function fitting<T>(shape: z.ZodType, value: T, whole: string): T {
  const [issue] = shape.safeParse(value).error?.issues ?? [];
  if (!issue) return value;
  const where = [whole, issue.path.join(".")].filter(Boolean).join(", at ");
  const problem = value instanceof Promise ? "it gave a promise, and must not be async" : issue.message;
  throw new InputError(`${where || "its default export"}: ${problem}`);
}

/** Checks a module's default export. `known` are the record kinds that exist without it. */
export function readPlugin(exported: unknown, known: Kinds): Plugin {
  if (exported === undefined) throw new InputError("it needs a default export, such as { drivers, checks, kinds }");
  const plugin = fitting(pluginShape, exported as Plugin, "");
  const { drivers = {}, checks = [], kinds = [], networks = {}, twins = {} } = plugin;
  for (const [name, network] of Object.entries(networks))
    if (typeof network !== "function") fitting(networkShape, network, `network "${name}"`);
  for (const name of Object.keys(twins))
    if (!Object.hasOwn(drivers, name))
      throw new InputError(
        `the twin "${name}" answers none of the plugin's drivers: ${unknownName("driver", name, Object.keys(drivers))}`,
      );
  const allKinds = { ...known, ...Object.fromEntries(kinds.map((kind) => [kind.name, kind])) };
  for (const [name, { needs }] of checks.flatMap(({ measurements }) => Object.entries(measurements)))
    if (needs?.[0] && !Object.hasOwn(allKinds, needs[0]))
      throw new InputError(`"${name}" needs an ${unknownName("record kind", needs[0], Object.keys(allKinds))}`);
  return plugin;
}
