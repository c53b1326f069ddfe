import type { CheckFamily, MeasurementSpec } from "../checks/check.ts";
import type { Path, YamlFile } from "../core/document.ts";
import type { Layout } from "../core/records.ts";
import { mapping, quantity, tolerance } from "../core/schema.ts";

export const clockKeys = {
  offset: quantity("ppm", { min: -100_000, max: 100_000 }).optional(),
  accuracy: tolerance("ppm").optional(),
};

/** A check family with the settings that it was given. */
export interface Measuring {
  readonly family: CheckFamily;
  readonly settings: Record<string, unknown>;
}

/** A measurement's spec, for the way in which these settings and these records give it. */
export function specOf(name: string, { family, settings }: Measuring, layouts: readonly Layout[]): MeasurementSpec {
  return { ...(family.measurements[name] as MeasurementSpec), ...family.sourceOf?.(name, settings, layouts) };
}

export function withDefaults(family: CheckFamily): Measuring {
  return { family, settings: mapping(family.settings ?? {}).parse({}) };
}

/** Reads a family's settings. Those that name a file are replaced by what `load` gives for that name. */
export function readMeasuring(
  file: YamlFile,
  path: Path,
  family: CheckFamily,
  load: (name: string) => string,
): Measuring {
  const settings: Record<string, unknown> = file.read(mapping(family.settings ?? {}), path, file.get(path) ?? {});
  for (const key of family.files ?? []) {
    const name = settings[key];
    if (typeof name === "string") settings[key] = file.at([...path, key], () => load(name));
  }
  return { family, settings };
}
