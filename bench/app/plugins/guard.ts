/** Wraps a lab's plugin, so that a mistake in its code gets a message that names it, and never a wrong verdict. */
import type * as z from "zod";
import type { Check, CheckFamily, Estimate } from "../../checks/check.ts";
import { DEFAULT_CONFIDENCE } from "../../config/limits.ts";
import { mapValues } from "../../core/collections.ts";
import { messageWithPlace } from "../../core/crash.ts";
import { Aborted, InputError, RigError, unknownName } from "../../core/errors.ts";
import type { Driver } from "../../instruments/driver.ts";
import type { Plugin } from "../../networks/plugin.ts";
import { joined } from "../../run/judge/verdict.ts";
import type { Network } from "../../virtual/world.ts";
import * as shapes from "./shape.ts";
import { watchFraction } from "./shares.ts";

type IntervalOf = NonNullable<Estimate["interval"]>;

/** The units of a share in which a fraction from 0 to 1 is the wrong number. */
const SCALED_SHARES = ["%", "ppm", "ppb"];

/** The error to show for what a plugin threw: with its line in the plugin's file, and no stack trace. */
function blamed(error: unknown, where: string): Error {
  if (error instanceof InputError || error instanceof RigError || error instanceof Aborted) return error;
  return new InputError(`${where} threw: ${messageWithPlace(error)}`);
}

/** A copy of `target` whose listed methods are wrapped. What a method gives must fit the shape that is listed for it. */
function guarded<Target extends object>(
  target: Target,
  label: string,
  methods: { [Name in keyof Target]?: z.ZodType | null },
): Target {
  // The target may be an instance of a class, so it keeps its prototype and stays each method's `this`.
  const wrapped = Object.assign(Object.create(Object.getPrototypeOf(target)), target);
  for (const [name, shape] of Object.entries<z.ZodType | null | undefined>(methods)) {
    const method = target[name as keyof Target];
    if (typeof method !== "function") continue;
    const where = `${label}: ${name}()`;
    wrapped[name] = (...args: unknown[]) => {
      try {
        const result = method.apply(target, args);
        return shape ? shapes.fitting(shape, result, `${where} gave a wrong result`) : result;
      } catch (error) {
        throw blamed(error, where);
      }
    };
  }
  return wrapped;
}

/** Refuses a share in % whose interval, or else whose value, is the fraction that `proportionInterval` gives. */
function inScale(interval: IntervalOf, { name, value }: Estimate, unit: string, label: string): IntervalOf {
  if (!SCALED_SHARES.includes(unit)) return interval;
  return (rule) => {
    const { interval: given, fraction } = watchFraction(() => interval(rule));
    if (!fraction) return given;
    const isUnscaled = given[0] === fraction[0] && given[1] === fraction[1];
    const isValueUnscaled = value !== null && value <= 1 && shapes.isBelow(value, given[0]);
    if (!isUnscaled && !isValueUnscaled) return given;
    throw new InputError(
      `${label}: "${name}" is in ${unit}, but its ${isUnscaled ? "interval" : "value"} is a fraction from 0 to 1, as proportionInterval gives. For a share in %, use percentEstimate(name, events, trials).`,
    );
  };
}

/**
 * The verdict goes by the interval alone. One that misses its own value may be in another unit, or the value may only
 * have been rounded. So the interval is stretched to hold the value, and no verdict can contradict that.
 */
function holdingValue(estimate: Estimate, interval: IntervalOf): Estimate {
  const { value } = estimate;
  if (value === null || !Number.isFinite(value)) return { ...estimate, interval };
  const [low, high] = interval({ confidence: DEFAULT_CONFIDENCE });
  if (!shapes.isBelow(value, low) && !shapes.isBelow(high, value)) return { ...estimate, interval };
  const ends = [low, high].map((end) => Number(end.toPrecision(3))).join(" to ");
  return {
    ...estimate,
    caveat: joined(estimate.caveat, `the check's own interval, ${ends}, misses its value. Are they in the same unit?`),
    convergence: 0,
    interval(rule) {
      const [least, most] = interval(rule);
      return [Math.min(least, value), Math.max(most, value)];
    },
  };
}

function guardEstimate(given: Estimate, { measurements }: CheckFamily, label: string): Estimate {
  const { name, value = null } = given;
  if (!Object.hasOwn(measurements, name)) {
    const nearest = unknownName("measurement", name, Object.keys(measurements));
    throw new InputError(`${label} gave an ${nearest} Declare each one under the check's "measurements".`);
  }
  const isOdd = given.value !== null && !Number.isFinite(given.value) && !given.texts;
  const estimate = { ...given, value, note: given.note ?? (isOdd ? `the check gave ${given.value}` : undefined) };
  const { interval } = guarded(given, `${label}, "${name}"`, { interval: shapes.intervalShape });
  return interval
    ? holdingValue(estimate, inScale(interval, estimate, measurements[name]?.unit ?? "", label))
    : estimate;
}

function guardDriver(driver: Driver, label: string): Driver {
  return Object.assign(guarded(driver, label, { provides: shapes.offersShape }), {
    // What `connect` throws is left as it is, because the run may try again.
    connect: async (...args: Parameters<Driver["connect"]>) =>
      shapes.fitting(shapes.instrumentShape, await driver.connect(...args), `${label}: connect() gave a wrong result`),
  });
}

function guardCheck(family: CheckFamily, label: string): CheckFamily {
  const { start } = guarded(family, label, { start: shapes.checkShape });
  const methods: Record<keyof Check, z.ZodType | null> = {
    record: null,
    overhear: null,
    event: null,
    probe: null,
    corrupt: null,
    measure: shapes.estimatesShape,
    plots: shapes.plotsShape,
    overview: shapes.plotsShape,
  };
  return {
    ...family,
    start(context) {
      const check = guarded(start(context), label, methods);
      const { measure, record = () => {} } = check;
      return Object.assign(check, {
        record,
        measure: (node: string) => measure(node).map((estimate) => guardEstimate(estimate, family, label)),
      });
    },
  };
}

function guardNetwork(network: Network | (() => Promise<Network>), label: string): () => Promise<Network> {
  return async () => {
    try {
      const loaded = shapes.fitting(
        shapes.networkShape,
        typeof network === "function" ? await network() : network,
        label,
      );
      return guarded(loaded, label, { build: shapes.devicesShape });
    } catch (error) {
      throw blamed(error, label);
    }
  };
}

/** `label` starts each message, as in "plugin lab.mjs". */
export function guardPlugin(plugin: Plugin, label: string): Plugin {
  const { drivers = {}, checks = [], networks = {}, twins = {}, faults = {} } = plugin;
  const at = (what: string, name: string): string => `${label}: ${what} "${name}"`;
  return {
    ...plugin,
    checks: checks.map((family) => guardCheck(family, at("check", family.name))),
    drivers: mapValues(drivers, (driver, name) => guardDriver(driver, at("driver", name))),
    networks: mapValues(networks, (network, name) => guardNetwork(network, at("network", name))),
    twins: mapValues(twins, (twin, name) => guarded(twin, at("twin", name), { create: shapes.deviceShape })),
    faults: mapValues(faults, (fault, name) => guarded(fault, at("fault", name), { apply: null })),
  };
}
