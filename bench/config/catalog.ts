import type * as z from "zod";
import type { CheckFamily, MeasurementSpec } from "../checks/check.ts";
import type { Kinds } from "../core/records.ts";
import type { Driver } from "../instruments/driver.ts";

/** Everything that a file may name: what is built in, and what a rig's plugins add. */
export interface Catalog {
  readonly kinds: Kinds;
  readonly drivers: Readonly<Record<string, Driver>>;
  readonly checks: readonly CheckFamily[];
  readonly steps: Readonly<Record<string, { readonly schema: z.ZodType; records?(args: unknown): boolean }>>;
}

export type Measurements = Readonly<Record<string, MeasurementSpec & { readonly family: CheckFamily }>>;

export function measurementsOf(checks: readonly CheckFamily[]): Measurements {
  return Object.fromEntries(
    checks.flatMap((family) => Object.entries(family.measurements).map(([name, spec]) => [name, { ...spec, family }])),
  );
}
