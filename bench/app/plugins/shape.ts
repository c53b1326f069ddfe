/** What a plugin and its results must look like. Plugins are often plain JavaScript, which no compiler has checked. */
import * as z from "zod";
import { InputError, unknownName } from "../../core/errors.ts";
import type { Kinds } from "../../core/records.ts";
import { choice, mapping } from "../../core/schema.ts";
import type { Plugin } from "../../networks/plugin.ts";

const method = z.custom((value) => typeof value === "function", "expected a function");
const table = <Item>(item: z.ZodType<Item>) => z.record(z.string(), item);
/** NaN and the infinities are numbers here: the judge knows what to make of them. */
const number = z.custom((value) => typeof value === "number", "expected a number");
const setting = z.custom(
  (value) => typeof (value as z.ZodType | undefined)?.safeParse === "function",
  'expected a setting, such as quantity("s").default(1)',
);
const faultSpec = z.object({ does: z.string(), unit: z.string().optional(), size: z.number().optional() });

export const networkShape = z.object({
  faults: table(faultSpec),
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
      z.object({
        name: z.string(),
        measurements: table(
          z.object({
            unit: z.string(),
            title: z.string().optional(),
            causes: z.array(z.string()).optional(),
            needs: z.array(z.string()).optional(),
          }),
        ),
        kinds: z.array(z.string()),
        settings: table(setting).optional(),
        start: method,
      }),
    )
    .optional(),
  kinds: z.array(z.object({ name: z.string(), fields: table(z.object({ type: z.string() })) })).optional(),
  networks: table(z.unknown()).optional(),
  twins: table(z.object({ transport: choice("transport", ["serial", "tcp"]), create: method })).optional(),
  faults: table(faultSpec.extend({ apply: method })).optional(),
  selftests: table(z.string()).optional(),
});

export const checkShape = z.object({ measure: method }, "expected an object such as { record, measure }");
export const offersShape = z.array(
  choice("capability", ["power", "attenuator", "turntable", "stimulus", "meter", "current", "tilt"]),
  'expected a list of capabilities, such as ["power"]',
);
export const deviceShape = method;
export const devicesShape = z.array(method, "expected a list with a device for each receiver, such as [uart.device]");
export const intervalShape = z.tuple([number, number], "expected [low, high]");
export const estimatesShape = z.array(
  z.object({
    name: z.string(),
    value: number.nullish(),
    interval: method.optional(),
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
  throw new InputError(`${where || "its default export"}: ${issue.message}`);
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
