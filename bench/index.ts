/** The library: `import ... from "bsnbench"`. Labs' code depends on each name here, so none can be taken back. */

export { type RunOptions, runSuite } from "./app/library.ts";
export { percentEstimate, proportionInterval } from "./app/plugins/shares.ts";
export { type Check, type CheckContext, defineCheck, type Estimate, missing } from "./checks/check.ts";
export { InputError, RigError } from "./core/errors.ts";
export type { BenchEvent } from "./core/events.ts";
export { type Plot, thin } from "./core/plot.ts";
export { defineKind, field, isKind, required } from "./core/records.ts";
export { choice, integer, quantity, text } from "./core/schema.ts";
export { defineDriver } from "./instruments/driver.ts";
export type { Plugin } from "./networks/plugin.ts";
export type { Measurement, Result } from "./run/result.ts";
export { fitMean } from "./stats/fit.ts";
export type { Interval, Rule } from "./stats/interval.ts";
