import * as z from "zod";
import type { Path, YamlFile } from "../core/document.ts";
import { InputError } from "../core/errors.ts";
import type { Point } from "../core/events.ts";
import { checked, mapping, quantity, text } from "../core/schema.ts";
import { splitQuantity, tidy } from "../core/units.ts";

const MAX_POINTS = 1_000_000;

/** The axes that an instrument of their own drives. Any other axis names a stimulus. */
export const AXIS_UNITS: Readonly<Record<string, string>> = { angle: "deg", tilt: "deg", attenuation: "dB" };

export interface Axis {
  readonly name: string;
  readonly values: readonly (number | string)[];
  readonly where: string;
}

function expand({ from, to, step }: { from: number; to: number; step: number }): number[] {
  if (step === 0) throw new InputError("the step is zero");
  if (step < 0 && to > from) throw new InputError("the step is negative, and the sweep goes up");
  const count = Math.floor(Math.abs((to - from) / step) + 1e-9) + 1;
  if (count > MAX_POINTS) throw new InputError(`this makes ${count} points, and the most is ${MAX_POINTS}`);
  const stride = Math.abs(step) * Math.sign(to - from);
  return Array.from({ length: count }, (_, index) => Math.round(tidy(from + index * stride) * 1e9) / 1e9);
}

/** `{ from, to, step }`, up or down, or a list. */
export function valuesSchema(unit: string): z.ZodType<number[]> {
  const value = quantity(unit);
  return z.union([
    z.array(value).min(1, "the sweep is empty"),
    mapping({ from: value, to: value, step: value }).transform(checked(expand)),
    value.transform((one) => [one]),
  ]);
}

function readAxis(file: YamlFile, path: Path, name: string): Axis["values"] {
  const unit = AXIS_UNITS[name];
  if (unit) return file.read(valuesSchema(unit), path);
  const from = file.get([...path, "from"]);
  if (from === undefined) return file.read(z.array(text).min(1, "the sweep is empty"), path);
  const written = file.at([...path, "from"], () => splitQuantity(String(from))?.unit ?? "");
  return file.read(valuesSchema(written), path).map((value) => `${value} ${written}`.trim());
}

export function readSweep(file: YamlFile, path: Path): Axis[] {
  const names = Object.keys(file.read(z.record(z.string(), z.unknown()).default({}), path));
  const axes = names.map((name) => ({
    name,
    values: readAxis(file, [...path, name], name),
    where: file.where([...path, name], "key"),
  }));
  if (countPoints(axes) > MAX_POINTS) {
    throw file.error(path, `this sweep has ${countPoints(axes)} points, and the most is ${MAX_POINTS}`);
  }
  return axes;
}

export function countPoints(axes: readonly Axis[]): number {
  return axes.reduce((count, axis) => count * axis.values.length, 1);
}

/** The combination at a place in the sweep. The first axis changes slowest. */
export function pointAt(axes: readonly Axis[], index: number): Point {
  const point: Record<string, number | string> = {};
  let stride = countPoints(axes);
  for (const { name, values } of axes) {
    stride /= values.length;
    point[name] = values[Math.floor(index / stride) % values.length] as number | string;
  }
  return point;
}
